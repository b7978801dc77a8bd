#include "input/parameters/parameter_file.h"
#include "simulation/checks/cost.h"
#include "simulation/problem/mirror_planes.h"
#include "support/support.h"

namespace hime::test
{
  TEST(Cost, IsCloseToWhatARunTakes)
  {
    for (const std::string name : {"coated-disk", "active-slab", "coated-sphere"})
    {
      Section    root     = internal::ParameterFile::read(case_file(name + ".prm"), {"End time=0.2"});
      const auto estimate = [&](auto problem)
      {
        problem.discretization.mirrors = internal::find_mirror_planes(problem);
        return internal::estimate_cost(problem, problem.discretization.spacing, 0);
      };
      const internal::Cost cost    = internal::read_top_level(root) == 2 ? estimate(internal::Problem<2>(root))
                                                                         : estimate(internal::Problem<3>(root));
      const Summary        summary = CaseRun(name, {"End time=0.2"}).summary;
      EXPECT_NEAR(cost.points / summary.points, 1, 0.2) << name;
      EXPECT_NEAR(cost.steps / summary.steps, 1, 0.25) << name;
    }
  }

  TEST(Cost, ARunThatCannotFitIsToldASpacingThatWould)
  {
    Section root = internal::ParameterFile::read(case_file("coated-sphere.prm"), {"Discretization/Grid spacing=0.001"});
    internal::read_top_level(root);
    const internal::Problem<3> problem(root);

    const std::string error = error_of([&] { internal::affordable_cost(problem, 0, 4e9); });
    EXPECT_CONTAINS(error, "4 GB is free. A spacing of ");
    const double spacing = std::stod(error.substr(error.rfind("of ") + 3));
    EXPECT_LT(internal::estimate_cost(problem, spacing, 0).bytes, 4e9);
    EXPECT_GT(internal::estimate_cost(problem, 0.8 * spacing, 0).bytes, 4e9);
    EXPECT_CONTAINS(error_of([&] { internal::affordable_cost(problem, 0, 1e6); }), "No spacing would fit");
  }
}
