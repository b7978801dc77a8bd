// These tests hold on any number of processes.

#include <hime/driver/field_transfer.h>
#include <hime/excitation/function.h>

#include "driver/scratch.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

namespace hime::test
{
  namespace
  {
    using namespace dealii;

    /// One material fills a periodic box. A body of the same material only adds grids. The atoms do not feel the field,
    /// but their low frequency makes the body count as small, so the balance of forces must keep the order too.
    const std::string lossy_box = R"(
      set End time = 0.5
      subsection Domain
        set Lower corner = -1, -1
        set Upper corner = 1, 1
        set Boundary x = periodic
        set Material = matter
      end
      subsection Materials
        subsection matter
          subsection Poles
            set a0 = 20
            set b0 = 9
            set b1 = 2
          end
          subsection Atoms
            set a = 0, 0
            set b0 = 1
            set b1 = 1
            set alpha = -1, 0; 1, 0
            set beta = 0; 0
            set Initial populations = 2 + sin(pi*x) * cos(pi*y); 0
          end
        end
      end
      subsection Bodies
        subsection disk
          set Shape = disk
          set Radius = 0.5
          set Material = matter
        end
      end)";

    /// The wave exp(iπ(x + y) - iωt) in that material, with E across its direction.
    struct DampedWave
    {
      DampedWave()
      {
        for (int iteration = 0; iteration < 200; ++iteration)
          omega = std::sqrt(2 * pi * pi - omega * omega * susceptibility());
      }

      std::complex<double> susceptibility() const
      {
        return 20. / (9. - omega * omega - std::complex<double>(0, 2) * omega);
      }
      std::complex<double> rate() const { return std::complex<double>(0, -1) * omega; }

      /// Of E times a factor.
      double value(const std::complex<double> factor, const Point<2> &point, const double time,
                   const unsigned int c) const
      {
        return std::array{1., -1., 0.}[c] *
               (factor * std::exp(std::complex<double>(0, pi * (point[0] + point[1])) + rate() * time)).real();
      }

      std::complex<double> omega = 7;
    };

    class ByComponents : public Function<2>
    {
    public:
      ByComponents(const unsigned int n_components, std::function<double(const Point<2> &, unsigned int)> function)
        : Function<2>(n_components)
        , function(std::move(function))
      {
      }

      double value(const Point<2> &point, const unsigned int component) const override
      {
        return function(point, component);
      }

    private:
      std::function<double(const Point<2> &, unsigned int)> function;
    };

    /// It is adaptive, and reaches beyond the domain of the tests.
    struct UserMesh
    {
      explicit UserMesh(const double half_side, const unsigned int n_refinements = 4)
      {
        GridGenerator::hyper_cube(cells, -half_side, half_side);
        cells.refine_global(n_refinements);
        for (const auto &cell : cells.active_cell_iterators())
          if (cell->is_locally_owned() && cell->center().norm() < half_side / 2)
            cell->set_refine_flag();
        cells.execute_coarsening_and_refinement();
      }

      parallel::distributed::Triangulation<2> cells{MPI_COMM_WORLD};
      const MappingQ<2>                       mapping{1};
    };

    struct Space
    {
      Space(const UserMesh &mesh, const FiniteElement<2> &element)
        : dofs(mesh.cells)
      {
        dofs.distribute_dofs(element);
      }

      DoFHandler<2> dofs;
    };

    /// At the support points, so that the error of the element does not count.
    double nodal_error(const DoFHandler<2> &dofs, const FieldTransfer<2>::Vector &values, const Function<2> &exact)
    {
      Vector<double> errors;
      VectorTools::integrate_difference(dofs, values, exact, errors, QTrapezoid<2>(), VectorTools::Linfty_norm);
      return Utilities::MPI::max(errors.linfty_norm(), MPI_COMM_WORLD);
    }

    class Intensity : public DataPostprocessorScalar<2>
    {
    public:
      Intensity()
        : DataPostprocessorScalar<2>("intensity", update_values)
      {
      }

