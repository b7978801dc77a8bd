#include "base/parallel/mpi_start.h"
#include "simulation/checks/memory_check.h"
#include "simulation/run.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    /// Sets a file up, and returns `use(simulation)`.
    template <typename Function>
    Summary with_simulation(const std::filesystem::path &file, const std::vector<std::string> &overrides,
                            std::ostream &progress, std::ostream &warnings, const std::optional<RunOptions> &options,
                            const Function &use)
    {
      Summary summary;
      start_mpi();
      const Stopwatch stopwatch;
      with_parameters(file, overrides, progress, warnings,
                      [&](Section &root, std::ostream &own_progress, std::ostream &own_warnings)
                      {
                        const bool is_2d = read_top_level(root) == 2;
                        (is_2d ? refuse_crowd_early<2> : refuse_crowd_early<3>)(root, own_progress);
                        summary = is_2d ? use(Simulation<2>(root, stopwatch, own_progress, own_warnings, options))
                                        : use(Simulation<3>(root, stopwatch, own_progress, own_warnings, options));
                      });
      return summary;
    }
  }

  Summary run(const std::filesystem::path &file, const std::vector<std::string> &overrides, std::ostream &progress,
              std::ostream &warnings, const RunOptions &options)
  {
    return with_simulation(file, overrides, progress, warnings, options,
                           [](auto &&simulation) { return simulation.run(); });
  }

  Summary check(const std::filesystem::path &file, const std::vector<std::string> &overrides, std::ostream &progress,
                std::ostream &warnings)
  {
    return with_simulation(file, overrides, progress, warnings, std::nullopt,
                           [](auto &&simulation) { return simulation.check(); });
  }

  const char *version()
  {
    return HIME_VERSION;
  }
}
