#pragma once

#include <array>
#include <cstddef>

namespace hime::internal
{
  template <std::size_t n>
  std::array<int, n> filled(const int value)
  {
    std::array<int, n> index{};
    index.fill(value);
    return index;
  }

  template <std::size_t n>
  std::array<int, n> plus(std::array<int, n> index, const std::array<int, n> &step)
  {
    for (std::size_t d = 0; d < n; ++d)
      index[d] += step[d];
    return index;
  }

  /// Visits every index from `begin` up to but not including `end`, the first direction fastest.
  template <std::size_t n, typename Function>
  void for_each_index(const std::array<int, n> &begin, const std::array<int, n> &end, const Function &function)
  {
    for (std::size_t d = 0; d < n; ++d)
      if (begin[d] >= end[d])
        return;
    for (std::array<int, n> index = begin;;)
    {
      function(index);
      std::size_t d = 0;
      for (; d < n && ++index[d] == end[d]; ++d)
        index[d] = begin[d];
      if (d == n)
        return;
    }
  }

  template <std::size_t n, typename Function>
  void for_each_index(const std::array<int, n> &end, const Function &function)
  {
    for_each_index(filled<n>(0), end, function);
  }
}
