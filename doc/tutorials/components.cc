// Puts hime's components together by hand, and hands the result to deal.II.
//
// A pulse crosses a slab with ε = μ = 2. Its impedance is that of vacuum, so nothing is reflected, and the pulse only
// slows down: there is an exact solution to compare with. A disk of vacuum lies in its way too. It changes nothing
// but the grids, which shows what their overlaps cost in accuracy.

#include <hime/geometry/disk.h>
#include <hime/geometry/slab.h>
#include <hime/monitor/nodal_view.h>
#include <hime/scheme/integrator.h>

#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <fstream>
#include <iostream>

namespace
{
  using namespace dealii;

  constexpr double slab_from = -1, slab_to = -0.6;

  double waveform(const double t)
  {
    return std::exp(-10 * (t - 3) * (t - 3));
  }

  /// Solves the problem, and returns the largest error at a grid point.
  double solve(const double spacing)
  {
    // A scene says what is where. It refers to materials by their place in a list.
    const hime::Materials materials = {std::make_shared<hime::Material>(), std::make_shared<hime::Material>(2, 2)};

    hime::Scene<2> scene;
    scene.domain               = {{-1.5, -1}, {1.5, 1}, 0};
    scene.domain.boundaries[0] = {{hime::Boundary::open, hime::Boundary::open}};
    scene.bodies               = {{"slab", std::make_shared<hime::Slab<2>>(slab_from, slab_to), 1},
                                  {"disk", std::make_shared<hime::Disk>(Point<2>(0.5, 0), 0.5), 0}};

    // The integrator builds grids that suit the scene and its materials, and chooses its own time step.
    const auto          pulse = std::make_shared<hime::PlaneWave>(hime::Vector3({0, 1, 0}), waveform);
    hime::Integrator<2> integrator(scene, materials, {{pulse}}, {spacing, 4}, MPI_COMM_WORLD);
    while (integrator.time() < 3.9)
      integrator.advance();

    // From here on it is plain deal.II: a view gives a DoFHandler, and vectors that go with it. Under mpirun, each
    // process has a view of its own tiles.
    const hime::NodalView<2> view(integrator.coupling());
    const Vector<double>     E_y = view.electric_field(integrator.fields(), 1);

    DataOut<2> data_out;
    data_out.add_data_vector(view.dof_handler(), E_y, "Ey");
    data_out.build_patches();
    std::ofstream file("components-" + std::to_string(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)) + ".vtu");
    data_out.write_vtu(file);

    const ScalarFunctionFromFunctionObject<2> exact(
      [&](const Point<2> &point)
      {
        const double delay = std::clamp(point[0], slab_from, slab_to) - slab_from;
        return waveform(integrator.time() - point[0] - delay);
      });

    // The trapezoidal rule looks at the nodes alone; between them the view is only bilinear.
    Vector<double> errors;
    VectorTools::integrate_difference(view.dof_handler(), E_y, exact, errors, QTrapezoid<2>(),
                                      VectorTools::Linfty_norm);
    return Utilities::MPI::max(errors.linfty_norm(), MPI_COMM_WORLD);
  }
}

int main(int argc, char **argv)
try
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  const double coarse = solve(0.025), fine = solve(0.0125), rate = std::log2(coarse / fine);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "errors " << coarse << " and " << fine << ", rate " << rate << '\n';
  return rate > 3.7 && fine < 1e-4 ? 0 : 1;
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
