#pragma once

#include <limits>

namespace hime::internal
{
  /// The tiles that are at work. Each tile has a turn, and so has each piece of work that joins several tiles. Work
  /// whose turn has not come is left out, so its tiles must still hold the values with which they started.
  class ActiveTiles
  {
  public:
    using Turn = double;

    static constexpr Turn never = std::numeric_limits<Turn>::infinity();

    /// All of them.
    ActiveTiles() = default;

    static ActiveTiles up_to(const Turn last)
    {
      ActiveTiles active;
      active.last = last;
      return active;
    }

    bool includes(const Turn turn) const { return turn <= last; }

  private:
    Turn last = never;
  };
}
