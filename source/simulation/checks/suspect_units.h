#pragma once

#include <hime/base/section.h>

namespace hime::internal
{
  /// A sentence for each entry whose bare numbers make no sense in the units of the file, but would in another unit.
  /// It looks only at entries that have been declared, so it may be called after an error too.
  std::vector<std::string> find_suspect_units(const Section &root);
}
