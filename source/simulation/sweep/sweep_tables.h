#pragma once

#include "simulation/sweep/sweep_plan.h"

#include <filesystem>

namespace hime::internal
{
  /// Stacks the tables of some monitors, from runs in the subfolders of a sweep, behind a column for each swept entry.
  /// A monitor that has a row for each time also gets a table of the last row of each run, and an emission spectrum one
  /// of the energy under it.
  void gather_tables(const std::filesystem::path &folder, const std::vector<std::string> &keys,
                     const std::vector<SweepPlan::Case> &runs, const std::vector<std::string> &monitors,
                     std::ostream &progress, std::ostream &warnings);
}
