// The overset module on its own: σu - Δu = f around disks, with u given on their surfaces.

#include <hime/geometry/disk.h>

#include "overset/roles.h"
#include "scheme/kernels/differences.h"
#include "support/support.h"

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_bicgstab.h>

namespace hime::test
{
  namespace
  {
    using namespace internal;

    constexpr double sigma = 200, eigenvalue = 5 * pi * pi;

    double exact(const Point<2> &point)
    {
      return std::sin(pi * point[0] + 0.4) * std::cos(2 * pi * point[1]);
    }

    /// In the material outside the disks.
    class ScalarProblem
    {
    public:
      using Vector = GridFunction::Vector;

      explicit ScalarProblem(const Overset::Coupling<2> &coupling)
        : coupling(coupling)
        , mesh(coupling.grid().mesh())
        , u(coupling.grid(), {1, 0})
      {
        for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
        {
          const Tile<2> &tile = mesh.tiles[t];
          if (tile.material != 0)
            continue;
          const auto is_given = [&](const Run &run) { return mesh.grids[tile.grid].has_face(0) && run.line <= 0; };
          for (const Run &run : coupling.roles().runs[t].reached)
            for (int i = run.begin; i < run.begin + run.count && is_given(run) && i >= tile.first_stored(); ++i)
              given.emplace_back(tile.start + i, exact(mesh.position(tile, i)));
          for (const Run &run : coupling.roles().runs[t].updated)
            for (int i = run.begin; i < run.begin + run.count && !is_given(run); ++i)
              unknowns.emplace_back(t, i);
        }
      }

      double solve_and_compare()
      {
        Vector solution(u.vector()), right_hand_side(u.vector());
        apply(right_hand_side, solution, 1);
        for (const auto &[t, i] : unknowns)
        {
          double &value = right_hand_side[mesh.tiles[t].start + i];
          value         = (sigma + eigenvalue) * exact(mesh.position(mesh.tiles[t], i)) - value;
        }

        dealii::SolverControl control(5000, 1e-7);
        dealii::SolverBicgstab<Vector>(control).solve(*this, solution, right_hand_side, dealii::PreconditionIdentity());

        double error = 0;
        for (const auto &[t, i] : unknowns)
          error = std::max(error, std::abs(solution[mesh.tiles[t].start + i] - exact(mesh.position(mesh.tiles[t], i))));
        return error;
      }

      void vmult(Vector &result, const Vector &source) const { apply(result, source, 0); }

    private:
      void apply(Vector &result, const Vector &source, const double boundary_factor) const
      {
        std::copy(source.begin(), source.end(), u.vector().begin());
        for (const auto &[place, value] : given)
          u.vector()[place] = boundary_factor * value;
        coupling.synchronize(u);

        result = 0;
        for (const auto &[t, i] : unknowns)
        {
          const StencilGeometry<2> &geometry = mesh.metrics[t].geometry;
          const double             *values   = mesh.tiles[t].part_of(u)[0];
          const auto                evaluate = [&, i = i](const auto &laplacian)
          {
            return mesh.discretization.order == 2 ? laplacian.template apply<2>(values, i)
                                                  : laplacian.template apply<4>(values, i);
          };
          result[mesh.tiles[t].start + i] =
            sigma * values[i] - (geometry.is_cartesian() ? evaluate(CartesianLaplacian<double, 2>(geometry, 1))
                                                         : evaluate(CurvilinearLaplacian<double, 2>(geometry, 1)));
        }
      }

      const Overset::Coupling<2>                coupling;
      const Mesh<2>                            &mesh;
      mutable GridFunction                      u;
      std::vector<std::pair<int, double>>       given;
      std::vector<std::pair<unsigned int, int>> unknowns;
    };
  }

  TEST(Overset, SolvesAScalarProblem)
  {
    const Scene<2> scene = {box<2>({1, 1}),
                            {{"large", std::make_shared<Disk>(Point<2>(-0.35, -0.3), 0.45), 1},
                             {"small", std::make_shared<Disk>(Point<2>(0.35, 0.4), 0.33), 1}}};
    for (const unsigned int order : {2, 4})
    {
      const double coarse = ScalarProblem(couple(scene, 0.02, order)).solve_and_compare();
      const double fine   = ScalarProblem(couple(scene, 0.01, order)).solve_and_compare();
      EXPECT_GT(rate(coarse, fine), order - 0.25);
      EXPECT_LT(fine, order == 2 ? 1e-4 : 1e-6);
    }
  }
}
