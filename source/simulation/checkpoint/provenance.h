#pragma once

#include <hime/base/archive.h>

#include "base/parallel/processes.h"
#include "base/rules.h"
#include "material/linear_medium.h"
#include "simulation/problem/spacings.h"

#include <map>

namespace hime::internal
{
  /// What a run takes from the version of hime that began it, and not from its parameter file. It stands first in a
  /// checkpoint, since a resumed run needs it to build its materials and grids.
  struct Provenance
  {
    /// That of the newest whole checkpoint in a folder. Without one, it is that of a new run.
    static Provenance of_run_in(const std::filesystem::path &folder, const Processes &processes);

    void serialize(Archive &archive);

    Rules rules = Rules();

    /// The poles that were fitted to optical constants, by the folded name of the material. With them at hand, later
    /// versions are free to fit in another way.
    std::map<std::string, LinearMedium> fits = {};

    /// Those that were chosen for a tolerance. They depend on the end time, which a resumed run may change.
    std::optional<Spacings> spacings = std::nullopt;
  };
}
