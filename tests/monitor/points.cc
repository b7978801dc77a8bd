#include "support/support.h"

namespace hime::test
{
  TEST(PointsMonitor, WritesExactMultiplesOfAnyInterval)
  {
    // A uniform field in a plasma oscillates as cos(3t). The intervals are far below and above the time step.
    for (const auto &[interval, n_rows] : {std::pair(0.0007, 1001U), {0.1, 8}, {0.7, 2}, {5., 1}})
    {
      const Table rows =
        CaseRun("metal-disk", {"Domain/Material=metal", "Domain/Boundary x=periodic", "Materials/metal/Poles/a0=9",
                               "Materials/metal/Poles/b1=0", "Sources/pulse/Polarization=0, 0, 0",
                               "Initial values/E=0; 0; 1", "End time=0.7", "Monitors/result/Points=0.5, 0",
                               internal::concatenate("Monitors/result/Interval=", interval)})
          .table();
      ASSERT_EQ(rows.size(), n_rows);
      for (std::size_t i = 0; i < rows.size(); ++i)
      {
        EXPECT_NEAR(rows[i].at("t"), static_cast<double>(i) * interval, 1e-15);
        EXPECT_NEAR(rows[i].at("Ez"), std::cos(3 * rows[i].at("t")), 1e-8);
      }
    }
  }

  TEST(StatisticsMonitor, FindsThePeakOfAPulseWithinTheDomain)
  {
    const Table rows =
      CaseRun("dielectric-disk", {"Materials/glass/Permittivity=1", "Sources/pulse/Polarization=0, 3, 4",
                                  "Bodies/body 1/Center=-0.7, 0", "Monitors/health/Type=statistics",
                                  "Monitors/health/Interval=0.25", "Sources/pulse/Waveform=exp(-12*(t-2.75)^2)"})
        .table("health");
    EXPECT_NEAR(rows.at(4).at("max_E"), 5 * std::exp(-12 * 0.5 * 0.5), 1e-4);
    EXPECT_NEAR(rows.at(12).at("max_E"), 5, 1e-3);
    EXPECT_LT(rows.back().at("max_E"), 1e-3);
  }
}
