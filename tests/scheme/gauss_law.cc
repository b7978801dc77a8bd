#include <hime/geometry/disk.h>
#include <hime/material/multilevel.h>

#include "support/materials.h"
#include "support/support.h"

namespace hime::test
{
  namespace
  {
    std::vector<std::string> watched(std::vector<std::string> settings)
    {
      settings.insert(settings.end(), {"Monitors/health/Type=statistics", "Monitors/health/Interval=0.19"});
      return settings;
    }

    double worst_divergence(const CaseRun &run)
    {
      double worst = 0;
      for (const auto &row : run.table("health"))
        worst = std::max(worst, row.at("max_div_D"));
      return worst;
    }

    /// A metal core in a saturating shell.
    const std::vector<std::string> core = {"Materials/metal/Poles/a0=200", "Materials/metal/Poles/b1=1",
                                           "Bodies/particle/Radius=0.3", "Bodies/particle/Material=metal",
                                           "Bodies/particle/Coatings=0.2: two level"};
  }

  TEST(GaussLaw, ThePapersEquationBreaksItOnAnyGrid)
  {
    const Table   reference = read_table(case_file("saturated-disk.csv"));
    const CaseRun full("saturated-disk", watched({"Discretization/Grid spacing=0.0125"}));
    const CaseRun paper("saturated-disk",
                        watched({"Discretization/Grid spacing=0.0125", "Discretization/Wave equation=paper"}));
    EXPECT_GT(relative_error(paper.table(), reference, 'E'), 2.5e-3);
    EXPECT_LT(relative_error(full.table(), reference, 'E'), 5e-4);
    EXPECT_GT(worst_divergence(paper), 20 * worst_divergence(full));
  }

  TEST(GaussLaw, BothEquationsAgreeWithEOutOfThePlane)
  {
    const Table full  = CaseRun("active-disk", {}).table(),
                paper = CaseRun("active-disk", {"Discretization/Wave equation=paper"}).table();
    EXPECT_EQ(full, paper);
  }

  TEST(GaussLaw, TheDivergenceVanishesInASaturatedSphere)
  {
    const CaseRun coarse("saturated-sphere", {}), fine("saturated-sphere", {"Discretization/Refinement=1.5"});
    const double  found = rate(worst_divergence(coarse), worst_divergence(fine)) / std::log2(1.5);
    std::cout << worst_divergence(coarse) << ", " << worst_divergence(fine) << ", rate " << found << '\n';
    EXPECT_GT(found, 3);
    EXPECT_LT(fine.table("health").back().at("max_div_D"), 0.02);
  }

  TEST(GaussLaw, AMetalCoreInASaturatingShellConverges)
  {
    std::vector<Table>  results;
    std::vector<double> divergences;
    for (const std::string refinement : {"1", "2", "4"})
    {
      std::vector<std::string> settings = watched(core);
      settings.insert(settings.end(), {"Domain/Lower corner=-1.05, -0.8", "Domain/Upper corner=1.05, 0.8",
                                       "Discretization/Refinement=" + refinement});
      const CaseRun run("saturated-disk", settings);
      results.push_back(run.table());
      divergences.push_back(worst_divergence(run));
    }
    for (const char group : {'E', 'N'})
    {
      const double fine = relative_error(results[1], results[2], group);
      EXPECT_LT(fine, 1e-3) << group;
      EXPECT_GT(rate(relative_error(results[0], results[1], group), fine), 3.7) << group;
    }
    EXPECT_GT(rate(divergences[1], divergences[2]), 3);
  }

  TEST(GaussLaw, InitialValuesThatBreakItGetAWarning)
  {
    const auto warnings = [](std::vector<std::string> settings)
    {
      settings.insert(settings.end(), {"End time=0.05", "Sources/pulse/Waveform=0"});
      return CaseRun("saturated-disk", settings).warnings;
    };
    const std::string              bump = "exp(-70*(x^2 + y^2))", whirl = "y*" + bump + "; -x*" + bump + "; 0";
    const std::vector<std::string> neutral = {"Initial values/E=" + bump + "; 0; 0",
                                              "Initial values/P=-2*" + bump + "; 0; 0"};

    EXPECT_EQ(warnings({"Initial values/E=" + whirl, "Initial values/P rate=" + whirl}), "");
    EXPECT_EQ(warnings(neutral), "");
    EXPECT_CONTAINS(warnings({neutral[0]}), "Gauss's law, since div");
    EXPECT_CONTAINS(warnings({"Initial values/P rate=0; " + bump + "; 0"}), "Gauss's law, since the rate");
    EXPECT_CONTAINS(warnings({neutral[0], neutral[1], "Discretization/Wave equation=paper"}), "div P reaches");
  }

  TEST(Integrator, WarnsOfGridsThatWereBuiltWithoutAMetal)
  {
    const Scene<2>  scene = {box<2>({1, 1}), {{"disk", std::make_shared<Disk>(Point<2>(), 0.5), 1}}};
    const Materials glass = {std::make_shared<Material>(), std::make_shared<Material>(2)};
    const Materials metal = {glass[0], std::make_shared<MultilevelMaterial>(1, 1, std::vector<Pole>{{900, 0, 0, 1}})};
    EXPECT_CONTAINS(Integrator<2>(couple(scene, 0.05), metal, {}).warnings().at(0), "built without the materials");
    EXPECT_TRUE(Integrator<2>(couple(scene, 0.05), glass, {}).warnings().empty());
    EXPECT_TRUE(Integrator<2>(scene, metal, {}, {0.05}, MPI_COMM_WORLD).warnings().empty());
  }

  TEST(GaussLaw, NeedsGridsThatSuitIt)
  {
    const InitialValues<2> values = {[](const Point<2> &, MaterialId) { return Vector3({1, 0, 0}); }};
    EXPECT_CONTAINS(error_of(
                      [&] {
                        Integrator<2>(couple<2>({box<2>({1, 1})}, 0.1),
                                      {std::make_shared<MultilevelMaterial>(mla_mat2())}, {{}, values});
                      }),
                    "suited_to()");
  }
}
