#pragma once

#include "simulation/checkpoint_file.h"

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

    /// It touches no file.
    std::optional<std::filesystem::path> find_newest_whole() const;

    /// The same, but damaged ones that are newer get a warning, and the ending ".damaged".
    std::optional<std::filesystem::path> newest_whole(std::ostream &warnings) const;

    /// Once the new one is whole, it removes all others but the one before.
    void write(std::size_t step, const Serializer &serialize) const;

  private:
    /// The newest first; none but on the first process.
    std::vector<std::filesystem::path> list() const;

    const std::filesystem::path folder;
    const Processes             processes;
  };
}
