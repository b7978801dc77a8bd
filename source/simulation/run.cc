#include "input/files.h"
#include "base/simd/instruction_set.h"
#include "input/limits.h"
#include "base/parallel/mpi_start.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "output/grid_picture.h"
#include "simulation/checks/memory_check.h"
#include "simulation/checks/output_folder.h"
#include "simulation/reference.h"
#include "simulation/checks/resolution.h"
#include "simulation/run.h"
#include "simulation/stop_signals.h"
#include "simulation/checks/suspect_units.h"

#include <boost/property_tree/json_parser.hpp>

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    auto read_monitors(Section &section, MonitorContext<dim> context, Records *const records)
    {

      std::map<std::string, std::unique_ptr<Monitor<dim>>> monitors;
      for (Section &monitor : section.declare_named_subsections())
      {
        const std::string &name = monitor.name();
        context.record          = records != nullptr ? &(*records)[name] : nullptr;
        monitors.emplace(name, Monitor<dim>::Plugins::create(monitor, "Type", context));
      }
      return monitors;
    }

    std::size_t count_steps(const Entry &entry, const double end_time, const double time_step, const unsigned int order)
    {

      const double count = std::ceil(end_time / time_step - 1e-7);
      AssertThrow(count <= Limits::steps,
                  entry.error("would take ", count, " steps of ", time_step, "; the limit is ", Limits::steps, "."));
      return std::max<std::size_t>(order, static_cast<std::size_t>(count));
    }

    std::string to_json(const Summary &summary, const unsigned int n_processes,
                        const std::vector<std::string> &materials, const FitReport &fits)
    {
      std::string names;
      for (const std::string &name : materials)
        names += (names.empty() ? "\"" : ", \"") + boost::property_tree::json_parser::create_escapes(name) + "\"";
      return concatenate(
        "{\n  \"finished\": ", summary.is_finished ? "true" : "false", ",\n  \"points\": ", summary.points,
        ",\n  \"steps\": ", summary.steps, ",\n  \"time_step\": ", all_digits(summary.time_step),
        ",\n  \"setup_seconds\": ", all_digits(summary.setup_seconds),
        ",\n  \"stepping_seconds\": ", all_digits(summary.stepping_seconds),
        summary.resumed_at ? ",\n  \"resumed_at\": " + all_digits(*summary.resumed_at) : "",
        summary.has_decayed ? concatenate(",\n  \"decayed\": ", std::boolalpha, *summary.has_decayed) : "",
        ",\n  \"processes\": ", n_processes, ",\n  \"materials\": [", names, "],\n  \"fits\": ", fits.to_json(),
        "\n}\n");
    }

  }

  void with_parameters(const std::filesystem::path &file, const std::vector<std::string> &overrides,
                       std::ostream &progress, std::ostream &warnings,
                       const std::function<void(Section &, std::ostream &, std::ostream &)> &work)
  {
    start_mpi();
    const Processes processes(MPI_COMM_WORLD);
    std::ostream    silent(nullptr);
    Section         root;
    try
    {
      processes.together(
        [&]
        {
          root = ParameterFile::read(file, overrides);
          processes.is_first() ? work(root, progress, warnings) : work(root, silent, silent);
        });
    }
    catch (const Error &error)
    {
      // How a table was read, or a number without its unit, may explain the fault.
      ParameterFile::print_notes(root, processes.is_first() ? progress : silent);
      const std::vector<std::string> suspects = find_suspect_units(root);
      throw Error(ParameterFile::located(root, with_place_of_entry(root, error.what())),
                  suspects.empty() ? "" : " " + suspects[0]);
    }
  }

  template <int dim>
  Simulation<dim>::Simulation(Section &root, const Stopwatch &since_reading, std::ostream &progress,
                              std::ostream &warnings, const std::optional<RunOptions> &options, Records *const records)
    : options(options)
    , is_check(!options && records == nullptr)
    , root(root)
    , since_reading(since_reading)
    , progress(progress)
    , warnings(warnings)
    , problem(root, options && options->resumes)
    , fits(problem.material_names, problem.materials)
    , checkpoints(problem.output_directory, processes)
    , coupling(build_grids(root))
    , integrator(coupling, problem.materials, problem.excitation, problem.step_factor)
    , n_steps(
        count_steps(root["End time"], problem.end_time, integrator.fields().time_step, problem.discretization.order))
    , monitors(read_monitors<dim>(
        root.declare_subsection("Monitors"),
        {coupling, problem.end_time, problem.materials, problem.excitation, integrator.fields().time_step, nullptr,
         [this](const std::string &message) { this->warnings << "Warning: " << message << std::endl; }},
        records))
    , coarseness(check_resolution(problem, coupling.grid().mesh(), integrator.fields().time_step,
                                  root.subsection("Discretization")["Grid spacing"]))
    , identity(root, coupling.grid().mesh())
    , summary{coupling.n_points(), 0, integrator.fields().time_step}
  {
    for (const std::string &warning : integrator.warnings())
      warnings << "Warning: " << warning << '\n';
    if (problem.decay_threshold ||
        std::any_of(monitors.begin(), monitors.end(), [](const auto &each) { return each.second->needs_decay(); }))
      decay.emplace(coupling, problem);
    if (problem.decay_threshold && !decay->have_sources_ended())
      warnings << "Warning: " << root["End time"].origin
               << ": a source does not end, so the fields cannot decay before the time limit of " << problem.end_time
               << ".\n";
    progress << summary.points << " points, " << (problem.decay_threshold ? "at most " : "") << n_steps << " steps of "
             << summary.time_step << ", " << name_of(instruction_set()) << " kernels"
             << (processes.count > 1 ? concatenate(", ", processes.count, " processes") : "") << std::endl;
  }

  template <int dim>
  Overset::Coupling<dim> Simulation<dim>::build_grids(Section &section) const
  {
    // The refusals come before the slow part.
    if (options && !options->resumes)
      checkpoints.require_none();
    require_free_folder();
    ParameterFile::print_notes(root, progress);
    const Cost cost = affordable_cost(section, problem);
    count_steps(root["End time"], problem.end_time, problem.end_time / cost.steps, problem.discretization.order);

    ParameterFile::print_warnings(root, warnings);
    for (const std::string &suspect : find_suspect_units(root))
      warnings << "Warning: " << suspect << std::endl;
    if (const auto warning = warning_about(cost, problem))
      warnings << "Warning: " << *warning << std::endl;
    fits.print(progress, warnings);
    progress << "Expecting about " << cost << (problem.decay_threshold ? ", at the time limit" : "") << std::endl;
    return Overset::Coupling<dim>(CompositeGrid<dim>(problem.scene, problem.discretization, processes.communicator));
  }

  template <int dim>
  void Simulation<dim>::require_free_folder() const
  {
    if (processes.is_first())
      (is_check ? require_free_for_check : require_free_for_run)(root, problem.output_directory);
    processes.check();
  }

  template <int dim>
  void Simulation<dim>::warn_of_coarseness() const
  {
    if (coarseness)
      warnings << "Warning: " << *coarseness << std::endl;
  }

  template <int dim>
  void Simulation<dim>::create_folder() const
  {
    std::error_code fault;
    if (processes.is_first())
      std::filesystem::create_directories(problem.output_directory, fault);
    AssertThrow(!fault,
                root["Output directory"].error("cannot create ", problem.output_directory, ": ", fault.message(), "."));
    processes.check();
  }

  template <int dim>
  void Simulation<dim>::write_summary() const
  {
    if (processes.is_first())
      write_text_file(problem.output_directory / "summary.json",
                      to_json(summary, processes.count, problem.material_names, fits));
  }

  template <int dim>
  Summary Simulation<dim>::check() const
  {
    warn_of_coarseness();
    const Summary result = {summary.points, n_steps, summary.time_step, since_reading.seconds()};
    create_folder();
    if (processes.is_first())
    {
      const std::filesystem::path folder = folder_for_checked_fits(problem.output_directory);
      fits.write(folder);
      if (folder != problem.output_directory && !problem.provenance.fits.empty())
        progress << "Wrote the fits into " << (folder / "materials").string() << ", to keep those of the run"
                 << std::endl;
    }
    const std::filesystem::path path = write_grids(coupling, problem.output_directory / "grids");
    progress << "Wrote " << path.string() << std::endl;
    return result;
  }

  template <int dim>
  void Simulation<dim>::open_files()
  {
    if (processes.is_first())
    {
      write_text_file(problem.output_directory / "parameters.prm", ParameterFile::print(root));
      fits.write(problem.output_directory);
    }
    write_summary();
    for (const auto &[name, monitor] : monitors)
      monitor->open(problem.output_directory / name, integrator.fields());
  }

  template <int dim>
  void Simulation<dim>::serialize(Archive &archive)
  {
    Provenance provenance = problem.provenance;
    provenance.serialize(archive);
    AssertThrow(provenance.rules.edition == problem.provenance.rules.edition,
                root["Output directory"].error("another run has written a checkpoint there meanwhile; start again."));
    identity.serialize(archive);
    std::size_t step = integrator.fields().n_steps;
    archive.count("step", step);
    if (archive.is_loading())
    {
      const double time = static_cast<double>(step) * summary.time_step;
      AssertThrow(step <= n_steps, root["End time"].error("lies before the checkpoint at t = ", time, "."));
      summary.resumed_at = time;
      open_files();
    }

    integrator.serialize(archive);
    for (const auto &[name, monitor] : monitors)
      monitor->serialize(archive);
    if (decay)
      decay->serialize(archive);
  }

  template <int dim>
  void Simulation<dim>::start()
  {
    create_folder();
    if (processes.is_first())
      lock.emplace(problem.output_directory);

    // Another run may have written one during the set-up.
    if (options && !options->resumes)
      checkpoints.require_none();
    else if (options)
    {
      if (const auto path = checkpoints.find_newest_whole())
      {
        read_checkpoint(*path, processes, [&](Archive &archive) { serialize(archive); });
        checkpoints.set_aside_newer(*path, warnings);
        progress << "Resuming at t = " << integrator.time() << ", from " << path->string() << std::endl;
        return;
      }
      progress << "There is no checkpoint in " << problem.output_directory.string() << "; starting from the beginning."
               << std::endl;
    }

    open_files();
    for (const auto &[name, monitor] : monitors)
      monitor->observe(integrator.fields());
  }

  template <int dim>
  bool Simulation<dim>::is_checkpoint_due() const
  {
    const std::size_t step = integrator.fields().n_steps;
    if (!options || !problem.checkpoint_interval)
      return false;
    const double per_step = std::min(1., summary.time_step / *problem.checkpoint_interval);
    return has_ended() ||
           std::floor(static_cast<double>(step) * per_step) > std::floor(static_cast<double>(step - 1) * per_step);
  }

  template <int dim>
  bool Simulation<dim>::has_ended() const
  {
    return integrator.fields().n_steps == n_steps || (decay && decay->has_decayed());
  }

  template <int dim>
  void Simulation<dim>::finish()
  {
    const std::string level = concatenate(std::setprecision(2), decay ? decay->level() : 0);
    for (const auto &[name, monitor] : monitors)
    {
      monitor->finish(integrator.fields());
      if (monitor->needs_decay() && !decay->suits_spectra())
        warnings << "Warning: Monitors/" << name << ": the run ended before the fields had died down, at " << level
                 << " of their peak, so the result is not to be trusted."
                 << (problem.decay_threshold ? "\n" : " Try End time = until decayed.\n");
    }

    if (!problem.decay_threshold)
      return;
    summary.has_decayed = decay->has_decayed();
    if (decay->has_decayed())
      progress << "The fields have decayed by t = " << integrator.time() << std::endl;
    else
      warnings
        << "Warning: the fields have not decayed by the time limit of " << problem.end_time << "; they are at " << level
        << " of their peak. A laser, a steady source or a closed box never decays; else raise Decay/Time limit.\n";
  }

  template <int dim>
  void Simulation<dim>::step_to_end(const std::function<bool()> &is_asked_to_stop)
  {
    const Fields &fields = integrator.fields();
    for (ProgressLine line(progress, fields.n_steps, n_steps, problem.end_time); !has_ended();
         line.update(fields.n_steps, problem.decay_threshold ? std::optional(decay->level()) : std::nullopt))
    {
      integrator.advance();
      for (const auto &[name, monitor] : monitors)
        monitor->observe(fields);
      if (decay)
        decay->observe(fields);

      const bool stops = is_asked_to_stop();
      if (stops || is_checkpoint_due())
        checkpoints.write(fields.n_steps, [&](Archive &archive) { serialize(archive); });
      if (stops)
        return;
    }
  }

  template <int dim>
  Summary Simulation<dim>::run()
  {
    std::optional<StopSignals> signals;
    if (options && options->stops_on_signal)
      signals.emplace();
    start();
    warn_of_coarseness();
    summary.setup_seconds = since_reading.seconds();

    DeferredError error;
    error.attempt(
      [&]
      {
        processes.together(
          [&]
          {
            step_to_end([&] { return signals && processes.any(signals->ask_for_stop()); });
            if (has_ended())
              finish();
          });
        summary.is_finished = has_ended();
      });
    summary.steps            = integrator.fields().n_steps;
    summary.stepping_seconds = since_reading.seconds() - summary.setup_seconds;

    // On a full disk the summary fails too, but the first error says more.
    DeferredError second_error;
    second_error.attempt([&] { write_summary(); });
    error.raise();
    second_error.raise();

    if (summary.is_finished)
      progress << "Wrote " << problem.output_directory.string() << std::endl;
    else
      warnings << "Stopped at t = " << integrator.time() << " with a checkpoint; go on with --resume." << std::endl;
    return summary;
  }

  template class Simulation<2>;
  template class Simulation<3>;
}
