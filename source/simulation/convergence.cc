// Richardson's estimate of the error, from three runs whose spacings all shrink by the same factor.

#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "simulation/checks/memory_check.h"
#include "simulation/checks/output_folder.h"
#include "simulation/run.h"
#include "simulation/with_parameters.h"

#include <iomanip>

namespace hime
{
  using namespace internal;

  namespace
  {
    const double ratio = std::sqrt(2.);

    double largest_difference(const std::vector<double> &a, const std::vector<double> &b)
    {
      AssertThrow(a.size() == b.size(),
                  Error("A monitor recorded ", a.size(), " values on one grid and ", b.size(), " on another."));
      double largest = 0;
      for (std::size_t i = 0; i < a.size(); ++i)
        largest = std::max(largest, std::abs(a[i] - b[i]));
      return largest;
    }

    std::vector<ErrorEstimate> estimate(std::array<Records, 3> &runs, const unsigned int order)
    {
      std::vector<ErrorEstimate> estimates;
      for (const auto &[monitor, record] : runs[2])
        for (const auto &[quantity, fine] : record)
        {
          const std::vector<double> &coarse = runs[0][monitor][quantity], &middle = runs[1][monitor][quantity];
          const double               size = largest_difference(fine, std::vector<double>(fine.size()));
          if (size == 0)
            continue;

          const double first  = largest_difference(coarse, middle) / size,
                       second = largest_difference(middle, fine) / size;
          std::optional<double> rate;
          if (std::min(first, second) > 1e-12)
            rate = std::log(first / second) / std::log(ratio);

          // What the finest run still lacks. A rate above the order is luck, and would make this too small.
          const double rest = second / (std::pow(ratio, std::clamp<double>(rate.value_or(order), 1, order)) - 1);
          estimates.push_back(
            {monitor, quantity, {{largest_difference(coarse, fine) / size + rest, second + rest, rest}}, rate});
        }
      return estimates;
    }

    void print(const std::vector<ErrorEstimate> &estimates, const Discretization &discretization, std::ostream &stream)
    {
      const std::string title = "Grid spacing";
      std::size_t       width = title.size();
      for (const ErrorEstimate &each : estimates)
        width = std::max(width, each.monitor.size() + each.quantity.size() + 2);

      std::ostringstream table;
      table << "\nEstimated errors, relative to the largest value:\n"
            << std::left << std::setw(width) << title << std::right << std::setprecision(3);
      for (int run = 0; run < 3; ++run)
        table << std::setw(11) << discretization.largest_spacing() / std::pow(ratio, run);
      table << "   rate\n" << std::setprecision(1);

      for (const auto &[monitor, quantity, errors, rate] : estimates)
      {
        table << std::left << std::setw(width) << concatenate(monitor, ": ", quantity) << std::right << std::scientific;
        for (const double error : errors)
          table << std::setw(11) << error;
        if (rate)
          table << std::fixed << std::setw(7) << *rate
                << (*rate < discretization.order / 2. ? "   too low to trust the estimate" : "");
        table << '\n';
      }
      stream << table.str() << (estimates.empty() ? "All values are zero.\n" : "") << std::flush;
    }

    template <int dim>
    std::vector<ErrorEstimate> study(const Section &given, std::ostream &progress, std::ostream &warnings)
    {
      const Processes processes(MPI_COMM_WORLD);
      refuse_crowd_early<dim>(given, progress, processes);
      Section      root = given;
      Problem<dim> problem(root);
      AssertThrow(!root.declare_subsection("Monitors").declare_named_subsections().empty(),
                  root.error("--convergence compares what the monitors write, but there is none."));

      // Better to learn now that the finest run does not fit.
      const Discretization discretization = problem.discretization;
      problem.discretization.refinement *= 2;
      affordable_cost(root, problem, processes);

      const auto folder_of = [&](const int run)
      { return problem.output_directory / concatenate("convergence-", run + 1); };

      for (int run = 0; run < 3 && processes.is_first(); ++run)
        require_free_for_run(root, folder_of(run));
      processes.check();

      const double refinement = root.subsection("Discretization")["Refinement"].number();

      std::array<Records, 3> records;
      std::ostringstream     repeated;
      Summary                first;
      for (int run = 0; run < 3; ++run)
      {
        const Stopwatch stopwatch;
        root = given;
        ParameterFile::set(root, "Discretization/Refinement=" + all_digits(refinement * std::exp2(run / 2.)));
        ParameterFile::set(root, "Output directory=" + folder_of(run).string());
        read_top_level(root);

        // The monitors must write the same times, however soon the fields decay.
        if (run > 0 && problem.decay_threshold)
          ParameterFile::set(root, "End time=" + all_digits(static_cast<double>(first.steps) * first.time_step));
        const Summary summary = Run<dim>(root, {processes, stopwatch, progress, run == 0 ? warnings : repeated},
                                         Study{&records[run], problem.provenance})
                                  .complete();
        first = run == 0 ? summary : first;
      }

      if (!processes.is_first())
        return {};
      std::vector<ErrorEstimate> estimates = estimate(records, discretization.order);
      print(estimates, discretization, progress);
      return estimates;
    }
  }

  std::vector<ErrorEstimate> study_convergence(const std::filesystem::path    &file,
                                               const std::vector<std::string> &overrides, std::ostream &progress,
                                               std::ostream &warnings)
  {
    std::vector<ErrorEstimate> estimates;
    with_parameters(file, overrides, progress, warnings,
                    [&](Section &root, std::ostream &own_progress, std::ostream &own_warnings)
                    {
                      estimates = read_top_level(root) == 2 ? study<2>(root, own_progress, own_warnings)
                                                            : study<3>(root, own_progress, own_warnings);
                    });
    return estimates;
  }
}
