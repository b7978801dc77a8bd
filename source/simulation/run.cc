#include "base/simd/instruction_set.h"
#include "geometry/angles.h"
#include "input/files.h"
#include "input/limits.h"
#include "input/parameters/parameter_file.h"
#include "input/subjects.h"
#include "input/text.h"
#include "material/atom_forces.h"
#include "output/grid_picture.h"
#include "scheme/start/initial_fields.h"
#include "scheme/start/time_step.h"
#include "simulation/checks/contacts.h"
#include "simulation/checks/memory_check.h"
#include "simulation/checks/output_folder.h"
#include "simulation/checks/resolution.h"
#include "simulation/checks/suspect_units.h"
#include "simulation/problem/mirror_planes.h"
#include "simulation/problem/tolerance.h"
#include "simulation/run.h"
#include "simulation/summary_file.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    auto read_monitors(Section &section, MonitorContext<dim> context, const Purpose &purpose)
    {
      const Study *const study = std::get_if<Study>(&purpose);

      std::map<std::string, std::unique_ptr<Monitor<dim>>> monitors;
      for (Section &monitor : section.declare_named_subsections())
      {
        const std::string &name = monitor.name();
        context.record          = study != nullptr ? &(*study->records)[name] : nullptr;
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

    template <int dim>
    Integrator<dim> make_integrator(const Overset::Coupling<dim> &coupling, const Problem<dim> &problem)
    {
      try
      {
        return Integrator<dim>(coupling, problem.materials, problem.excitation, problem.step_factor);
      }
      catch (const TooStiff &fault)
      {
        throw TooStiff(Subjects::materials / problem.material_names[fault.material], fault.material, fault.step);
      }
    }
  }

  template <int dim>
  Run<dim>::Run(Section &root, const Surroundings &surroundings, const Purpose &purpose,
                const Additions<dim> *const additions)
    : processes(surroundings.processes)
    , since_reading(surroundings.since_reading)
    , progress(surroundings.progress)
    , warnings(surroundings.warnings)
    , root(root)
    , purpose(purpose)
    , options(std::get_if<RunOptions>(&this->purpose))
    , problem(read_problem(root, additions))
    , fits(problem.material_names, problem.materials)
    , checkpoints(problem.output_directory, processes)
    , integrator(make_integrator(build_grids(root), problem))
    , n_steps(
        count_steps(root["End time"], problem.end_time, integrator.fields().time_step, problem.discretization.order))
    , monitors(read_monitors<dim>(
        root.declare_subsection("Monitors"),
        {integrator.coupling(), problem.end_time, integrator.setting()->materials, problem.excitation,
         integrator.fields().time_step, nullptr,
         [this](const std::string &message) { warnings << "Warning: " << message << std::endl; }, integrator.setting()},
        purpose))
    , serialize_driver(additions != nullptr ? additions->serialize : nullptr)
    , coarseness(
        check_resolution(problem, *integrator.setting(), integrator.fields().time_step,
                         root.subsection("Discretization")[problem.provenance.spacings ? "Tolerance" : "Grid spacing"]))
    , summary{integrator.coupling().n_points(), 0, integrator.fields().time_step}
  {
    if (options != nullptr)
      identity.emplace(root, integrator.setting()->mesh);
    for (const std::string &warning : integrator.warnings())
      warnings << "Warning: " << warning << '\n';
    if (const auto &bare = integrator.setting()->bare; bare && bare->passband && bare->passband->delay > 0)
      progress << "The waves near the frequency " << bare->passband->cutoff / full_turn
               << " would graze the slabs, so the pulse is sent without them, and later by " << bare->passband->delay
               << std::endl;
    if (const auto note = note_on_overlaps(problem.scene, integrator.setting()->mesh.regions))
      progress << *note << std::endl;
    if (const auto warning = check_corners(problem, *integrator.setting()))
      warnings << "Warning: " << *warning << '\n';
    if (problem.excitation.sources.empty() && !has_initial_fields(problem.excitation.initial_values) &&
        !has_noise(integrator.setting()->mesh.regions.materials, problem.materials))
      warnings << "Warning: " << Subjects::sources
               << ": there is no source, and no initial value, so the fields stay zero.\n";
    if (problem.decay_threshold ||
        std::any_of(monitors.begin(), monitors.end(), [](const auto &each) { return each.second->needs_decay(); }))
      decay.emplace(*integrator.setting(), problem);

    // A driver may change the fields at any time, and the runs of a study must all be equally long.
    if (additions == nullptr && options != nullptr && TailWatch<dim>::suits(problem, monitors))
      tails.emplace(*integrator.setting(), problem, monitors, summary.time_step);
    if (problem.decay_threshold && !decay->have_sources_ended())
      warnings << "Warning: " << root["End time"].origin
               << ": a source does not end, so the fields cannot decay before the time limit of " << problem.end_time
               << ".\n";
    progress << summary.points << " points, " << (problem.decay_threshold ? "at most " : "") << n_steps << " steps of "
             << summary.time_step << ", " << name_of(instruction_set()) << " kernels"
             << (processes.count > 1 ? concatenate(", ", processes.count, " processes") : "") << std::endl;
  }

  template <int dim>
  Problem<dim> Run<dim>::read_problem(Section &section, const Additions<dim> *const additions) const
  {
    Provenance provenance;
    if (const Study *const study = std::get_if<Study>(&purpose))
      provenance = study->provenance;
    else if (options != nullptr && options->resumes)
      provenance = Provenance::of_run_in(read_output_directory(section), processes);
    Problem<dim> result(section, provenance, additions != nullptr ? *additions : Additions<dim>());

    if (additions == nullptr && !result.has_foreign_monitor)
      result.discretization.mirrors = find_mirror_planes(result);
    else if (result.named_planes && !result.named_planes->empty())
      progress << "The whole domain is stepped, since a driver or a plugin reads the fields" << std::endl;
    return result;
  }

  template <int dim>
  Overset::Coupling<dim> Run<dim>::build_grids(Section &section) const
  {
    // The refusals come before the slow part.
    if (options != nullptr && !options->resumes)
      checkpoints.require_none();
    if (processes.is_first())
      (std::holds_alternative<Check>(purpose) ? require_free_for_check
                                              : require_free_for_run)(root, problem.output_directory);
    processes.check();
    ParameterFile::print_notes(root, progress);
    const Cost cost = affordable_cost(section, problem, processes);
    count_steps(root["End time"], problem.end_time, problem.end_time / cost.steps, problem.discretization.order);

    ParameterFile::print_warnings(root, warnings);
    for (const std::string &suspect : find_suspect_units(root))
      warnings << "Warning: " << suspect << std::endl;
    if (const auto warning = warning_about(cost, problem))
      warnings << "Warning: " << *warning << std::endl;
    fits.print(progress, warnings);
    if (!problem.discretization.mirrors.empty())
      progress << describe(problem.discretization.mirrors) << std::endl;
    if (problem.provenance.spacings)
      progress << describe_spacings(problem) << std::endl;
    progress << "Expecting about " << cost << (problem.decay_threshold ? ", at the time limit" : "") << std::endl;
    return Overset::Coupling<dim>(CompositeGrid<dim>(problem.scene, problem.discretization, processes.communicator));
  }

  template <int dim>
  void Run<dim>::create_folder() const
  {
    std::error_code fault;
    if (processes.is_first())
      std::filesystem::create_directories(problem.output_directory, fault);
    AssertThrow(!fault,
                root["Output directory"].error("cannot create ", problem.output_directory, ": ", fault.message(), "."));
    processes.check();
  }

  template <int dim>
  void Run<dim>::write_summary() const
  {
    if (processes.is_first())
      write_text_file(problem.output_directory / "summary.json",
                      summary_as_json(summary, processes.count, problem.material_names, fits));
  }

  template <int dim>
  Summary Run<dim>::check() const
  {
    if (coarseness)
      warnings << "Warning: " << *coarseness << std::endl;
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
    const std::filesystem::path path = write_grids(integrator.coupling(), problem.output_directory / "grids");
    progress << "Wrote " << path.string() << std::endl;
    return result;
  }

  template <int dim>
  void Run<dim>::open_files()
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
  void Run<dim>::serialize(Archive &archive)
  {
    Provenance provenance = problem.provenance;
    provenance.serialize(archive);
    AssertThrow(provenance.rules.edition == problem.provenance.rules.edition,
                root["Output directory"].error("another run has written a checkpoint there meanwhile; start again."));
    identity.value().serialize(archive);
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
    if (tails)
      tails->serialize(archive);
    if (serialize_driver)
      serialize_driver(archive);
  }

  template <int dim>
  bool Run<dim>::resume()
  {
    const auto path = checkpoints.find_newest_whole();
    if (!path)
    {
      progress << "There is no checkpoint in " << problem.output_directory.string() << "; starting from the beginning."
               << std::endl;
      return false;
    }
    read_checkpoint(*path, processes, [&](Archive &archive) { serialize(archive); });
    checkpoints.set_aside_newer(*path, warnings);
    progress << "Resuming at t = " << integrator.time() << ", from " << path->string() << std::endl;
    return true;
  }

  template <int dim>
  void Run<dim>::start()
  {
    if (options != nullptr && options->stops_on_signal)
      signals.emplace();
    create_folder();
    if (processes.is_first())
      lock.emplace(problem.output_directory);

    // Another run may have written one during the set-up.
    if (options != nullptr && !options->resumes)
      checkpoints.require_none();
    if (options == nullptr || !options->resumes || !resume())
    {
      open_files();
      for (const auto &[name, monitor] : monitors)
        monitor->observe(integrator.fields());
    }

    if (coarseness)
      warnings << "Warning: " << *coarseness << std::endl;
    summary.setup_seconds = since_reading.seconds();
  }

  template <int dim>
  bool Run<dim>::has_passed_checkpoint_time() const
  {
    const std::size_t step = integrator.fields().n_steps;
    if (options == nullptr || !problem.checkpoint_interval)
      return false;
    const double per_step = std::min(1., summary.time_step / *problem.checkpoint_interval);
    return std::floor(static_cast<double>(step) * per_step) > std::floor(static_cast<double>(step - 1) * per_step);
  }

  template <int dim>
  bool Run<dim>::has_ended() const
  {
    return integrator.fields().n_steps == n_steps || (decay && decay->has_decayed()) || has_summed_tails();
  }

  template <int dim>
  void Run<dim>::finish_monitors()
  {
    const std::string level = concatenate(std::setprecision(2), decay ? decay->level() : 0);
    for (const auto &[name, monitor] : monitors)
    {
      monitor->finish(integrator.fields());
      if (monitor->needs_decay() && !decay->suits_spectra() && !has_summed_tails())
        warnings << "Warning: Monitors/" << name << ": the run ended before the fields had died down, at " << level
                 << " of their peak, so the result is not to be trusted."
                 << (problem.decay_threshold ? "\n" : " Try End time = until decayed.\n");
    }

    if (const auto finding = tails ? check_lingering(problem, tails->lingering_times()) : std::nullopt)
      warnings << "Warning: " << *finding << std::endl;

    if (!problem.decay_threshold)
      return;
    summary.has_decayed = decay->has_decayed() || has_summed_tails();
    if (has_summed_tails())
      progress << "By t = " << integrator.time()
               << " only a few modes rang, and the rest of their decay has been summed" << std::endl;
    else if (decay->has_decayed())
      progress << "The fields have decayed by t = " << integrator.time() << std::endl;
    else
      warnings
        << "Warning: the fields have not decayed by the time limit of " << problem.end_time << "; they are at " << level
        << " of their peak. A laser, a steady source or a closed box never decays; else raise Decay/Time limit.\n";
  }

  template <int dim>
  void Run<dim>::write_checkpoint()
  {
    checkpoints.write(integrator.fields().n_steps, [&](Archive &archive) { serialize(archive); });
    is_checkpoint_due = false;
  }

  template <int dim>
  void Run<dim>::write_due_checkpoint()
  {
    if (is_checkpoint_due)
      write_checkpoint();
  }

  template <int dim>
  void Run<dim>::advance()
  {
    Assert(!is_over() && !is_checkpoint_due, dealii::ExcInternalError());
    integrator.advance();
    for (const auto &[name, monitor] : monitors)
      monitor->observe(integrator.fields());
    if (decay)
      decay->observe(integrator.fields());
    if (tails)
      tails->observe(integrator.fields());

    is_stopped        = signals && processes.any(signals->ask_for_stop());
    is_checkpoint_due = is_stopped || has_passed_checkpoint_time();
    has_stepped       = true;
  }

  template <int dim>
  Summary Run<dim>::finish()
  {
    // The end gets a checkpoint too, unless the run was resumed there.
    if (is_checkpoint_due || (has_stepped && options != nullptr && problem.checkpoint_interval))
      write_checkpoint();
    if (has_ended() || !is_stopped)
    {
      finish_monitors();
      processes.check();
      summary.is_finished = true;
    }
    write_final_summary();

    if (summary.is_finished)
      progress << "Wrote " << problem.output_directory.string() << std::endl;
    else
      warnings << "Stopped at t = " << integrator.time() << " with a checkpoint; go on with --resume." << std::endl;
    signals.reset();
    lock.reset();
    return summary;
  }

  template <int dim>
  void Run<dim>::write_final_summary()
  {
    summary.steps            = integrator.fields().n_steps;
    summary.stepping_seconds = since_reading.seconds() - summary.setup_seconds;
    write_summary();
  }

  template <int dim>
  Summary Run<dim>::complete()
  {
    start();
    try
    {
      processes.together(
        [&]
        {
          const Fields &fields = integrator.fields();
          for (ProgressLine line(progress, fields.n_steps, n_steps, problem.end_time); !is_over();
               line.update(fields.n_steps, problem.decay_threshold ? std::optional(decay->level()) : std::nullopt))
          {
            write_due_checkpoint();
            advance();
          }
        });
      processes.together([&] { finish(); });
    }
    catch (const std::exception &)
    {
      // On a full disk the summary fails too, but the first error says more.
      DeferredError().attempt([&] { write_final_summary(); });
      throw;
    }
    return summary;
  }

  template class Run<2>;
  template class Run<3>;
}
