// Couples light and heat. A laser warms a metal wire in water, and the warm metal absorbs more, since its damping
// rises. hime steps the light on its own grids. The driver solves
//
//   -∇·(κ ∇T) = q,   with T = 0 on a circle far from the wire,
//
// on an adaptive p4est mesh with Trilinos. Here T is the rise of the temperature, and q the absorbed power, averaged
// over some cycles. Heat is a million times slower than light, so we want the steady state, and let the two take turns
// until they agree. At the end, Mie's series says what T should be.
//
// Run it as "heat heat.prm", under mpirun if you like. doc/drivers.md walks through it.

#include <hime/driver/field_transfer.h>
#include <hime/material/multilevel.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>

#include <complex>
#include <iomanip>

namespace
{
  using namespace dealii;
  using Complex  = std::complex<double>;
  using Transfer = hime::FieldTransfer<2>;

  // ------------------------------------------------------------------------------------------------------------------
  // 1. The driver's own entries. They stand in the same file and the same ParameterHandler as those of hime.

  struct HeatParameters
  {
    void declare(ParameterHandler &prm)
    {
      prm.enter_subsection("Heat");
      prm.add_parameter("Period of the light", period, "That of the laser's Waveform.", Patterns::Double(0));
      prm.add_parameter("Conductivity of host", host_conductivity, "In W/(m K).", Patterns::Double(0));
      prm.add_parameter("Conductivity of wire", wire_conductivity, "In W/(m K).", Patterns::Double(0));
      prm.add_parameter("Radius of the bath", bath_radius, "Where the temperature is held.", Patterns::Double(0));
      prm.add_parameter("Refinements", refinements, "The problem is solved once for each of these.");
      prm.leave_subsection();
    }

    /// Turns W/(m K) into joules for each Time, Length and kelvin.
    static double in_units(const double conductivity, const hime::Units &units)
    {
      return conductivity / units.from_si(1, hime::Units::Quantity::time) /
             units.from_si(1, hime::Units::Quantity::length);
    }

    double period = 2, host_conductivity = 0.6, wire_conductivity = 318, bath_radius = 1000;

    std::vector<double> refinements = {1, 2};
  };

  /// hime builds any one component from the file, which saves us from repeating the radius.
  double radius_of_wire(const hime::Parameters &parameters)
  {
    return -parameters.scene<2>().bodies.at(0).shape->distance({0, 0});
  }

  // ------------------------------------------------------------------------------------------------------------------
  // 2. The heat equation. This is plain deal.II, as in its step-40.

  class HeatSolver
  {
  public:
    HeatSolver(const HeatParameters &heat, const hime::Parameters &parameters)
      : radius(radius_of_wire(parameters))
      , bath_radius(heat.bath_radius)
      , host_conductivity(HeatParameters::in_units(heat.host_conductivity, parameters.units()))
      , conductivities{{1, heat.wire_conductivity / heat.host_conductivity}}
    {
      make_mesh();
      distribute_dofs();
    }

