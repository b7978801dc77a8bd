#include "input/files.h"
#include "input/subjects.h"
#include "simulation/checkpoint/checkpoint_folder.h"
#include "simulation/checkpoint/checkpoint_records.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    constexpr std::string_view name_start = "checkpoint-";

    std::string name_for(const std::size_t step)
    {
      return concatenate(name_start, std::setfill('0'), std::setw(12), step, ".bin");
    }
  }

  std::vector<std::filesystem::path> CheckpointFolder::list() const
  {
    std::vector<std::filesystem::path> paths;
    if (processes.is_first())
      for (const std::string &name : names_in(folder))
        if (name.rfind(name_start, 0) == 0 && name == name_for(std::strtoull(&name[name_start.size()], nullptr, 10)))
          paths.insert(paths.begin(), folder / name);
    return paths;
  }

  void CheckpointFolder::require_none() const
  {
    AssertThrow(list().empty(), Fault(Subjects::output_directory, folder,
                                      " holds checkpoints of an earlier run. Go on with --resume, "
                                      "choose another directory, or remove its files checkpoint-*.bin."));
    processes.check();
  }

  std::optional<std::filesystem::path> CheckpointFolder::find_newest_whole() const
  {
    const std::vector<std::filesystem::path> paths  = list();
    const auto                               found  = std::find_if(paths.begin(), paths.end(), is_whole_checkpoint);
    std::string                              newest = found == paths.end() ? "" : found->string();
    AssertThrow(paths.empty() || found != paths.end(),
                Fault(Subjects::output_directory, "every checkpoint in ", folder,
                      " is damaged, so the run cannot go on. Its results are untouched. "
                      "To start again, choose another directory, or remove the files checkpoint-*.bin."));
    processes.check();
    processes.broadcast(newest);
    return newest.empty() ? std::nullopt : std::optional<std::filesystem::path>(newest);
  }

  void CheckpointFolder::set_aside_newer(const std::filesystem::path &whole, std::ostream &warnings) const
  {
    for (const std::filesystem::path &path : list())
    {
      if (path == whole)
        break;
      warnings << "Warning: " << path.string() << " is damaged, and is set aside." << std::endl;
      rename_file(path, path.string() + ".damaged");
    }
  }

  void CheckpointFolder::write(const std::size_t step, const Serializer &serialize) const
  {
    write_checkpoint(folder / name_for(step), processes, serialize);
    const std::vector<std::filesystem::path> paths = list();
    for (std::size_t i = 2; i < paths.size(); ++i)
      remove_file(paths[i]);
  }
}
