#include <hime/base/error.h>
#include <hime/simulation/simulation.h>

#include <deal.II/base/mpi.h>

#include <iostream>

namespace
{
  constexpr const char *usage = R"(usage: hime FILE.prm [--set "Section/Key=value"]... [--check | --convergence])";

  struct CommandLine
  {
    std::string              file;
    std::vector<std::string> overrides;
    bool                     wants_help = false, wants_version = false, wants_check = false, wants_convergence = false;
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
      else if (*word == "--set")
      {
        AssertThrow(++word != words.end(), hime::Error("--set needs \"Section/Key=value\"."));
        result.overrides.push_back(*word);
      }
      else
      {
        AssertThrow(*word != "--resume", hime::Error("--resume: this version writes no checkpoints."));
        AssertThrow(result.file.empty() && (*word)[0] != '-', hime::Error("Unexpected \"", *word, "\".\n", usage));
        result.file = *word;
      }
    AssertThrow(!result.file.empty() || result.wants_help || result.wants_version, hime::Error(usage));
    AssertThrow(!result.wants_check || !result.wants_convergence, hime::Error("Choose --check or --convergence."));
    return result;
  }

  /// Without mpirun, Open MPI would start a daemon and probe the network, which takes longer than a small run.
  void prefer_quick_mpi_start()
  {
    if (std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr)
      return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
}

int main(int argc, char **argv)
{
  try
  {
    const CommandLine command = read_command_line({argv + 1, argv + argc});
    if (command.wants_help || command.wants_version)
    {
      std::cout << (command.wants_help ? usage : hime::version()) << '\n';
      return 0;
    }

    // The libraries that deal.II starts would take our options for theirs.
    argc = 1;
    prefer_quick_mpi_start();
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    if (command.wants_check)
      hime::check(command.file, command.overrides, std::cout, std::cerr);
    else if (command.wants_convergence)
      hime::study_convergence(command.file, command.overrides, std::cout, std::cerr);
    else
      hime::run(command.file, command.overrides, std::cout, std::cerr);
    return 0;
  }
  catch (const std::bad_alloc &)
  {
    std::cerr << "hime: Out of memory; choose a larger Discretization/Grid spacing.\n";
  }
  catch (const std::exception &error)
  {
    std::cerr << "hime: " << error.what() << '\n';
  }
  return 1;
}
