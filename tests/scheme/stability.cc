#include "support/support.h"

namespace hime::test
{
  namespace
  {
    /// The largest |E| in each fifth of a run.
    std::array<double, 5> envelope(const std::string &name, const double end_time, std::vector<std::string> settings)
    {
      settings.insert(settings.end(), {internal::concatenate("End time=", end_time), "Monitors/result/Points=0, 0",
                                       "Monitors/result/Interval=100", "Monitors/health/Type=statistics",
                                       "Monitors/health/Interval=0.37"});
      std::array<double, 5> largest = {};
      for (const auto &row : CaseRun(name, settings).table("health"))
      {
        double &own = largest.at(std::min(4, static_cast<int>(5 * row.at("t") / end_time)));
        own         = std::max(own, row.at("max_E"));
      }
      return largest;
    }

    /// Excites every mode that the grids have.
    const std::string noise = "Initial values/E=sin(1e5*x*y + 1e4*x); sin(2e5*x*y + 1e4*y); sin(3e5*x*y)";

    /// A patch keeps a part of any noise for ever. In its overlap that would push the grids steadily, so this noise
    /// keeps to where a condition holds.
    std::string noise_where(const std::string &condition)
    {
      return internal::concatenate("Initial values/E=sin(1e5*x*y + 1e4*x) * (", condition,
                                   "); sin(2e5*x*y + 1e4*y) * (", condition, "); sin(3e5*x*y) * (", condition, ")");
    }

    const std::string lower = "Domain/Lower corner=-0.85, -0.85", upper = "Domain/Upper corner=0.85, 0.85";
  }

  TEST(Stability, ResonancesOfAHighIndexDiskDoNotGrow)
  {
    for (const std::string radius : {"0.5", "0.57"})
    {
      const auto largest = envelope(
        "dielectric-disk", 400, {lower, upper, "Materials/glass/Permittivity=12", "Bodies/body 1/Radius=" + radius});
      EXPECT_LT(largest[4], largest[2]) << radius;
      EXPECT_LT(largest[4], 0.05) << radius;
    }
  }

  TEST(Stability, NoiseInNarrowGapsAndAroundSmallDisksDoesNotGrow)
  {
    for (const std::string radius : {"0.1", "0.73", "0.8"})
    {
      const auto largest =
        envelope("dielectric-disk", 100,
                 {lower, upper, noise, "Materials/glass/Permittivity=12", "Domain/Boundary x=periodic",
                  "Sources/pulse/Waveform=0", "Bodies/body 1/Radius=" + radius});
      EXPECT_LT(largest[4], largest[0]) << radius;
    }
  }

  /// These are the thinnest layers that keep their fitted grids.
  TEST(Stability, NoiseInVeryThinLayersDoesNotGrow)
  {
    const std::string coarse = "Discretization/Grid spacing=0.05";
    for (const auto &largest : {envelope("metal-disk", 8,
                                         {lower, upper, noise, coarse, "Bodies/body 1/Coatings=0.042: glass",
                                          "Materials/glass/Permittivity=4"}),
                                envelope("active-slab", 20, {noise, coarse, "Bodies/layer 1/From=0.016"})})
      EXPECT_LT(largest[4], largest[0]);
  }

  TEST(Stability, NoiseAroundAMetalDiskDiesDown)
  {
    for (const std::string order : {"2", "4"})
    {
      const auto largest =
        envelope("metal-disk", 200, {lower, upper, noise, "Sources/pulse/Waveform=0", "Discretization/Order=" + order});
      EXPECT_LT(largest[4], 0.2 * largest[0]) << order;
      EXPECT_LT(largest[4], 1.05 * largest[2]) << order;
    }
  }

  TEST(Stability, AStaticFieldInAPeriodicBoxStaysBounded)
  {
    const auto largest = envelope("dielectric-disk", 1000,
                                  {lower, upper, "Materials/glass/Permittivity=12", "Domain/Boundary x=periodic",
                                   "Sources/pulse/Waveform=0", "Initial values/E=0; exp(-200*(abs(x) - 0.85)^2); 0"});
    EXPECT_LT(*std::max_element(largest.begin() + 1, largest.end()), largest[0]);
  }

  TEST(Stability, NoiseAroundSmallConductorsAndVerySlowMediaDoesNotGrow)
  {
    for (const std::vector<std::string> &own : std::vector<std::vector<std::string>>{
           {"Bodies/body 1/Material=conductor"}, {"Materials/glass/Permittivity=16", "Materials/glass/Permeability=3"}})
    {
      std::vector<std::string> settings = {"Domain/Lower corner=-0.5, -0.5", "Domain/Upper corner=0.5, 0.5", noise,
                                           "Sources/pulse/Waveform=0", "Bodies/body 1/Radius=0.15"};
      settings.insert(settings.end(), own.begin(), own.end());
      const auto largest = envelope("dielectric-disk", 40, settings);
      EXPECT_LT(largest[4], largest[0]) << own[0];
    }
  }

