#pragma once

#include <string>
#include <vector>

namespace hime::internal
{
  /// The runs of a sweep: one for each value of an entry, or for each pair of values of two.
  struct SweepPlan
  {
    struct Case
    {
      /// Its folder.
      std::string name;

      /// For each entry: its value in the list, and the "Section/Key=value" that sets it.
      std::vector<std::string> values, assignments;
    };

    /// Each list is "Section/Key=1, 2, 3". Values that hold commas are split by semicolons, or else braces hold the
    /// list within a value, as in "Section/Key={1, 2, 3}, 0". An item may be a range such as "1 to 3 by 0.5".
    explicit SweepPlan(const std::vector<std::string> &lists);

    /// The paths of the entries.
    std::vector<std::string> keys;

    /// The last entry varies fastest.
    std::vector<Case> cases;
  };
}
