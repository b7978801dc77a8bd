#pragma once

#include "simulation/checkpoint/checkpoint_file.h"

#include <optional>

namespace hime::internal
{
  /// The checkpoints in an output directory. All processes make each call.
  class CheckpointFolder
  {
  public:
    CheckpointFolder(std::filesystem::path folder, const Processes &processes)
      : folder(std::move(folder))
      , processes(processes)
    {
    }

    /// Throws if there are any, which a new run would replace.
    void require_none() const;

    /// Nothing if there is no checkpoint. It throws if all are damaged, since a new start would replace the results.
    std::optional<std::filesystem::path> find_newest_whole() const;

    /// Those that are newer than the newest whole one get a warning, and the ending ".damaged".
    void set_aside_newer(const std::filesystem::path &whole, std::ostream &warnings) const;

    /// Once the new one is whole, it removes all others but the one before.
    void write(std::size_t step, const Serializer &serialize) const;

  private:
    /// The newest first; none but on the first process.
    std::vector<std::filesystem::path> list() const;

    const std::filesystem::path folder;
    const Processes             processes;
  };
}
