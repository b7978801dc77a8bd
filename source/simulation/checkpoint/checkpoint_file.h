// Only the first process touches a checkpoint, and it holds one piece of the others at a time.

#pragma once

#include <hime/base/archive.h>

#include "base/parallel/processes.h"

namespace hime::internal
{
  using Serializer = std::function<void(Archive &)>;

  /// Afterwards the file is whole and on the disk. If it throws, the file has not been touched.
  void write_checkpoint(const std::filesystem::path &path, const Processes &processes, const Serializer &serialize);

  void read_checkpoint(const std::filesystem::path &path, const Processes &processes, const Serializer &serialize);

}
