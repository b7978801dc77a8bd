// Points a second for each kernel and instruction set, beside a plain loop. A rate counts the whole step, with its
// dissipation, halos and interfaces, on a field that is nowhere zero. Compare figures within one run only.

#include <hime/geometry/disk.h>
#include <hime/material/multilevel.h>
#include <hime/scheme/integrator.h>

#include "base/simd/instruction_set.h"

#include <deal.II/base/mpi.h>

#include <chrono>
#include <cstdio>

namespace
{
  using namespace hime;

  /// The best of several tries, in millions.
  template <typename Step>
  double points_per_second(const std::size_t n_points, const Step &step)
  {
    double best = 0;
    for (int attempt = 0; attempt < 3; ++attempt)
    {
      const auto start   = std::chrono::steady_clock::now();
      double     seconds = 0, count = 0;
      for (; seconds < 0.15; seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count())
      {
        step();
        count += static_cast<double>(n_points);
      }
      best = std::max(best, count / seconds / 1e6);
    }
    return best;
  }

  /// The order-4 update of two components in vacuum as one would first write it, without dissipation or boundaries.
  double plain_loop(const std::ptrdiff_t n)
  {
    std::vector<double> now(2 * n * n, 1), before(2 * n * n, 1);
    const auto          step = [&]
    {
      constexpr double courant2 = 0.32;
      for (std::ptrdiff_t j = 2; j < 2 * n - 2; ++j)
        for (std::ptrdiff_t i = j * n + 2; i < (j + 1) * n - 2; ++i)
        {
          const double *u    = &now[i];
          const double  near = u[1] + u[-1] + u[n] + u[-n], far = u[2] + u[-2] + u[2 * n] + u[-2 * n];
          const double  corners = u[n + 1] + u[n - 1] + u[1 - n] + u[-1 - n];
          before[i]             = 2 * u[0] - before[i] + courant2 / 12 * (16 * near - far - 60 * u[0]) +
                      courant2 * courant2 / 12 * (20 * u[0] - 8 * near + 2 * corners + far);
        }
      now.swap(before);
    };
    return points_per_second(n * n, step);
  }

  void measure(const char *name, const Scene<2> &scene, const MultilevelMaterial &material, const unsigned int order,
               const double plain, const WaveEquation equation = WaveEquation::full)
  {
    InitialValues<2> values;
    values.E = [](const Point<2> &point, MaterialId)
    {
      return 0.01 *
             Vector3({2 + std::sin(dealii::numbers::PI * point[1]), 2 + std::sin(dealii::numbers::PI * point[0]), 0});
    };

    const Overset::Coupling<2> coupling(CompositeGrid<2>(
      scene, suited_to({std::make_shared<MultilevelMaterial>(material)}, {0.004, order, {}, 1, equation}),
      MPI_COMM_WORLD));
    Integrator<2>              integrator(coupling, {std::make_shared<MultilevelMaterial>(material)}, {{}, values});

    std::printf("%-22s %5u", name, order);
    double rate = 0;
    for (const InstructionSet set : available_instruction_sets())
    {
      use_instruction_set(set);
      rate = points_per_second(coupling.n_points(), [&] { integrator.advance(); });
      std::printf(" %9.0f", rate);
    }
    std::printf(" %12.2f\n", rate / plain);
  }
}

int main(int argc, char **argv)
try
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  const MultilevelMaterial vacuum(1, 1, {}), drude(1, 1, {{90, 0, 0, 1}});
  const MultilevelMaterial four_levels(
    2, 1, {},
    {{{2, 0, 0, -2}, {0, 12, -12, 0}},
     {770, 710},
     {64, 152},
     {{0, 1e-3, 0, 1e-8}, {0, -1e-3, 1e-6, 0}, {0, 0, -1e-6, 1e-3}, {0, 0, 0, -1e-3}},
     {{-1800, 0}, {0, -1870}, {0, 1870}, {1800, 0}}});

  // Most points of the second scene lie on the fitted grid of a thick coating.
  const Scene<2> box  = {{{-1, -1}, {1, 1}}};
  const Scene<2> ring = {box.domain, {{"ring", std::make_shared<Disk>(Point<2>(), 0.6), 0, {{0.35, 0}}}}};

  const double plain = plain_loop(500);
  std::printf("Millions of points a second, with E in the plane. A plain loop at order 4 does %.0f.\n\n%-22s %5s",
              plain, "kernel", "order");
  for (const InstructionSet set : available_instruction_sets())
    std::printf(" %9s", name_of(set));
  std::printf(" %12s\n", "widest/plain");

  for (const unsigned int order : {4, 2})
  {
    measure("Cartesian", box, vacuum, order, plain);
    measure("mostly curvilinear", ring, vacuum, order, plain);
    measure("Cartesian, one pole", box, drude, order, plain);
    measure("Cartesian, four levels", box, four_levels, order, plain);
    measure("  the paper's model", box, four_levels, order, plain, WaveEquation::paper);
    measure("curvilinear, the same", ring, four_levels, order, plain);
    measure("  the paper's model", ring, four_levels, order, plain, WaveEquation::paper);
  }
  return 0;
}
catch (const std::exception &error)
{
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
