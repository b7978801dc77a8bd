#include "simulation/run.h"

namespace hime
{
  using namespace internal;

  Summary run(const std::filesystem::path &file, const std::vector<std::string> &overrides, std::ostream &progress,
              std::ostream &warnings)
  {
    const Stopwatch stopwatch;
    Section         root = read_parameters(file, overrides);
    return declare_top_level(root) == 2 ? Simulation<2>(root, stopwatch, progress, warnings).run()
                                        : Simulation<3>(root, stopwatch, progress, warnings).run();
  }

  Summary check(const std::filesystem::path &file, const std::vector<std::string> &overrides, std::ostream &progress,
                std::ostream &warnings)
  {
    const Stopwatch stopwatch;
    Section         root = read_parameters(file, overrides);
    return declare_top_level(root) == 2 ? Simulation<2>(root, stopwatch, progress, warnings).check()
                                        : Simulation<3>(root, stopwatch, progress, warnings).check();
  }

  const char *version()
  {
    return HIME_VERSION;
  }
}
