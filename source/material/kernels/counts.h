#pragma once

// Counts that are known either at run time or to the compiler, which then unrolls the loops over them and keeps
// their lists in registers.

#include <algorithm>
#include <array>
#include <utility>

namespace hime::internal
{
  template <unsigned int n>
  using Fixed = std::integral_constant<unsigned int, n>;

  /// Calls `function(i)` for each i below a count.
  template <typename Function>
  void repeat(const unsigned int count, const Function &function)
  {
    for (unsigned int i = 0; i < count; ++i)
      function(i);
  }

  template <typename Function, unsigned int... i>
  void repeat(std::integer_sequence<unsigned int, i...> /*indices*/, [[maybe_unused]] const Function &function)
  {
    (function(i), ...);
  }

  template <unsigned int n, typename Function>
  void repeat(Fixed<n> /*count*/, const Function &function)
  {
    repeat(std::make_integer_sequence<unsigned int, n>(), function);
  }

  /// A list of a length that is known at run time takes its memory from `scratch`, and moves that on.
  template <typename Item>
  Item *make_list(const unsigned int count, double *&scratch)
  {
    return reinterpret_cast<Item *>(std::exchange(scratch, scratch + count * sizeof(Item) / sizeof(double)));
  }

  template <typename Item, unsigned int n>
  std::array<Item, std::max(n, 1U)> make_list(Fixed<n> /*count*/, double *& /*scratch*/)
  {
    return {};
  }

  template <typename Item, typename Count>
  using List = decltype(make_list<Item>(Count(), std::declval<double *&>()));
}
