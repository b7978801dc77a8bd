#include <hime/base/instruction_set.h>

#include "base/text.h"
#include "monitor/grid_picture.h"
#include "simulation/run.h"

#include <boost/property_tree/json_parser.hpp>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    Overset::Coupling<dim> build_grids(Section &root, const Problem<dim> &problem, std::ostream &progress)
    {
      const Cost cost = affordable_cost(root, problem);
      progress << "Expecting about " << cost << std::endl;
      return Overset::Coupling<dim>(CompositeGrid<dim>(problem.scene, problem.discretization, MPI_COMM_WORLD));
    }

    template <int dim>
    auto read_monitors(Section &section, MonitorContext<dim> context, Records *const records)
    {
      constexpr std::size_t longest_name = 200;

      std::vector<std::pair<std::string, std::unique_ptr<Monitor<dim>>>> monitors;
      for (Section &monitor : section.declare_named_subsections())
      {
        const std::string &name = monitor.name();
        AssertThrow(name.find_first_of("/\\") == std::string::npos && name[0] != '.' && name.size() <= longest_name,
                    monitor.error("the name becomes a file name, so it must be short, hold no slash, and not start "
                                  "with a dot."));
        context.record = records != nullptr ? &(*records)[name] : nullptr;
        monitors.emplace_back(name, Monitor<dim>::Plugins::create(monitor, "Type", context));
      }
      return monitors;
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

  }

  Section read_parameters(const std::filesystem::path &file, const std::vector<std::string> &overrides)
  {
    Section root = Section::read(file);
    for (const std::string &assignment : overrides)
      root.set(assignment);
    return root;
  }

  template <int dim>
  Cost affordable_cost(Section &root, const Problem<dim> &problem)
  {
    double bytes = 0;
    for (Section &monitor : root.declare_subsection("Monitors").declare_named_subsections())
    {
      monitor.declare("Type", "The kind of monitor.");
      bytes += Monitor<dim>::Plugins::bytes_for_each_point(monitor, "Type");
    }
    return affordable_cost(problem, bytes, available_memory());
  }

  template <int dim>
  Simulation<dim>::Simulation(Section &root, const Stopwatch &since_reading, std::ostream &progress,
                              std::ostream &warnings, Records *const records)
    : root(root)
    , since_reading(since_reading)
    , progress(progress)
    , problem(root)
    , coupling(build_grids(root, problem, progress))
    , monitors(read_monitors<dim>(root.declare_subsection("Monitors"),
                                  {coupling, problem.end_time, problem.materials, problem.excitation}, records))
    , integrator(coupling, problem.materials, problem.excitation, problem.step_factor)
    , n_steps(count_steps(root["End time"], integrator.fields().time_step, problem.discretization.order))
    , summary{coupling.n_points(), 0, integrator.fields().time_step}
  {
    for (const std::string &warning : integrator.warnings())
      warnings << "Warning: " << warning << '\n';
    progress << summary.points << " points, " << n_steps << " steps of " << summary.time_step << ", "
             << name_of(instruction_set()) << " kernels" << std::endl;
  }

  template <int dim>
  void Simulation<dim>::create_folder() const
  {
    std::error_code fault;
    std::filesystem::create_directories(problem.output_directory, fault);
    AssertThrow(!fault,
                root["Output directory"].error("cannot create ", problem.output_directory, ": ", fault.message(), "."));
  }

  template <int dim>
  void Simulation<dim>::write_summary(const bool is_finished) const
  {
    write_text_file(problem.output_directory / "summary.json", to_json(summary, is_finished, problem.material_names));
  }

  template <int dim>
  Summary Simulation<dim>::check() const
  {
    const std::filesystem::path path   = problem.output_directory / "grids.vtu";
    const Summary               result = {summary.points, n_steps, summary.time_step, since_reading.seconds()};
    create_folder();
    write_grids(coupling, path);
    progress << "Wrote " << path.string() << std::endl;
    return result;
  }

  template <int dim>
  Summary Simulation<dim>::run()
  {
    const Fields                &fields = integrator.fields();
    const std::filesystem::path &folder = problem.output_directory;

    create_folder();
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

  template Cost affordable_cost(Section &, const Problem<2> &);
  template Cost affordable_cost(Section &, const Problem<3> &);
  template class Simulation<2>;
  template class Simulation<3>;
}
