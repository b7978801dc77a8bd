#include <hime/geometry/slab.h>
#include <hime/material/multilevel.h>

#include "mesh/mesh.h"
#include "support/support.h"

#include <deal.II/lac/lapack_full_matrix.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>

namespace hime::test
{
  namespace
  {
    /// Holds all pieces of a checkpoint in one vector, and its other numbers in another.
    class Snapshot : public Archive
    {
    public:
      void save(Integrator<2> &integrator) { pass(integrator, false); }
      void load(Integrator<2> &integrator) { pass(integrator, true); }

      std::vector<double> values, others;

    private:
      void pass(Integrator<2> &integrator, const bool is_load)
      {
        loads = is_load;
        next  = {};
        integrator.serialize(*this);
      }

      void copy(std::vector<double> &all, std::size_t &place, double *own, const std::size_t count) const
      {
        all.resize(std::max(all.size(), place + count));
        std::copy_n(loads ? all.data() + place : own, count, loads ? own : all.data() + place);
        place += count;
      }

      bool is_loading() const override { return loads; }
      void text(const std::string & /*name*/, std::string & /*value*/) override {}
      void file(const std::string & /*name*/, const std::filesystem::path & /*path*/) override {}
      void numbers(const std::string & /*name*/, double *own, const std::size_t count) override
      {
        copy(others, next[1], own, count);
      }
      void pieces(const std::string & /*name*/, const std::vector<Piece> &own) override
      {
        for (const Piece &piece : own)
          for (const auto &[row, count] : piece.rows)
            copy(values, next[0], row, count);
      }

      bool                       loads = false;
      std::array<std::size_t, 2> next  = {};
    };

    /// The largest modulus of an eigenvalue of one step.
    double spectral_radius(Integrator<2> &integrator)
    {
      Snapshot start;
      start.save(integrator);
      const auto step = [&](const std::vector<double> &values)
      {
        Snapshot state = start;
        state.values   = values;
        state.load(integrator);
        integrator.advance();
        state.save(integrator);
        return state.values;
      };

      const std::size_t                size = start.values.size();
      std::vector<std::vector<double>> columns;
      for (std::size_t j = 0; j < size; ++j)
      {
        std::vector<double> unit(size);
        unit[j] = 1;
        columns.push_back(step(unit));
      }

      // The matrix is triangular in the groups of values that all reach each other. The largest group is the field; the
      // others are halos, padding and sums that nothing reads.
      boost::adjacency_list<> graph(size);
      for (std::size_t j = 0; j < size; ++j)
        for (std::size_t i = 0; i < size; ++i)
          if (columns[j][i] != 0)
            boost::add_edge(j, i, graph);
      std::vector<std::size_t>              groups(size);
      std::vector<std::vector<std::size_t>> members(boost::strong_components(graph, groups.data()));
      for (std::size_t i = 0; i < size; ++i)
        members[groups[i]].push_back(i);
      const std::vector<std::size_t> live = *std::max_element(
        members.begin(), members.end(), [](const auto &a, const auto &b) { return a.size() < b.size(); });
      EXPECT_GT(live.size(), integrator.coupling().n_points());

      dealii::LAPACKFullMatrix<double> matrix(live.size());
      for (std::size_t i = 0; i < live.size(); ++i)
        for (std::size_t j = 0; j < live.size(); ++j)
          matrix(i, j) = columns[live[j]][live[i]];
      matrix.compute_eigenvalues();

      double radius = 0;
      for (std::size_t k = 0; k < live.size(); ++k)
        radius = std::max(radius, std::abs(matrix.eigenvalue(k)));
      std::cout << live.size() << " of " << size << " values, and a radius of 1 + " << radius - 1 << '\n';
      return radius;
    }
  }

  TEST(Stability, NoEigenvalueOfAStepWithAPatchGrows)
  {
    // A metal film of a hundredth of a cell, whose patch is one cell wide, between two mirrors.
    const Scene<2>  scene     = {box<2>({0.8, 0.06}, Boundary::conductor),
                                 {{"film", std::make_shared<Slab<2>>(0, 4e-4), 1}}};
    const Materials materials = {std::make_shared<Material>(),
                                 std::make_shared<MultilevelMaterial>(2, 1, std::vector<Pole>{{90, 0, 0, 1}})};
    for (const Vector3 &direction : {Vector3({0, 1, 0}), Vector3({0, 0, 1})})
    {
      Excitation<2> excitation;
      excitation.initial_values.E = [=](const Point<2> &point, MaterialId)
      { return direction * std::cos(pi * point[0] / 1.6); };
      Integrator<2> integrator(scene, materials, excitation, {0.04}, MPI_COMM_WORLD);
      ASSERT_EQ(integrator.coupling().grid().mesh().patches.size(), 1);

      // Static fields have a double eigenvalue of 1, which round-off splits by its square root.
      const double radius = spectral_radius(integrator);
      EXPECT_LT(radius, 1 + 1e-5);
      EXPECT_GT(radius, 1 - 1e-3);
    }
  }
}
