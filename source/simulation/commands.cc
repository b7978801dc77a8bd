#include "base/parallel/mpi_start.h"
#include "simulation/checks/memory_check.h"
#include "simulation/run.h"
#include "simulation/with_parameters.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    /// Sets a file up, and returns `use(run)`.
    template <typename Function>
    Summary with_run(const std::filesystem::path &file, const std::vector<std::string> &overrides,
                     std::ostream &progress, std::ostream &warnings, const Purpose &purpose, const Function &use)
    {
      Summary summary;
      start_mpi();
      const Stopwatch stopwatch;
      with_parameters(
        file, overrides, progress, warnings,
        [&](Section &root, std::ostream &own_progress, std::ostream &own_warnings)
        {
          const Surroundings surroundings = {Processes(MPI_COMM_WORLD), stopwatch, own_progress, own_warnings};
          const bool         is_2d        = read_top_level(root) == 2;
          (is_2d ? refuse_crowd_early<2> : refuse_crowd_early<3>)(root, own_progress, surroundings.processes);
          summary = is_2d ? use(Run<2>(root, surroundings, purpose)) : use(Run<3>(root, surroundings, purpose));
        });
      return summary;
    }
  }

  Summary run(const std::filesystem::path &file, const std::vector<std::string> &overrides, std::ostream &progress,
              std::ostream &warnings, const RunOptions &options)
  {
    return with_run(file, overrides, progress, warnings, options, [](auto &&set_up) { return set_up.complete(); });
  }

  Summary check(const std::filesystem::path &file, const std::vector<std::string> &overrides, std::ostream &progress,
                std::ostream &warnings)
  {
    return with_run(file, overrides, progress, warnings, Check(), [](auto &&set_up) { return set_up.check(); });
  }

  const char *version()
  {
    return HIME_VERSION;
  }
}
