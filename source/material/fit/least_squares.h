// The small problems of least squares that a fit solves.

#pragma once

#include <functional>
#include <numeric>
#include <vector>

namespace hime::internal
{
  using Column = std::vector<double>;

  inline double dot(const Column &a, const Column &b)
  {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
  }

  /// The x >= 0 that minimises x·Gx/2 - x·b, by the active sets of Lawson and Hanson. G has a unit diagonal, and is
  /// given by its entries and by its product with a vector.
  Column minimize_nonnegative(const std::function<double(std::size_t, std::size_t)> &entry,
                              const std::function<Column(const Column &)> &product, const Column &b);

  /// The inequality row · x >= least.
  struct LowerBound
  {
    Column row;
    double least = 0;
  };

  /// The factors of the columns whose sum is nearest to `target`, within bounds. The columns must be independent.
  Column bounded_least_squares(const std::vector<Column> &columns, const Column &target,
                               std::vector<LowerBound> bounds);

  /// Moves x to a local minimum of the squares of `n_residuals` residuals, and returns their sum there.
  double descend(const std::function<void(const Column &, double *)> &find_residuals, std::size_t n_residuals,
                 int most_iterations, Column &x);
}
