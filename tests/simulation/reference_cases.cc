// Whole runs against values from unrelated methods, which the first line of each file in tests/cases names.

#include "support/support.h"

namespace hime::test
{
  namespace
  {
    struct Case
    {
      std::string name;
      double      spacing, largest_error;
      std::string groups;
    };

    class ReferenceCase : public testing::TestWithParam<Case>
    {
    };
  }

  TEST_P(ReferenceCase, ConvergesAtFourthOrder)
  {
    const auto &[name, spacing, largest_error, groups] = GetParam();

    const Table   reference = read_table(case_file(name + ".csv"));
    const CaseRun coarse(name, {internal::concatenate("Discretization/Grid spacing=", 2 * spacing)});
    const CaseRun fine(name, {internal::concatenate("Discretization/Grid spacing=", spacing)});
    EXPECT_EQ(fine.warnings, "");
    for (const char group : groups)
    {
      const double error = relative_error(fine.table(), reference, group);
      EXPECT_LT(error, largest_error) << group;
      EXPECT_GT(rate(relative_error(coarse.table(), reference, group), error), 3.7) << group;
    }
  }

  INSTANTIATE_TEST_SUITE_P(
    All, ReferenceCase,
    testing::Values(Case{"dielectric-disk", 0.00625, 5e-5, "E"}, Case{"metal-disk", 0.0125, 5e-5, "E"},
                    Case{"coated-disk", 0.00625, 3e-5, "E"}, Case{"active-disk", 0.00625, 6e-5, "EN"},
                    Case{"saturated-disk", 0.00625, 6e-5, "EN"}, Case{"active-slab", 0.00625, 5e-5, "EN"},
                    Case{"star", 0.00625, 1e-4, "E"}, Case{"metal-ellipse", 0.00625, 1e-4, "E"},
                    Case{"soliton", 0.125, 2e-4, "EN"}),
    [](const auto &info)
    {
      std::string name = info.param.name;
      std::replace(name.begin(), name.end(), '-', '_');
      return name;
    });

  TEST(ReferenceCaseSaidOtherwise, CoatedDisk)
  {
    const Table reference = read_table(case_file("coated-disk.csv"));
    const auto  error     = [&](std::vector<std::string> settings)
    {
      settings.emplace_back("Discretization/Grid spacing=0.0125");
      return relative_error(CaseRun("coated-disk", settings).table(), reference, 'E');
    };
    const std::string outer = "Bodies/body 1/", inner = "Bodies/inner/";

    // One body inside another.
    EXPECT_LT(error({outer + "Radius=0.6", outer + "Material=glass", outer + "Coatings=", inner + "Shape=ellipse",
                     inner + "Semi-axes=0.4, 0.4", inner + "Material=magnetic", inner + "Coatings=0.1: metal"}),
              3e-4);

    // Across a periodic side, with the points moved into the domain.
    EXPECT_LT(error({"Domain/Lower corner=-1.25, 0.01", "Domain/Upper corner=1.25, 2.51",
                     "Monitors/result/Points=0.03, 0.02; -0.2, 0.23; 0.39, 0.05; 0.1, 2.06; -0.55, 0.04; 0.43, 0.43; "
                     "0.8, 2.3; -0.9, 0.5"}),
              3e-4);
  }

  TEST(ReferenceCaseSaidOtherwise, APulseThatComesAfterTheCuresForSlowGrowthHaveStarted)
  {
    Table late =
      CaseRun("metal-disk", {"End time=36", "Sources/pulse/Waveform=exp(-12*(t-32.75)^2) * cos(2*pi*(t-32.75))"})
        .table();
    const Table reference = read_table(case_file("metal-disk.csv"));
    late.erase(late.begin(), late.end() - reference.size());
    for (std::size_t i = 0; i < late.size(); ++i)
      late[i]["t"] = reference[i].at("t");
    EXPECT_LT(relative_error(late, reference, 'E'),
              1.2 * relative_error(CaseRun("metal-disk", {}).table(), reference, 'E'));
  }

  TEST(Convergence, EstimatesTheTrueError)
  {
    for (const std::string name : {"dielectric-disk", "metal-disk"})
    {
      const Folder       folder;
      std::ostringstream log;
      const auto         estimates = study_convergence(
                case_file(name + ".prm"),
                {"Output directory=" + folder.path.string(), "Monitors/frames/Type=fields", "Monitors/frames/Times=4"}, log,
                log);
      ASSERT_GE(estimates.size(), 2);
      for (const ErrorEstimate &estimate : estimates)
        EXPECT_NEAR(estimate.rate.value(), 4, 0.6) << estimate.monitor << ' ' << estimate.quantity;

      ASSERT_EQ(estimates.back().monitor, "result");
      EXPECT_CONTAINS(log.str(), "result: E");
      for (const int run : {0, 1, 2})
      {
        const Table  result = read_table(folder.path / internal::concatenate("convergence-", run + 1) / "result.csv");
        const double error  = relative_error(result, read_table(case_file(name + ".csv")), 'E');
        std::cout << name << ": estimated " << estimates.back().errors[run] << ", true " << error << '\n';
        EXPECT_NEAR(estimates.back().errors[run] / error, 1, 0.3) << name;
      }
    }
  }

  TEST(Convergence, RefinesGridsThatTheSceneHasMadeFine)
  {
    const auto time_step = [](const std::string &refinement)
    {
      return CaseRun("star", {"End time=0.01", "Discretization/Grid spacing=0.1",
                              "Bodies/particle/Coatings=0.02: vacuum", "Discretization/Refinement=" + refinement})
        .summary.time_step;
    };
    EXPECT_NEAR(time_step("1") / time_step("2"), 2, 0.15);
  }

  /// The rate shows only on grids that are too fine for a test.
  TEST(ReferenceCaseIn3D, CoatedSphere)
  {
    EXPECT_LT(relative_error(CaseRun("coated-sphere", {}).table(), read_table(case_file("coated-sphere.csv")), 'E'),
              6e-3);
  }

  TEST(ReferenceCaseAtOrderTwo, CoatedDisk)
  {
    const auto error = [](const std::string &spacing)
    {
      return relative_error(
        CaseRun("coated-disk", {"Discretization/Order=2", "Discretization/Grid spacing=" + spacing}).table(),
        read_table(case_file("coated-disk.csv")), 'E');
    };
    const double fine = error("0.00625");
    EXPECT_LT(fine, 1e-2);
    EXPECT_NEAR(rate(error("0.0125"), fine), 2, 0.2);
  }
}
