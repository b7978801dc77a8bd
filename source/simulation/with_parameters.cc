#include "base/parallel/mpi_start.h"
#include "base/parallel/processes.h"
#include "input/parameters/parameter_file.h"
#include "simulation/checks/suspect_units.h"
#include "simulation/reference.h"
#include "simulation/with_parameters.h"

namespace hime::internal
{
  void explaining_errors(const Section &root, std::ostream &progress, const std::function<void()> &work)
  {
    // How a table was read, or a number without its unit, may explain the fault.
    const auto explained = [&](const std::string &message)
    {
      ParameterFile::print_notes(root, progress);
      const std::vector<std::string> suspects = find_suspect_units(root);
      return Error(with_place_of_entry(root, message), suspects.empty() ? "" : " " + suspects[0]);
    };
    try
    {
      work();
    }
    catch (const Fault &fault)
    {
      throw explained(ParameterFile::located(root, fault));
    }
    catch (const Error &error)
    {
      throw explained(error.what());
    }
  }

  void with_parameters(const std::filesystem::path &file, const std::vector<std::string> &overrides,
                       std::ostream &progress, std::ostream &warnings,
                       const std::function<void(Section &, std::ostream &, std::ostream &)> &work)
  {
    start_mpi();
    const Processes processes(MPI_COMM_WORLD);
    std::ostream    silent(nullptr);
    std::ostream   &own_progress = processes.is_first() ? progress : silent;
    Section         root;
    const auto      read_and_work = [&]
    {
      root = ParameterFile::read(file, overrides);
      work(root, own_progress, processes.is_first() ? warnings : silent);
    };
    explaining_errors(root, own_progress, [&] { processes.together(read_and_work); });
  }
}