    /// The power lives on `power_dofs`, and has its ghost values.
    void solve(const Transfer::Vector &power)
    {
      TrilinosWrappers::SparsityPattern pattern(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
      DoFTools::make_sparsity_pattern(dofs, pattern, constraints, false,
                                      Utilities::MPI::this_mpi_process(MPI_COMM_WORLD));
      pattern.compress();
      TrilinosWrappers::SparseMatrix matrix(pattern);
      TrilinosWrappers::MPI::Vector  load(dofs.locally_owned_dofs(), MPI_COMM_WORLD), solution(load);
      assemble(power, matrix, load);

      // The problem is small, so a direct solver suits it.
      SolverControl control;
      TrilinosWrappers::SolverDirect(control).solve(matrix, solution, load);
      constraints.distribute(solution);
      temperature = solution;
    }

    /// Refines where the temperature is least well resolved.
    void refine()
    {
      Vector<float> errors(mesh.n_active_cells());
      KellyErrorEstimator<2>::estimate(mapping, dofs, QGauss<1>(degree + 1), {}, temperature, errors);

      parallel::distributed::GridRefinement::refine_and_coarsen_fixed_number(mesh, errors, 0.2, 0);
      mesh.execute_coarsening_and_refinement();
      distribute_dofs();
    }

    double mean_on_surface() const
    {
      FEFaceValues<2>     values(mapping, element, QGauss<1>(degree + 1), update_values | update_JxW_values);
      std::vector<double> at_points(values.n_quadrature_points);
      double              integral = 0;
      for (const auto &cell : dofs.active_cell_iterators())
        for (const unsigned int face : cell->face_indices())
          if (cell->is_locally_owned() && cell->material_id() == wire && cell->neighbor(face)->material_id() == host)
          {
            values.reinit(cell, face);
            values.get_function_values(temperature, at_points);
            for (const unsigned int q : values.quadrature_point_indices())
              integral += at_points[q] * values.JxW(q);
          }
      return Utilities::MPI::sum(integral, MPI_COMM_WORLD) / (2 * numbers::PI * radius);
    }

    /// The vectors of a FieldTransfer go into DataOut as they are.
    void write(const Transfer::Vector &power, const std::filesystem::path &folder) const
    {
      DataOut<2> data_out;
      data_out.add_data_vector(dofs, temperature, "temperature");
      data_out.add_data_vector(power_dofs, power, "absorbed_power");
      data_out.build_patches(mapping, degree, DataOut<2>::curved_inner_cells);
      data_out.write_vtu_with_pvtu_record(folder.string() + "/", "heat", 0, MPI_COMM_WORLD, 1);
    }

    static constexpr unsigned int degree = 3;

    parallel::distributed::Triangulation<2> mesh{MPI_COMM_WORLD};
    const MappingQ<2>                       mapping{degree};

    /// The temperature is continuous. The power jumps at the surface of the wire, so it gets an element that can.
    const FE_Q<2>   element{degree};
    const FE_DGQ<2> power_element{degree};
    DoFHandler<2>   dofs{mesh}, power_dofs{mesh};

    TrilinosWrappers::MPI::Vector temperature;

  private:
    static constexpr types::material_id host = 0, wire = 1;

    /// A disk for the wire, within rings that grow outwards.
    void make_mesh()
    {
      Triangulation<2> disk, rings, both;
      GridGenerator::hyper_ball_balanced(disk, {}, radius);
      GridGenerator::concentric_hyper_shells(rings, {}, radius, bath_radius, 6, 3, 8);
      GridGenerator::merge_triangulations(disk, rings, both, 1e-6 * radius);

      mesh.copy_triangulation(both);
      mesh.set_all_manifold_ids(numbers::flat_manifold_id);
      mesh.set_manifold(1, PolarManifold<2>());

      // The coarse disk is an octagon. The cells around it follow circles as they are refined.

      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->center().norm() > radius * std::cos(numbers::PI / 8))
          cell->set_all_manifold_ids(1);
        else
          cell->set_material_id(wire);
      mesh.refine_global(2);
    }

    void distribute_dofs()
    {
      dofs.distribute_dofs(element);
      power_dofs.distribute_dofs(power_element);

      IndexSet relevant;
      DoFTools::extract_locally_relevant_dofs(dofs, relevant);
      temperature.reinit(dofs.locally_owned_dofs(), relevant, MPI_COMM_WORLD);
      constraints.clear();
      constraints.reinit(relevant);
      DoFTools::make_hanging_node_constraints(dofs, constraints);
      DoFTools::make_zero_boundary_constraints(dofs, constraints);
      constraints.close();
    }

