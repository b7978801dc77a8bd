#include <hime/base/instruction_set.h>
#include <hime/monitor/monitor.h>
#include <hime/scheme/integrator.h>
#include <hime/simulation/simulation.h>

#include "base/text.h"
#include "simulation/cost.h"
#include "simulation/progress.h"

#include <boost/property_tree/json_parser.hpp>

namespace hime
{
  using namespace internal;

  namespace
  {
    template <int dim>
    using NamedMonitors = std::vector<std::pair<std::string, std::unique_ptr<Monitor<dim>>>>;

    template <int dim>
    NamedMonitors<dim> read_monitors(Section &section, const MonitorContext<dim> &context)
    {
      constexpr std::size_t longest_name = 200;

      NamedMonitors<dim> monitors;
      for (Section &monitor : section.declare_named_subsections())
      {
        const std::string &name = monitor.name();
        AssertThrow(name.find_first_of("/\\") == std::string::npos && name[0] != '.' && name.size() <= longest_name,
                    monitor.error("the name becomes a file name, so it must be short, hold no slash, and not start "
                                  "with a dot."));
        monitors.emplace_back(name, Monitor<dim>::Plugins::create(monitor, "Type", context));
      }
      return monitors;
    }

    /// For each point of the grids. It also declares the monitors.
    template <int dim>
    double bytes_of_monitors(Section &section)
    {
      double bytes = 0;
      for (Section &monitor : section.declare_named_subsections())
      {
        monitor.declare("Type", "The kind of monitor.");
        bytes += Monitor<dim>::Plugins::bytes_for_each_point(monitor, "Type");
      }
      return bytes;
    }

    std::size_t count_steps(const Entry &end_time, const double time_step, const unsigned int order)
    {
      constexpr double most_steps = 1e12;
      const double     count      = std::ceil(end_time.number() / time_step - 1e-7);
      AssertThrow(count <= most_steps, end_time.error("would take ", count, " steps of ", time_step, "."));
      return std::max<std::size_t>(order, static_cast<std::size_t>(count));
    }

    std::string to_json(const Summary &summary, const bool is_finished, const std::vector<std::string> &materials)
    {
      std::string names;
      for (const std::string &name : materials)
        names += (names.empty() ? "\"" : ", \"") + boost::property_tree::json_parser::create_escapes(name) + "\"";
      return concatenate("{\n  \"finished\": ", is_finished ? "true" : "false", ",\n  \"points\": ", summary.points,
                         ",\n  \"steps\": ", summary.steps, ",\n  \"time_step\": ", all_digits(summary.time_step),
                         ",\n  \"setup_seconds\": ", all_digits(summary.setup_seconds),
                         ",\n  \"stepping_seconds\": ", all_digits(summary.stepping_seconds), ",\n  \"materials\": [",
                         names, "]\n}\n");
    }

    void create_folder(const Entry &entry)
    {
      std::error_code fault;
      std::filesystem::create_directories(entry.value, fault);
      AssertThrow(!fault, entry.error("cannot create \"", entry.value, "\": ", fault.message(), "."));
    }

    template <int dim>
    Summary simulate(Section &root, const Stopwatch &since_reading, std::ostream &progress, std::ostream &warnings)
    {
      const Problem<dim> problem(root);
      const Cost         cost =
        affordable_cost(problem, bytes_of_monitors<dim>(root.declare_subsection("Monitors")), available_memory());
      progress << "Expecting about " << cost << std::endl;
      const CompositeGrid<dim>     grid(problem.scene, problem.discretization, MPI_COMM_WORLD);
      const Overset::Coupling<dim> coupling(grid);
      const auto      monitors = read_monitors<dim>(root.declare_subsection("Monitors"), {coupling, problem.end_time});
      Integrator<dim> integrator(coupling, problem.materials, problem.excitation, problem.step_factor);

      const Fields     &fields  = integrator.fields();
      const std::size_t n_steps = count_steps(root["End time"], fields.time_step, problem.discretization.order);
      Summary           summary = {coupling.n_points(), 0, fields.time_step};
      for (const std::string &warning : integrator.warnings())
        warnings << "Warning: " << warning << '\n';
      progress << summary.points << " points, " << n_steps << " steps of " << summary.time_step << ", "
               << name_of(instruction_set()) << " kernels" << std::endl;

      const std::filesystem::path &folder        = problem.output_directory;
      const auto                   write_summary = [&](const bool is_finished)
      { write_text_file(folder / "summary.json", to_json(summary, is_finished, problem.material_names)); };
      create_folder(root["Output directory"]);
      write_text_file(folder / "parameters.prm", root.print());
      write_summary(false);
      for (const auto &[name, monitor] : monitors)
      {
        monitor->open(folder / name, fields);
        monitor->observe(fields);
      }
      summary.setup_seconds = since_reading.seconds();

      const auto finish = [&](const bool is_finished)
      {
        summary.steps            = fields.n_steps;
        summary.stepping_seconds = since_reading.seconds() - summary.setup_seconds;
        write_summary(is_finished);
      };
      try
      {
        for (ProgressLine line(progress, n_steps, problem.end_time); fields.n_steps < n_steps;
             line.update(fields.n_steps))
        {
          integrator.advance();
          for (const auto &[name, monitor] : monitors)
            monitor->observe(fields);
        }
      }
      catch (const Error &)
      {
        finish(false);
        throw;
      }
      finish(true);
      progress << "Wrote " << folder.string() << std::endl;
      return summary;
    }
  }

  Summary run(const std::filesystem::path &file, const std::vector<std::string> &overrides, std::ostream &progress,
              std::ostream &warnings)
  {
    const Stopwatch stopwatch;
    Section         root = Section::read(file);
    for (const std::string &assignment : overrides)
      root.set(assignment);
    return declare_top_level(root) == 2 ? simulate<2>(root, stopwatch, progress, warnings)
                                        : simulate<3>(root, stopwatch, progress, warnings);
  }

  const char *version()
  {
    return HIME_VERSION;
  }
}