      void evaluate_vector_field(const DataPostprocessorInputs::Vector<2> &inputs,
                                 std::vector<Vector<double>>              &results) const override
      {
        for (std::size_t p = 0; p < results.size(); ++p)
          largest = std::max(largest, results[p][0] = inputs.solution_values[p].norm_sqr());
      }

      mutable double largest = 0;
    };
  }

  TEST(FieldTransfer, CarriesAllQuantitiesAtTheOrderOfTheScheme)
  {
    const DampedWave wave;
    ASSERT_LT(std::abs(wave.omega * wave.omega * (1. + wave.susceptibility()) - 2 * pi * pi), 1e-12);
    const auto field = [&](const std::complex<double> factor, const double time)
    {
      return std::make_shared<ByComponents>(3, [=](const Point<2> &point, const unsigned int c)
                                            { return wave.value(factor, point, time, c); });
    };
    const auto initial = [&](const std::complex<double> factor) { return field_from_function<2>(field(factor, 0)); };

    Additions<2> additions;
    additions.initial_values = {initial(1),
                                initial(wave.rate()),
                                {initial(wave.susceptibility())},
                                {initial(wave.susceptibility() * wave.rate())}};

    const UserMesh mesh(1.3, 3);
    const Space    vectors(mesh, FESystem<2>(FE_DGQ<2>(1), 3)), scalars(mesh, FE_DGQ<2>(1));
    Scratch        scratch;

    std::vector<std::array<double, 4>> errors;
    for (const std::string refinement : {"2", "4"})
    {
      Simulation<2> simulation(
        scratch.parameters(lossy_box, {"Discretization/Grid spacing=0.04", "Discretization/Refinement=" + refinement}),
        MPI_COMM_WORLD, additions);
      advance_to(simulation, 1);
      const double t = simulation.time();

      const ByComponents upper_level(
        1, [&](const Point<2> &point, unsigned int)
        { return (2 + std::sin(pi * point[0]) * std::cos(pi * point[1])) * (1 - std::exp(-t)); });
      const ByComponents power(
        1, [&](const Point<2> &point, unsigned int)
        { return 2 * wave.value(1, point, t, 0) * wave.value(wave.susceptibility() * wave.rate(), point, t, 0); });

      const FieldTransfer<2> to_vectors(simulation, mesh.mapping, vectors.dofs),
        to_scalars(simulation, mesh.mapping, scalars.dofs);
      errors.push_back(
        {{nodal_error(vectors.dofs, to_vectors.interpolate(Quantity::electric_field), *field(1, t)),
          nodal_error(vectors.dofs, to_vectors.interpolate(Quantity::polarization), *field(wave.susceptibility(), t)),
          nodal_error(scalars.dofs, to_scalars.interpolate(Quantity::populations, 1), upper_level),
          nodal_error(scalars.dofs, to_scalars.interpolate(Quantity::absorbed_power), power)}});

      const Intensity intensity;
      const auto      E = to_vectors.interpolate(Quantity::electric_field);
      DataOut<2>      data_out;
      data_out.add_data_vector(vectors.dofs, E, intensity);
      data_out.build_patches();
      EXPECT_NEAR(Utilities::MPI::max(intensity.largest, MPI_COMM_WORLD), 2 * std::exp(2 * wave.omega.imag() * t),
                  0.05);
      simulation.finish();
    }
    for (std::size_t quantity = 0; quantity < 4; ++quantity)
    {
      EXPECT_LT(errors[1][quantity], 1e-3) << quantity;
      EXPECT_GT(rate(errors[0][quantity], errors[1][quantity]), 3.6) << quantity << ": " << errors[1][quantity];
    }
  }

  TEST(FieldTransfer, GivesEachCellTheValuesOnItsSideOfAnInterface)
  {
    // A uniform Ez with a uniform P in the disk solves the equations for a moment.
    Scratch       scratch;
    Simulation<2> simulation(scratch.parameters(warm_disk, {"Initial values/P=0; 0; 1"}), MPI_COMM_WORLD);

    for (const bool is_inside : {true, false})
    {
      Triangulation<2> cells;
      is_inside ? GridGenerator::hyper_ball(cells, {}, 0.4) : GridGenerator::hyper_shell(cells, {}, 0.4, 0.7);
      cells.refine_global(2);
      DoFHandler<2> dofs(cells);
      dofs.distribute_dofs(FE_DGQ<2>(3));

      const MappingQ<2> mapping(2);
      Vector<double>    P(dofs.n_dofs());
      FieldTransfer<2>(simulation, mapping, dofs).interpolate(Quantity::polarization, P, 2);
      P.add(is_inside ? -1 : 0);
      EXPECT_LT(P.linfty_norm(), 1e-9) << is_inside;
    }
  }

  TEST(FieldTransfer, CarriesASolutionBack)
  {
    const ByComponents temperature(1, [](const Point<2> &point, unsigned int)
                                   { return 2 + 3 * point[0] * point[1] + point[1]; });
    Scratch            scratch;
    {
      Simulation<2> simulation(scratch.parameters(warm_disk, {}, "function"), MPI_COMM_WORLD);
      simulation.set_auxiliary("T", temperature);
      complete(std::move(simulation));
    }
    const auto error_on = [&](const Triangulation<2> &cells)
    {
      const MappingQ<2> mapping(1);
      DoFHandler<2>     dofs(cells);
      dofs.distribute_dofs(FE_Q<2>(2));

      Simulation<2>            simulation(scratch.parameters(warm_disk), MPI_COMM_WORLD);
      const FieldTransfer<2>   transfer(simulation, mapping, dofs);
      FieldTransfer<2>::Vector solution = transfer.interpolate(Quantity::absorbed_power);
      solution.zero_out_ghost_values();
      VectorTools::interpolate(mapping, dofs, temperature, solution);
      transfer.set_auxiliary("T", solution);
      complete(std::move(simulation));
      return relative_error(scratch.table("output"), scratch.table("function"), 'E');
    };

    // The element holds this function exactly.
    EXPECT_LT(error_on(UserMesh(1.3).cells), 1e-10);

    // A polygon misses the surface of the disk by a little.
    parallel::distributed::Triangulation<2> polygon(MPI_COMM_WORLD);
    GridGenerator::hyper_ball(polygon, {}, 0.4);
    polygon.refine_global(4);
    EXPECT_LT(error_on(polygon), 1e-4);
  }

  TEST(FieldTransfer, NamesMistakes)
  {
    Scratch       scratch;
    Simulation<2> simulation(scratch.parameters(warm_disk), MPI_COMM_WORLD);
    UserMesh      large(1.3), small(0.2);
    const Space   beyond(large, FE_Q<2>(1)), within(small, FE_Q<2>(1));

    const FieldTransfer<2> to_large(simulation, large.mapping, beyond.dofs),
      to_small(simulation, small.mapping, within.dofs);
    EXPECT_CONTAINS(error_of([&] { to_large.interpolate(Quantity::electric_field); }), "lies outside the domain");
    EXPECT_CONTAINS(error_of([&] { to_small.interpolate(Quantity::populations); }), "the quantity has only 0");
    EXPECT_CONTAINS(error_of([&] { to_small.interpolate(Quantity::electric_field, 3); }), "the quantity has only 3");
    EXPECT_CONTAINS(error_of([&] { to_small.set_auxiliary("T", to_small.interpolate(Quantity::polarization)); }),
                    "the mesh does not cover");
    EXPECT_CONTAINS(error_of([&] { to_large.set_auxiliary("T", Vector<double>(3)); }), "has 3 entries");
    large.cells.refine_global();
    EXPECT_CONTAINS(error_of([&] { to_large.interpolate(Quantity::polarization); }), "make a new transfer");
  }
}