  TEST(Stability, StaticFieldsOfConductorsStayAsTheyAre)
  {
    for (const std::string sides : {"open", "periodic", "conductor"})
      for (const std::string material : {"conductor", "metal"})
      {
        const auto largest =
          envelope("metal-disk", 400,
                   {"Domain/Lower corner=-0.9, -0.62", "Domain/Upper corner=0.9, 0.62", "Domain/Boundary x=" + sides,
                    "Sources/pulse/Waveform=0", "Materials/metal/Poles/a0=400", "Bodies/body 1/Material=" + material,
                    "Initial values/E=1 + sin(3*x); 1; 0", "Discretization/Grid spacing=0.05"});
        EXPECT_LT(largest[4], 1.03 * largest[2]) << sides << ' ' << material;
      }
  }

  TEST(Stability, WavesOfTheDivergenceDoNotPumpThoseAroundAMetal)
  {
    const auto largest =
      envelope("metal-disk", 250,
               {"Domain/Lower corner=-0.3, -0.6", "Domain/Upper corner=0.3, 0.6", "Domain/Boundary x=periodic", noise,
                "Sources/pulse/Waveform=0", "Materials/metal/Poles/a0=400", "Materials/metal/Poles/b1=0.05",
                "Bodies/body 1/Radius=0.2", "Discretization/Grid spacing=0.03"});
    EXPECT_LT(largest[4], 0.8 * largest[1]);
  }

  TEST(Stability, AUniformFieldAmongSmallConductorsDoesNotGrow)
  {
    std::vector<std::string> settings = {"Domain/Lower corner=0, 0",   "Domain/Upper corner=2.4, 2.4",
                                         "Domain/Boundary x=periodic", "Sources/pulse/Waveform=0",
                                         "Initial values/E=1; 0; 0",   "Discretization/Grid spacing=0.045"};
    for (int i = 0; i < 16; ++i)
      for (const std::string &entry : std::vector<std::string>{
             "Shape=disk", "Radius=0.12", "Material=conductor",
             internal::concatenate("Center=", 0.3 + 0.6 * (i % 4), ", ", 0.3 + 0.15 * (i - i % 4))})
        settings.push_back(internal::concatenate("Bodies/body ", i + 1, "/", entry));

    const auto largest = envelope("dielectric-disk", 40, settings);
    EXPECT_LT(largest[4], 1.1 * largest[1]);
  }

  /// Their cells are much finer than their neighbours', so short waves cannot leave them, and lose almost nothing.
  TEST(Stability, WavesTrappedInThinLayersOnAMetalDoNotGrow)
  {
    const auto shell = [](const std::string &permittivity) -> std::vector<std::string>
    {
      return {"Bodies/body 1/Radius=0.15", "Bodies/body 1/Coatings=0.0384: layer",
              "Materials/layer/Permittivity=" + permittivity};
    };
    const auto spacer = [](const std::string &thickness, const std::string &above) -> std::vector<std::string>
    {
      return {"Bodies/layer 1/From=-0.3",       "Bodies/layer 1/To=0",
              "Bodies/layer 1/Material=metal",  "Bodies/layer 2/From=0",
              "Bodies/layer 2/To=" + thickness, "Bodies/layer 2/Material=layer",
              "Materials/layer/Permittivity=1", "Materials/vacuum/Permittivity=" + above};
    };
    std::vector<std::string> saturating = shell("3.07");
    for (const std::string entry : {"a=10, -10", "b0=40", "b1=1", "alpha=0, 0.5; 0, -0.5", "beta=-1; 1"})
      saturating.push_back("Materials/layer/Atoms/" + entry);

    for (auto [name, settings] : {std::pair("metal-disk", saturating),
                                  {"metal-disk", shell("1.5")},
                                  {"active-slab", spacer("0.02", "1")},
                                  {"active-slab", spacer("0.0266", "2.25")}})
    {
      settings.insert(settings.end(), {"Domain/Lower corner=-0.6, -0.5", "Domain/Upper corner=0.6, 0.5",
                                       "Domain/Boundary x=periodic", noise, "Sources/pulse/Waveform=0",
                                       "Discretization/Grid spacing=0.0431", "Materials/metal/Permittivity=3.74",
                                       "Materials/metal/Poles/a0=383", "Materials/metal/Poles/b1=0.65"});
      const auto largest = envelope(name, 80, settings);
      EXPECT_LT(largest[4], largest[2]) << settings[2] << ", " << settings[4];
    }
  }

