#pragma once

// Input beyond these is refused before it takes time or memory. doc/limits.md lists them.

#include <cstddef>

namespace hime::internal::Limits
{
  /// Of one file, and of a parameter file with all that it includes.
  constexpr std::size_t bytes = std::size_t(16) << 20;

  constexpr std::size_t statements = 200000, nesting = 16, nested_includes = 16, includes = 1000;

  /// Directly in one subsection.
  constexpr std::size_t entries = 200, subsections = 10000;

  /// In bytes.
  constexpr std::size_t name = 200, formula = 4000;

  /// In a list. A table may have twice as many lines.
  constexpr std::size_t items = 100000;

  /// Of a material, each by itself.
  constexpr std::size_t poles_and_levels = 64;

  constexpr std::size_t coatings = 100, monitors = 500;

  /// Of one monitor.
  constexpr double      rows = 1e7, frames = 1e5;
  constexpr std::size_t frequencies = 10000, points_of_resonances = 100;

  constexpr std::size_t runs_of_sweep = 10000;

  /// What a monitor may hold of times that lie closer than the steps, or of frequencies.
  constexpr double bytes_of_samples = 2e9;

  constexpr double steps = 1e12;

  /// Offsets within the arrays of a material are `int`.
  constexpr double points_of_process = 1e9;
}
