#include "support/support.h"

namespace hime::test
{
  namespace
  {
    Table energies(const std::string &name, std::vector<std::string> settings, const double spacing,
                   const unsigned int order = 4)
    {
      settings.insert(settings.end(), {"Monitors/energy/Type=energy", "Monitors/energy/Interval=0.13",
                                       internal::concatenate("Discretization/Order=", order),
                                       internal::concatenate("Discretization/Grid spacing=", spacing)});
      return CaseRun(name, settings).table("energy");
    }

    double largest(const Table &table, const std::string &column)
    {
      double result = 0;
      for (const auto &row : table)
        result = std::max(result, std::abs(row.at(column)));
      return result;
    }

    /// Relative to the largest field energy.
    double imbalance(const Table &table)
    {
      double worst = 0;
      for (const auto &row : table)
        worst = std::max(
          worst, std::abs(row.at("field_energy") + row.at("work") + row.at("outflow") - table[0].at("field_energy")));
      return worst / largest(table, "field_energy");
    }

    double imbalance_of_theorem(const Table &table)
    {
      double worst = 0;
      for (const auto &row : table)
        worst = std::max(worst,
                         std::abs(row.at("theorem_energy") - table[0].at("theorem_energy") - row.at("theorem_change")));
      return worst / largest(table, "theorem_change");
    }

    template <typename Function>
    void expect_vanishing(const Function &error, const double spacing, const unsigned int order, const double limit)
    {
      const double coarse = error(2 * spacing), fine = error(spacing);
      std::cout << coarse << ", " << fine << ", rate " << rate(coarse, fine) << '\n';
      EXPECT_LT(fine, limit);
      EXPECT_GT(rate(coarse, fine), order - 0.3);
    }
  }

  TEST(Energy, OfAPulseIsTheIntegralOfItsSquare)
  {
    const double exact = 2.5 * std::sqrt(pi / 24) * (1 + std::exp(-4 * pi * pi / 24)) / 2;
    for (const std::string permittivity : {"1", "0.64"})
    {
      const Table table = energies("metal-disk",
                                   {"Bodies/body 1/Material=vacuum", "Materials/vacuum/Permittivity=" + permittivity,
                                    "Domain/Lower corner=-2.5, -1.25", "Domain/Upper corner=2.5, 1.25", "End time=2.8"},
                                   0.025);
      EXPECT_NEAR(table.back().at("field_energy"), std::sqrt(std::stod(permittivity)) * exact, 1e-4);
      EXPECT_LT(imbalance(table), 1e-4);
    }
  }

  TEST(Energy, BalancesWithAMetalAndOpenEnds)
  {
    for (const unsigned int order : {2, 4})
      expect_vanishing(
        [&](const double spacing)
        {
          const Table table = energies("coated-disk", {}, spacing, order);
          EXPECT_GT(table.back().at("work"), 0.03);
          return imbalance(table);
        },
        0.01, order, order == 2 ? 5e-3 : 2e-5);
  }

  TEST(Energy, BalancesInAClosedBoxFromAGivenMagneticField)
  {
    const std::string              pulse    = "exp(-100*(x + 0.7)^2)";
    const std::vector<std::string> settings = {"Domain/Boundary x=conductor",
                                               "Sources/pulse/Waveform=0",
                                               "Bodies/body 1/Center=0.45, 1.1",
                                               "Bodies/body 1/Material=conductor",
                                               "End time=2.5",
                                               "Initial values/E=0; " + pulse + "; 0",
                                               "Initial values/E rate=0; 200*(x + 0.7)*" + pulse + "; 0",
                                               "Initial values/H=0; 0; " + pulse};
    expect_vanishing(
      [&](const double spacing)
      {
        const Table table = energies("metal-disk", settings, spacing);
        EXPECT_NEAR(table[0].at("field_energy"), 2.5 * std::sqrt(pi / 200), 1e-4);
        return imbalance(table);
      },
      0.01, 4, 1e-4);
  }

  TEST(Energy, BalancesIn3D)
  {
    const Table table = energies("glass-ellipsoid",
                                 {"Materials/glass/Poles/a0=20", "Materials/glass/Poles/b0=30",
                                  "Materials/glass/Poles/b1=3", "Bodies/particle/Semi-axes=0.55, 0.52, 0.5"},
                                 0.06);
    EXPECT_GT(table.back().at("work"), 0.01);
    EXPECT_LT(imbalance(table), 1e-2);
  }

  TEST(Energy, OfAtomsChangesAsTheTheoremSays)
  {
    for (const auto &[name, spacing] :
         {std::pair("active-slab", 0.005), {"active-disk", 0.01}, {"saturated-disk", 0.01}})
    {
      const std::vector<std::string> settings = {"Sources/pulse/Polarization=0, 0.8, 0.6", "End time=3"};
      const Table coarse = energies(name, settings, 2 * spacing), fine = energies(name, settings, spacing);
      for (const auto measure : {&imbalance, &imbalance_of_theorem})
        expect_vanishing([&, spacing = spacing](const double each) { return measure(each == spacing ? fine : coarse); },
                         spacing, 4, 3e-4);
    }
  }

  TEST(Energy, HasNoTheoremForOtherAtoms)
  {
    EXPECT_EQ(energies("soliton", {"End time=1", "Initial values/E rate=", "Initial values/P rate="}, 0.25)
                .at(0)
                .count("theorem_energy"),
              0);
  }

  TEST(Statistics, ShowTheSmallestPopulationAndTheDriftOfTheirSum)
  {
    // Without a field, level 1 decays at the rate 0.2, and level 0 gets half of that.
    const std::string atoms = "Materials/two level/Atoms/";
    const CaseRun     run("active-slab", {"Sources/pulse/Waveform=0", "Bodies/layer 2/Material=vacuum",
                                          atoms + "alpha=0, 0.1; 0, -0.2", atoms + "Initial populations=0.6, 0.4",
                                          "Monitors/health/Type=statistics", "Monitors/health/Interval=1"});
    ASSERT_EQ(run.table("health").size(), 7);
    for (const auto &row : run.table("health"))
    {
      const double upper = 0.4 * std::exp(-0.2 * row.at("t"));
      EXPECT_NEAR(row.at("min_N"), upper, 1e-10);
      EXPECT_NEAR(row.at("population_drift"), (0.4 - upper) / 2, 1e-10);
    }
  }
}
