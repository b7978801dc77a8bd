#pragma once

#include <hime/simulation/simulation.h>

#include "simulation/fit_report.h"

namespace hime::internal
{
  /// The text of summary.json. A later run knows the file as hime's own by its first key.
  std::string summary_as_json(const Summary &summary, unsigned int n_processes,
                              const std::vector<std::string> &material_names, const FitReport &report);
}
