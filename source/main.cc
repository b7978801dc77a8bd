#include <hime/base/error.h>
#include <hime/simulation/simulation.h>

#include "base/parallel/mpi_start.h"
#include "base/parallel/processes.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "simulation/problem/problem.h"
#include "simulation/reference.h"
#include "simulation/sweep/sweep.h"

#include <csignal>
#include <iostream>

namespace
{
  using namespace hime::internal;
  using hime::Error;

  constexpr const char *usage =
    R"(usage: hime FILE.prm [--set "Section/Key=value"]... [--resume | --check | --convergence])";

  constexpr const char *help = R"(
       hime FILE.prm [--set ...]... --sweep "Section/Key=1, 2, 3" [--sweep ...] [--resume]
       hime [FILE.prm] --template | --reference

Simulates light in nonlinear active media, next to metals and dielectrics. It also runs under mpirun.

  --set          overrides or adds an entry
  --sweep        runs each value of one or two entries, side by side under mpirun, and gathers the tables
  --resume       goes on from the newest checkpoint in the output directory
  --check        builds and writes the grids and prints the cost, but takes no step
  --convergence  runs at three spacings, and estimates the error of each monitor
  --template     prints a short parameter file to start from
  --reference    prints every entry as Markdown; with a file, it covers its plugins too
  --version      prints the version
  --help         prints this

The exit status is 0 if the run reached its end, 75 if a signal stopped it, and 1 after an error.
)";

  /// EX_TEMPFAIL: the run was asked to stop, and can be resumed.
  constexpr int status_of_stop = 75;

  struct CommandLine
  {
    /// The action is a flag, or empty for a plain run.
    std::string              file, action;
    std::vector<std::string> overrides, sweeps;
  };

  CommandLine read_command_line(const std::vector<std::string> &words)
  {
    const std::vector<std::string> flags = {"--set",      "--sweep",     "--resume",  "--check", "--convergence",
                                            "--template", "--reference", "--version", "--help"};
    CommandLine                    result;
    for (auto word = words.begin(); word != words.end(); ++word)
      if (*word == "--help" || *word == "-h" || *word == "--version")
        return {"", *word == "-h" ? "--help" : *word, {}, {}};
      else if (word->rfind("--set=", 0) == 0)
        result.overrides.push_back(word->substr(word->find('=') + 1));
      else if (*word == "--set")
      {
        AssertThrow(++word != words.end(), Error("--set needs \"Section/Key=value\"."));
        result.overrides.push_back(*word);
      }
      else if (word->rfind("--sweep=", 0) == 0)
        result.sweeps.push_back(word->substr(word->find('=') + 1));
      else if (*word == "--sweep")
      {
        AssertThrow(++word != words.end(), Error("--sweep needs \"Section/Key=1, 2, 3\"."));
        result.sweeps.push_back(*word);
      }
      else if ((*word)[0] == '-')
      {
        AssertThrow(std::count(flags.begin(), flags.end(), *word) == 1,
                    Error(shown(*word), " is unknown. ", suggest(*word, flags)));
        AssertThrow(result.action.empty() || result.action == *word,
                    Error("Choose one of ", result.action, " and ", *word, "."));
        result.action = *word;
      }
      else
      {
        AssertThrow(result.file.empty(),
                    Error("Unexpected ", shown(*word), "; put quotes around what holds spaces.\n", usage));
        result.file = *word;
      }
    AssertThrow(result.sweeps.empty() || result.action.empty() || result.action == "--resume",
                Error("Choose one of --sweep and ", result.action, "."));
    return result;
  }

  /// What an action prints that starts no run.
  std::optional<std::string> description(const CommandLine &command)
  {
    if (command.action == "--help")
      return std::string(usage) + help;
    if (command.action == "--version")
      return concatenate("hime ", hime::version(), "\n");
    if (command.action != "--template" && command.action != "--reference")
      return std::nullopt;

    if (!command.file.empty())
    {
      hime::Section root = ParameterFile::read(command.file, command.overrides);
      read_top_level(root);
    }
    return command.action == "--template" ? parameter_template() : parameter_reference();
  }

  int execute(const CommandLine &command)
  {
    AssertThrow(!command.file.empty(),
                Error("Name a parameter file; --template prints one, and --help says more.\n", usage));
    if (!command.sweeps.empty())
      return sweep(command.file, command.overrides, command.sweeps, command.action == "--resume", std::cout, std::cerr)
               ? 0
               : status_of_stop;
    if (command.action == "--check")
      hime::check(command.file, command.overrides);
    else if (command.action == "--convergence")
      hime::study_convergence(command.file, command.overrides);
    else if (!hime::run(command.file, command.overrides, std::cout, std::cerr, {command.action == "--resume", true})
                .is_finished)
      return status_of_stop;
    return 0;
  }

  /// deal.II's own exceptions come with a dump, of which the part after this title says what happened.
  std::string without_dump(const std::string &message)
  {
    const std::string title = "Additional information:";
    const std::size_t start = message.find(title);
    if (start == std::string::npos)
      return message;
    const std::string rest = message.substr(start + title.size());
    return tidy(rest.substr(0, std::min(rest.find("Stacktrace:"), rest.find("-----"))));
  }
}

int main(int argc, char **argv)
{
  // A limit on the size of files should end in a message, as a full disk does.
  std::signal(SIGXFSZ, SIG_IGN);

  bool        prints = true;
  std::string fault;
  try
  {
    if (is_launched())
    {
      start_mpi();
      prints = Processes(MPI_COMM_WORLD).is_first();
    }
    const CommandLine command = read_command_line({argv + 1, argv + argc});
    const auto        text    = description(command);
    if (!text)
      return execute(command);
    AssertThrow(!prints || (std::cout << *text << std::flush), Error("Cannot write to the standard output."));
    return 0;
  }
  catch (const std::bad_alloc &)
  {
    fault = out_of_memory;
  }
  catch (const std::exception &error)
  {
    fault = without_dump(error.what());
  }
  if (prints)
    std::cerr << "hime: " + fault + "\n";
  return 1;
}