  TEST(Stability, TheTimeStepSuitsStiffMaterials)
  {
    const double plain = CaseRun("metal-disk", {"End time=0.1"}).summary.time_step;
    for (const std::string order : {"2", "4"})
      for (const std::string pole : {"b0=2e5", "b1=3000", "a1=300"})
      {
        const std::vector<std::string> settings = {lower,
                                                   upper,
                                                   noise,
                                                   "Materials/metal/Poles/" + pole,
                                                   "Discretization/Order=" + order,
                                                   "Discretization/Grid spacing=0.05"};
        const auto                     largest  = envelope("metal-disk", 10, settings);
        EXPECT_LT(largest[4], largest[0]) << pole << " at order " << order;
      }
    EXPECT_LT(CaseRun("metal-disk", {"End time=0.1", "Materials/metal/Poles/b0=2e5"}).summary.time_step, 0.7 * plain);
  }

  TEST(Stability, ShortPlasmonsOnALosslessMetalDoNotGrow)
  {
    const std::string dense = "Materials/vacuum/Permittivity=6";
    for (const std::vector<std::string> &own :
         std::vector<std::vector<std::string>>{{dense},
                                               {dense, "Materials/metal/Poles/a0=6000"},
                                               {"Materials/metal/Permeability=2", "Materials/metal/Permittivity=1.5"},
                                               {"Materials/metal/Permeability=2", "Discretization/Order=2"},
                                               {"Discretization/Time step factor=0.5"}})
    {
      std::vector<std::string> settings = {
        "Domain/Lower corner=-0.55, -0.47", "Domain/Upper corner=0.55, 0.47", noise,
        "Sources/pulse/Waveform=0",         "Bodies/body 1/Radius=0.144",     "Discretization/Grid spacing=0.037",
        "Materials/metal/Poles/a0=1480",    "Materials/metal/Poles/b1=0"};
      settings.insert(settings.end(), own.begin(), own.end());
      const auto largest = envelope("metal-disk", 40, settings);
      EXPECT_LT(largest[4], 1.05 * largest[2]) << own.back();
    }
  }

  TEST(Stability, AThinSkinOnASlabIsResolved)
  {
    const std::string near_slab = noise_where("abs(x + 0.3) < 0.15");
    for (const std::string pole : {"b0=0", "b0=1e4", "b1=110"})
    {
      const auto largest = envelope(
        "metal-disk", 8,
        {"Domain/Lower corner=-0.6, -0.08", "Domain/Upper corner=0.3, 0.08", near_slab, "Sources/pulse/Waveform=0",
         "Bodies/body 1/Radius=0.03", "Bodies/body 1/Material=vacuum", "Bodies/slab/Shape=slab",
         "Bodies/slab/From=-0.4", "Bodies/slab/To=-0.2", "Bodies/slab/Material=metal",
         "Materials/vacuum/Permittivity=6", "Materials/metal/Poles/a0=1e4", "Materials/metal/Poles/" + pole});
      EXPECT_LT(largest[4], 1.05 * largest[2]) << pole;
    }
  }

  /// Longitudinal oscillations of P radiate nothing, so only b1 and the scheme damp them.
  TEST(Stability, NoiseAmongAtomsWithLittleLossDoesNotGrow)
  {
    // Noise that keeps Gauss's law: D is zero.
    const std::string atoms = "Materials/two level/Atoms/", x = "sin(1e5*x*y + 1e4*x) * (x^2 + y^2 < 0.25)",
                      y = "sin(2e5*x*y + 1e4*y) * (x^2 + y^2 < 0.25)";
    for (const auto &[own, permittivity] : {std::pair<std::string, int>("Discretization/Order=4", 2),
                                            {"Discretization/Order=2", 2},
                                            {"Discretization/Order=4", 12},
                                            {"Domain/Material=conductor", 2}})
    {
      // A wall turns some of the noise into waves of ∇·D. In a cavity they drive P in resonance for a time of 2/b1.
      const auto largest = envelope(
        "saturated-disk", own == "Domain/Material=conductor" ? 400 : 100,
        {lower, upper, own, "Sources/pulse/Waveform=0", atoms + "b1=0.03", atoms + "beta=0; 0",
         internal::concatenate("Materials/two level/Permittivity=", permittivity),
         internal::concatenate("Initial values/E=", x, "; ", y, "; 0"),
         internal::concatenate("Initial values/P=", -permittivity, "*", x, "; ", -permittivity, "*", y, "; 0")});
      EXPECT_LT(largest[4], largest[2]) << own;
    }
  }

  TEST(Stability, TheTimeStepSuitsFastRabiOscillations)
  {
    const CaseRun run("active-slab", {"Sources/pulse/Polarization=0, 0, 20", "Materials/two level/Atoms/beta=-30; 30"});
    for (const auto &row : run.table())
      if (row.count("N0") == 1)
      {
        EXPECT_LT(std::abs(row.at("N0")), 1.1);
      }
  }
}
