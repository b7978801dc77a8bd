#include "input/parameters/parameter_file.h"
#include "input/subjects.h"
#include "input/text.h"
#include "simulation/run.h"
#include "simulation/sweep/sweep.h"
#include "simulation/sweep/sweep_tables.h"
#include "simulation/with_parameters.h"

#include <boost/algorithm/string/join.hpp>

#include <fstream>

namespace hime::internal
{
  namespace
  {
    /// The first marks the folder as that of a sweep. A run gets the second once it has finished.
    constexpr const char *mark_of_sweep = "sweep.txt", *mark_of_run = "finished.txt";

    /// A run is stopped by a signal.
    enum class Outcome
    {
      stopped,
      finished,
      had_finished,
      failed
    };

    class SweepRunner
    {
    public:
      /// Throws if the first run could not be read, and touches no file.
      SweepRunner(const Section &given, const std::vector<std::string> &lists, const bool resumes)
        : given(given)
        , plan(lists)
        , resumes(resumes)
        , all(MPI_COMM_WORLD)
        , n_groups(std::min<std::size_t>(all.count, plan.cases.size()))
        , group(all, all.rank % n_groups)
      {
        Section      root = with_values_of(plan.cases[0]);
        std::ostream silent(nullptr);
        explaining_errors(root, silent,
                          [&]
                          {
                            folder = (read_top_level(root) == 2 ? Problem<2>(root).output_directory
                                                                : Problem<3>(root).output_directory) /
                                     "sweep";
                          });
        for (const Section &monitor : ParameterFile::children(root.subsection("Monitors")))
          monitors.push_back(monitor.name());

        if (all.is_first())
          AssertThrow(names_in(folder).empty() || exists(folder / mark_of_sweep),
                      Fault(Subjects::output_directory, folder,
                            " holds files that no sweep has written. Choose another directory, or move them."));
        for (const SweepPlan::Case &each : plan.cases)
          if (!resumes)
            CheckpointFolder(folder / each.name, all).require_none();
        all.check();
      }

      /// Each group of processes prints for itself.
      bool run(const std::vector<std::string> &lists, std::ostream &progress, std::ostream &warnings)
      {
        if (all.is_first())
        {
          create_directories(folder);
          lock.emplace(folder);
          write_text_file(folder / mark_of_sweep, boost::join(lists, "\n") + "\n");
          progress << plan.cases.size() << " runs, " << n_groups << " at a time" << std::endl;
        }
        all.check();

        // These hold a 1 for each such run.
        std::vector<double> has_finished(plan.cases.size()), has_failed(plan.cases.size());
        std::ostream        silent(nullptr);
        const bool          prints = group.processes.is_first();
        for (std::size_t c = all.rank % n_groups; c < plan.cases.size(); c += n_groups)
        {
          const Outcome outcome = attempt(plan.cases[c], prints ? progress : silent, prints ? warnings : silent);
          if (outcome == Outcome::stopped)
            break;
          (outcome == Outcome::failed ? has_failed : has_finished)[c] = 1;
        }
        all.max(has_finished.data(), has_finished.size());
        all.max(has_failed.data(), has_failed.size());

        std::vector<SweepPlan::Case> finished;
        for (std::size_t c = 0; c < plan.cases.size(); ++c)
          if (has_finished[c] > 0 && has_failed[c] == 0)
            finished.push_back(plan.cases[c]);
        if (all.is_first() && !finished.empty())
        {
          // The units for a plot come from there.
          write_text_file(folder / "parameters.prm", read_text_file(folder / finished[0].name / "parameters.prm"));
          gather_tables(folder, plan.keys, finished, monitors, progress, warnings);
        }
        const auto n_failed = std::count(has_failed.begin(), has_failed.end(), 1);
        AssertThrow(n_failed == 0,
                    Error(std::to_string(n_failed), " of ", plan.cases.size(), " runs failed, for the reasons above."));
        return finished.size() == plan.cases.size();
      }

    private:
      Section with_values_of(const SweepPlan::Case &each) const
      {
        Section root = given;
        for (const std::string &assignment : each.assignments)
          ParameterFile::set(root, assignment);
        return root;
      }

      Outcome attempt(const SweepPlan::Case &each, std::ostream &progress, std::ostream &warnings) const
      {
        const std::string  title = boost::join(each.assignments, ", ");
        std::ostringstream its_progress, its_warnings;
        Outcome            outcome = Outcome::failed;
        try
        {
          Section root = with_values_of(each);
          explaining_errors(
            root, its_progress,
            [&] { group.together([&] { outcome = complete(root, folder / each.name, its_progress, its_warnings); }); });
        }
        catch (const std::exception &error)
        {
          outcome = Outcome::failed;
          its_warnings << "Failed: " << error.what() << '\n';
        }

        std::istringstream lines(its_warnings.str());
        for (std::string line; std::getline(lines, line);)
          warnings << concatenate(title, ": ", line, '\n') << std::flush;
        if (outcome == Outcome::finished || outcome == Outcome::had_finished)
          progress << concatenate(title, outcome == Outcome::finished ? ": finished\n" : ": had finished\n")
                   << std::flush;
        return outcome;
      }

      Outcome complete(Section &root, const std::filesystem::path &own, std::ostream &progress,
                       std::ostream &warnings) const
      {
        const Processes  &processes = group.processes;
        const Stopwatch   stopwatch;
        const std::string entries = ParameterFile::print(root);
        ParameterFile::set(root, "Output directory=" + own.string());

        std::ostringstream marked;
        if (processes.is_first())
          marked << std::ifstream(own / mark_of_run).rdbuf();
        if (processes.any(resumes && marked.str() == entries))
          return Outcome::had_finished;
        if (processes.is_first() && exists(own / mark_of_run))
          remove_file(own / mark_of_run);

        const Surroundings surroundings = {processes, stopwatch, progress, warnings};
        const RunOptions   options      = {resumes, true};
        const Summary      summary      = read_top_level(root) == 2 ? Run<2>(root, surroundings, options).complete()
                                                                    : Run<3>(root, surroundings, options).complete();
        if (summary.is_finished && processes.is_first())
          write_text_file(own / mark_of_run, entries);
        return summary.is_finished ? Outcome::finished : Outcome::stopped;
      }

      const Section     &given;
      const SweepPlan    plan;
      const bool         resumes;
      const Processes    all;
      const std::size_t  n_groups;
      const ProcessGroup group;

      std::filesystem::path     folder;
      std::vector<std::string>  monitors;
      std::optional<FolderLock> lock;
    };
  }

  bool sweep(const std::filesystem::path &file, const std::vector<std::string> &overrides,
             const std::vector<std::string> &lists, const bool resumes, std::ostream &progress, std::ostream &warnings)
  {
    bool has_finished = false;
    with_parameters(file, overrides, progress, warnings,
                    [&](const Section &root, std::ostream & /*of_first*/, std::ostream & /*warnings_of_first*/)
                    { has_finished = SweepRunner(root, lists, resumes).run(lists, progress, warnings); });
    return has_finished;
  }
}