    void assemble(const Transfer::Vector &power, TrilinosWrappers::SparseMatrix &matrix,
                  TrilinosWrappers::MPI::Vector &load) const
    {
      FEValues<2> values(mapping, element, quadrature, update_values | update_gradients | update_JxW_values);
      FEValues<2> power_values(mapping, power_element, quadrature, update_values);

      const unsigned int                   n = element.n_dofs_per_cell();
      FullMatrix<double>                   cell_matrix(n, n);
      Vector<double>                       cell_load(n);
      std::vector<double>                  q(quadrature.size());
      std::vector<types::global_dof_index> indices(n);
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
        {
          values.reinit(cell);
          power_values.reinit(DoFHandler<2>::active_cell_iterator(&mesh, cell->level(), cell->index(), &power_dofs));
          power_values.get_function_values(power, q);

          cell_matrix = 0;
          cell_load   = 0;
          for (const unsigned int p : values.quadrature_point_indices())
            for (unsigned int i = 0; i < n; ++i)
            {
              cell_load(i) += q[p] / host_conductivity * values.shape_value(i, p) * values.JxW(p);
              for (unsigned int j = 0; j < n; ++j)
                cell_matrix(i, j) += conductivities[cell->material_id()] * values.shape_grad(i, p) *
                                     values.shape_grad(j, p) * values.JxW(p);
            }
          cell->get_dof_indices(indices);
          constraints.distribute_local_to_global(cell_matrix, cell_load, indices, matrix, load);
        }
      matrix.compress(VectorOperation::add);
      load.compress(VectorOperation::add);
    }

    const double radius, bath_radius;

    /// In these units a conductivity is about 1e-24, so the equation is divided by that of the host.
    const double                host_conductivity;
    const std::array<double, 2> conductivities;

    const QGauss<2>           quadrature{degree + 1};
    AffineConstraints<double> constraints;
  };

  // ------------------------------------------------------------------------------------------------------------------
  // 3. The coupling.

  /// Steps the light through some periods, and returns the mean of the absorbed power. The weight rises and falls
  /// smoothly, so it does not matter that a period is no whole number of steps.
  Transfer::Vector mean_power(hime::Simulation<2> &light, const Transfer &transfer, const double duration)
  {
    Transfer::Vector mean;
    mean.reinit(transfer.interpolate(hime::Quantity::absorbed_power));

    double total_weight = 0;
    for (const double start = light.time(); light.time() < start + duration;)
    {
      const double weight = std::pow(std::sin(numbers::PI * (light.time() - start) / duration), 2);
      mean.add(weight, transfer.interpolate(hime::Quantity::absorbed_power));
      total_weight += weight;
      light.advance();
    }
    mean /= total_weight;
    mean.update_ghost_values();
    return mean;
  }

  /// Returns the mean rise of the temperature on the surface of the wire.
  double solve(const ParameterHandler &prm, const HeatParameters &heat_parameters)
  {
    const hime::Parameters parameters(prm);
    hime::Simulation<2>    light(parameters, MPI_COMM_WORLD);
    HeatSolver             heat(heat_parameters, parameters);

    // In each turn the light gets four periods to settle, and is then measured over one.
    const double period  = heat_parameters.period;
    const int    n_turns = static_cast<int>(parameters.end_time() / (5.1 * period));
    for (int turn = 0; turn < n_turns; ++turn)
    {
      for (const double start = light.time(); light.time() < start + 4 * period;)
        light.advance();

      const Transfer::Vector power = mean_power(light, Transfer(light, heat.mapping, heat.power_dofs), period);
      heat.solve(power);
      Transfer(light, heat.mapping, heat.dofs).set_auxiliary("temperature", heat.temperature);

      if (turn == 2 || turn == 3)
        heat.refine();
      else if (turn == n_turns - 1)
        heat.write(power, light.output_directory());
    }
    light.finish();
    return heat.mean_on_surface();
  }

  // ------------------------------------------------------------------------------------------------------------------
  // 4. The theory.

  /// J_n(z), from its power series.
  Complex bessel(const int n, const Complex z)
  {
    Complex term = std::pow(z / 2., std::abs(n)) / std::tgamma(std::abs(n) + 1), sum = 0;
    for (int k = 1; k < 60; ++k)
    {
      sum += term;
      term *= -z * z / (4. * k * (k + std::abs(n)));
    }
    return n < 0 && n % 2 != 0 ? -sum : sum;
  }

