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
                    Case{"active-slab", 0.00625, 5e-5, "EN"}, Case{"soliton", 0.125, 2e-4, "EN"}),
    [](const auto &info)
    {
      std::string name = info.param.name;
      std::replace(name.begin(), name.end(), '-', '_');
      return name;
    });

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
