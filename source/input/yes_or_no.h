#pragma once

#include <hime/base/section.h>

namespace hime::internal
{
  /// Throws unless the entry is a word for yes or for no.
  inline bool says_yes(const Entry &entry)
  {
    return entry.choice({"no", "yes", "false", "true"}) % 2 == 1;
  }
}
