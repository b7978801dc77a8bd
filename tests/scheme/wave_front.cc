#include <hime/geometry/disk.h>
#include <hime/material/multilevel.h>

#include "scheme/wave_front.h"
#include "support/support.h"

namespace hime::test
{
  TEST(WaveFront, StartsAtThePulseUnlessAPumpIsAtWork)
  {
    const Scene<2> scene = {box<2>({3, 0.6}, Boundary::open),
                            {{"disk", std::make_shared<Disk>(Point<2>(2, 0), 0.3), 1}}};
    const auto     pulse = std::make_shared<PlaneWave>(Vector3({0, 1, 0}),
                                                   [](const double t) { return std::exp(-30 * std::pow(t - 2.5, 2)); });

    const auto front_at = [&](const double time, const double pump)
    {
      const Atoms         atoms     = {{{1, -1}}, {40}, {1}, {{-pump, 1}, {pump, -1}}, {{-1}, {1}}};
      const Materials     materials = {std::make_shared<Material>(),
                                       std::make_shared<MultilevelMaterial>(2, 1, std::vector<Pole>(), atoms)};
      const Integrator<2> integrator(scene, materials, {{pulse}}, {0.04}, MPI_COMM_WORLD);
      return internal::WaveFront(*integrator.setting(), integrator.fields(), 1).position(time);
    };
    EXPECT_NEAR(front_at(0, 0), -1.45, 0.1);
    EXPECT_NEAR(front_at(2, 0) - front_at(0, 0), 2, 1e-12);
    EXPECT_EQ(front_at(0, 1e-3), std::numeric_limits<double>::infinity());
  }

  TEST(WaveFront, LeavingTilesOutChangesNothing)
  {
    for (const std::string name : {"active-disk", "metal-disk", "active-slab"})
    {
      // A trace of a field everywhere puts all tiles behind the front.
      std::vector<std::string> settings = {"Domain/Lower corner=-4, -1.25",
                                           "Domain/Upper corner=3, 1.25",
                                           "Domain/Symmetry=none",
                                           "End time=6",
                                           "Discretization/Grid spacing=0.04",
                                           "Sources/pulse/Polarization=0, 1, 0",
                                           "Sources/pulse/Waveform=exp(-12*(t-4.5)^2)"};
      const Table              skipping = CaseRun(name, settings).table();
      settings.emplace_back("Initial values/E=0; 0; 1e-9");
      EXPECT_LT(relative_error(skipping, CaseRun(name, settings).table(), 'E'), 1e-8) << name;
    }
  }
}