  /// Mie's series for the absorption width of a wire with E across it. x is its radius times the wavenumber k in the
  /// host, and m its index over that of the host.
  double absorption_width(const double k, const double x, const Complex m)
  {
    const auto hankel = [x](const int n)
    { return (n < 0 ? -1. : 1.) * Complex(std::cyl_bessel_j(std::abs(n), x), std::cyl_neumann(std::abs(n), x)); };

    double sum = 0;
    for (int n = 0; n < 12; ++n)
    {
      const Complex inner = (bessel(n - 1, m * x) - bessel(n + 1, m * x)) / (m * bessel(n, m * x));
      const Complex a     = (bessel(n - 1, x) - bessel(n + 1, x) - inner * bessel(n, x)) /
                        (hankel(n - 1) - hankel(n + 1) - inner * hankel(n));
      sum += (n == 0 ? 1 : 2) * (a.real() - std::norm(a));
    }
    return 4 / k * sum;
  }

  /// A power Q for each length warms the surface by Q ln(R/a) / 2πκ. The wire conducts so well that its temperature is
  /// all but uniform, and only Q / 8πκ higher within. Q depends on that temperature, so we iterate.
  double theory(const hime::Parameters &parameters, const HeatParameters &heat)
  {
    const auto metal = std::dynamic_pointer_cast<const hime::MultilevelMaterial>(parameters.material("metal"));
    const auto water = parameters.material("water");
    const auto laser = parameters.source("laser");

    const double omega = 2 * numbers::PI / heat.period, k = omega / water->speed(), radius = radius_of_wire(parameters);
    const double late = parameters.end_time();
    const double mean_square =
      (laser->incident_field(late).norm_square() + laser->incident_field(late + heat.period / 4).norm_square()) / 2;
    const double intensity = parameters.units().energy() * water->permittivity * water->speed() * mean_square;
    const double of_host   = std::log(heat.bath_radius / radius) /
                           (2 * numbers::PI * HeatParameters::in_units(heat.host_conductivity, parameters.units()));
    const double of_wire = 1 / (8 * numbers::PI * HeatParameters::in_units(heat.wire_conductivity, parameters.units()));

    double power = 0;
    for (int iteration = 0; iteration < 100; ++iteration)
    {
      const hime::Pole &pole    = metal->poles.at(0);
      const double      damping = pole.b1 * (1 + metal->damping_law.slope * power * (of_host + of_wire));
      const Complex     epsilon = metal->permittivity + pole.a0 / Complex(pole.b0 - omega * omega, -omega * damping);
      power                     = intensity * absorption_width(k, k * radius, std::sqrt(epsilon / water->permittivity));
    }
    return power * of_host;
  }
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const bool                             is_first = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  try
  {
    const std::string file = argc > 1 ? argv[1] : "heat.prm";

    // One handler and one file serve both solvers.
    ParameterHandler prm;
    HeatParameters   heat;
    heat.declare(prm);
    hime::declare_parameters(prm, file);
    prm.parse_input(file);

    const double        expected = theory(prm, heat);
    std::vector<double> errors;
    for (const double refinement : heat.refinements)
    {
      prm.enter_subsection("Discretization");
      prm.set("Refinement", refinement);
      prm.leave_subsection();

      const double rise = solve(prm, heat);
      errors.push_back(std::abs(rise / expected - 1));
      ConditionalOStream(std::cout, is_first) << std::setprecision(9) << "rise " << rise << " K, theory " << expected
                                              << " K, error " << std::setprecision(2) << errors.back() << '\n';
    }

    if (errors.size() < 2)
      return 0;
    const double rate =
      std::log(errors.front() / errors.back()) / std::log(heat.refinements.back() / heat.refinements.front());
    ConditionalOStream(std::cout, is_first) << "rate " << rate << '\n';
    return errors.back() < 1e-3 && rate > 3.5 ? 0 : 1;
  }
  catch (const std::exception &error)
  {
    ConditionalOStream(std::cerr, is_first) << error.what() << '\n';
    return 1;
  }
}
