#include <hime/base/error.h>
#include <hime/simulation/simulation.h>

#include <deal.II/base/mpi.h>

#include <csignal>
#include <iostream>

namespace
{
  constexpr const char *usage =
    R"(usage: hime FILE.prm [--set "Section/Key=value"]... [--resume | --check | --convergence])";

  /// EX_TEMPFAIL: the run was asked to stop, and can be resumed.
  constexpr int status_of_stop = 75;

  struct CommandLine
  {
    std::string              file;
    std::vector<std::string> overrides;
    bool                     wants_help = false, wants_version = false, wants_check = false, wants_convergence = false,
         wants_resume = false;
  };

  CommandLine read_command_line(const std::vector<std::string> &words)
  {
    CommandLine result;
    for (auto word = words.begin(); word != words.end(); ++word)
      if (*word == "--help" || *word == "-h")
        result.wants_help = true;
      else if (*word == "--version")
        result.wants_version = true;
      else if (*word == "--check")
        result.wants_check = true;
      else if (*word == "--convergence")
        result.wants_convergence = true;
      else if (*word == "--resume")
        result.wants_resume = true;
      else if (*word == "--set")
      {
        AssertThrow(++word != words.end(), hime::Error("--set needs \"Section/Key=value\"."));
        result.overrides.push_back(*word);
      }
      else
      {

        AssertThrow(result.file.empty() && (*word)[0] != '-', hime::Error("Unexpected \"", *word, "\".\n", usage));
        result.file = *word;
      }
    AssertThrow(!result.file.empty() || result.wants_help || result.wants_version, hime::Error(usage));
    AssertThrow(result.wants_resume + result.wants_check + result.wants_convergence <= 1,
                hime::Error("Choose one of --resume, --check and --convergence."));
    return result;
  }

  /// Without mpirun, Open MPI would start a daemon and probe the network, which takes longer than a small run.
  void prefer_quick_mpi_start()
  {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);

    // Such runs would all share one temporary folder, which the first to end takes away from one that is starting.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  }

  int execute(const CommandLine &command)
  {
    if (command.wants_check)
      hime::check(command.file, command.overrides, std::cout, std::cerr);
    else if (command.wants_convergence)
      hime::study_convergence(command.file, command.overrides, std::cout, std::cerr);
    else if (!hime::run(command.file, command.overrides, std::cout, std::cerr, {command.wants_resume, true})
                .is_finished)
      return status_of_stop;
    return 0;
  }
}

int main(int argc, char **argv)
{
  // A limit on the size of files should end in a message, as a full disk does.
  std::signal(SIGXFSZ, SIG_IGN);

  const std::vector<std::string>                          words(argv + 1, argv + argc);
  std::optional<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
  bool                                                    prints = true;

  const auto start_mpi = [&]
  {
    // The libraries that deal.II starts would take our options for theirs.
    argc = 1;
    mpi.emplace(argc, argv, 1);
    prints = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  };

  std::string fault;
  try
  {
    if (std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr)
      start_mpi();

    const CommandLine command = read_command_line(words);
    if (command.wants_help || command.wants_version)
    {
      if (prints)
        std::cout << (command.wants_help ? usage : hime::version()) << '\n';
      return 0;
    }

    if (!mpi)
    {
      prefer_quick_mpi_start();
      start_mpi();
    }
    return execute(command);
  }
  catch (const std::bad_alloc &)
  {
    fault = "Out of memory; choose a larger Discretization/Grid spacing.";
  }
  catch (const std::exception &error)
  {
    fault = error.what();
  }
  if (prints)
    std::cerr << "hime: " + fault + "\n";
  return 1;
}
