#include <hime/monitor/monitor.h>

#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "simulation/checks/memory_check.h"
#include "simulation/problem/declarations.h"

namespace hime::internal
{
  namespace
  {
    /// For each point.
    template <int dim>
    double bytes_of_monitors(Section &root)
    {
      double bytes = 0;
      for (Section &monitor : root.declare_subsection("Monitors").declare_named_subsections())
      {
        AssertThrow(monitor.name().find_first_of("/\\") == std::string::npos && monitor.name()[0] != '.',
                    monitor.error("the name becomes a file name, so it must hold no slash, and not start with a dot."));
        Declarations::monitor(monitor);
        bytes += choose_plugin(typeid(Monitor<dim>), monitor, "Type").bytes(monitor);
      }
      return bytes;
    }

    bool describes_slab(const Section &body)
    {
      const auto &slots = ParameterFile::slots(body);
      return std::any_of(slots.begin(), slots.end(),
                         [](const ParameterFile::Slot &slot)
                         { return slot.folded_key == "shape" && same_name(slot.entry.value, "slab"); });
    }
  }

  template <int dim>
  Cost affordable_cost(Section &root, const Problem<dim> &problem, const Processes &processes)
  {
    const double bytes = bytes_of_monitors<dim>(root);
    return affordable_cost(problem, bytes, available_memory(processes));
  }

  template <int dim>
  void refuse_crowd_early(const Section &root, std::ostream &progress, const Processes &processes)
  {
    // Bodies that follow each other in the file are often neighbours, so they are kept in runs.
    constexpr std::size_t n_runs = 32, length_of_run = 5, fewest_bodies = 1000;
    const std::size_t     n_bodies = ParameterFile::children(root.subsection("Bodies")).size();
    if (n_bodies < fewest_bodies)
      return;
    progress << "Reading " << n_bodies << " bodies" << std::endl;

    Section             few    = root;
    std::list<Section> &bodies = few.declare_subsection("Bodies").declare_named_subsections();
    std::size_t         place  = 0;
    bodies.remove_if([&](const Section &body)
                     { return place++ % (n_bodies / n_runs) >= length_of_run && !describes_slab(body); });

    std::optional<Problem<dim>> problem;
    try
    {
      problem.emplace(few);
    }
    catch (const Error &)
    {
      // The fault may come from the bodies that were left out. If not, the whole file has it too.
      return;
    }
    const double bytes = bytes_of_monitors<dim>(few);
    refuse_by_sample(*problem, n_bodies, bytes, available_memory(processes));
  }

  template Cost affordable_cost(Section &, const Problem<2> &, const Processes &);
  template Cost affordable_cost(Section &, const Problem<3> &, const Processes &);
  template void refuse_crowd_early<2>(const Section &, std::ostream &, const Processes &);
  template void refuse_crowd_early<3>(const Section &, std::ostream &, const Processes &);
}
