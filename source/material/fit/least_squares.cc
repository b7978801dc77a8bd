#include "material/fit/least_squares.h"

#include <cminpack.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace hime::internal
{
  namespace
  {
    /// Gauss's elimination with partial pivoting. A run that resumes from a checkpoint without poles must find its fit
    /// again to the last bit, and the round-off of LAPACK depends on the BLAS that the machine has.
    void solve_by_elimination(std::vector<Column> rows, Column &x)
    {
      const std::size_t n = x.size();
      for (std::size_t k = 0; k < n; ++k)
      {
        std::size_t pivot = k;
        for (std::size_t i = k + 1; i < n; ++i)
          pivot = std::abs(rows[i][k]) > std::abs(rows[pivot][k]) ? i : pivot;
        std::swap(rows[k], rows[pivot]);
        std::swap(x[k], x[pivot]);

        const double inverse = 1 / rows[k][k];
        for (std::size_t i = k + 1; i < n; ++i)
        {
          const double factor = inverse * rows[i][k];
          for (std::size_t j = k + 1; j < n; ++j)
            rows[i][j] -= factor * rows[k][j];
          x[i] -= factor * x[k];
        }
      }
      for (std::size_t k = n; k-- > 0;)
      {
        x[k] /= rows[k][k];
        for (std::size_t i = 0; i < k; ++i)
          x[i] -= x[k] * rows[i][k];
      }
    }
  }

  Column minimize_nonnegative(const std::function<double(std::size_t, std::size_t)> &entry,
                              const std::function<Column(const Column &)> &product, const Column &b)
  {
    Column                   x(b.size());
    std::vector<std::size_t> free;
    for (std::size_t round = 0; round < 3 * b.size(); ++round)
    {
      Column descent = product(x);
      for (std::size_t i = 0; i < b.size(); ++i)
        descent[i] = x[i] > 0 ? 0 : b[i] - descent[i];
      const auto steepest = std::max_element(descent.begin(), descent.end());
      if (!(*steepest > 1e-11 * std::sqrt(dot(b, b))))
        break;
      free.push_back(steepest - descent.begin());

      for (double step = 0; step < 1 && !free.empty();)
      {
        std::vector<Column> matrix(free.size(), Column(free.size()));
        Column              target(free.size());
        for (std::size_t i = 0; i < free.size(); ++i)
        {
          for (std::size_t j = 0; j < free.size(); ++j)
            matrix[i][j] = entry(free[i], free[j]) + (i == j ? 1e-13 : 0);
          target[i] = b[free[i]];
        }
        solve_by_elimination(std::move(matrix), target);

        // As far towards the unbounded minimum as the first bound allows.
        std::size_t blocking = free.size();
        step                 = 1;
        for (std::size_t i = 0; i < free.size(); ++i)
          if (const double room = x[free[i]] / (x[free[i]] - target[i]); target[i] < 0 && room < step)
            std::tie(step, blocking) = std::pair(room, i);
        for (std::size_t i = 0; i < free.size(); ++i)
          x[free[i]] = i == blocking ? 0 : x[free[i]] + step * (target[i] - x[free[i]]);
        free.erase(std::remove_if(free.begin(), free.end(), [&](const std::size_t i) { return !(x[i] > 0); }),
                   free.end());
      }
    }
    return x;
  }

  namespace
  {
    /// The lower triangle L with L Lᵀ = AᵀA, for the columns of A. A fit solves with it so often, and it is so small,
    /// that calls to LAPACK would take most of the time.
    class GramFactor
    {
    public:
      explicit GramFactor(const std::vector<Column> &columns)
        : rows(columns.size())
      {
        for (std::size_t i = 0; i < rows.size(); ++i)
        {
          for (std::size_t j = 0; j < i; ++j)
            rows[i].push_back((dot(columns[i], columns[j]) - dot(rows[i], rows[j])) / rows[j][j]);
          const double square = dot(columns[i], columns[i]);
          rows[i].push_back(std::sqrt(std::max(square - dot(rows[i], rows[i]), 1e-14 * square)));
        }
      }

      void solve(Column &x) const
      {
        for (std::size_t i = 0; i < x.size(); ++i)
          x[i] = (x[i] - std::inner_product(rows[i].begin(), rows[i].end() - 1, x.begin(), 0.)) / rows[i][i];
      }

      void solve_transposed(Column &x) const
      {
        for (std::size_t i = x.size(); i-- > 0;)
        {
          x[i] /= rows[i][i];
          for (std::size_t j = 0; j < i; ++j)
            x[j] -= rows[i][j] * x[i];
        }
      }

    private:
      std::vector<Column> rows;
    };
  }

  Column bounded_least_squares(const std::vector<Column> &columns, const Column &target, std::vector<LowerBound> bounds)
  {
    // In terms of y = Lᵀ x, this is the point within the bounds that is nearest to the free minimum.
    const GramFactor factor(columns);
    Column           y(columns.size()), violations;
    for (std::size_t i = 0; i < y.size(); ++i)
      y[i] = dot(columns[i], target);
    factor.solve(y);
    for (auto &[row, least] : bounds)
    {
      factor.solve(row);
      const double norm = std::sqrt(dot(row, row)) + 1e-300;
      for (double &value : row)
        value /= norm;
      violations.push_back(least / norm - dot(row, y));
    }

    // The way there is a sum of the normals of the bounds, with factors that are not negative.
    const auto moved = [&](Column point, const Column &factors)
    {
      for (std::size_t b = 0; b < bounds.size(); ++b)
        for (std::size_t i = 0; i < point.size() && factors[b] != 0; ++i)
          point[i] += factors[b] * bounds[b].row[i];
      return point;
    };
    const auto product = [&](const Column &factors)
    {
      const Column way = moved(Column(y.size()), factors);
      Column       values(bounds.size());
      for (std::size_t b = 0; b < bounds.size(); ++b)
        values[b] = dot(bounds[b].row, way);
      return values;
    };
    Column x = moved(y, minimize_nonnegative([&](const std::size_t a, const std::size_t b)
                                             { return dot(bounds[a].row, bounds[b].row); },
                                             product, violations));
    factor.solve_transposed(x);
    return x;
  }

  double descend(const std::function<void(const Column &, double *)> &find_residuals, const std::size_t n_residuals,
                 const int most_iterations, Column &x)
  {
    struct Call
    {
      const std::function<void(const Column &, double *)> *find_residuals;
      int                                                  calls_left;
    };
    const auto evaluate =
      [](void *const data, int /*m*/, const int n, const double *at, double *residuals, int /*flag*/)
    {
      Call &call = *static_cast<Call *>(data);
      (*call.find_residuals)({at, at + n}, residuals);
      return --call.calls_left < 0 ? -1 : 0;
    };

    const int        m = static_cast<int>(n_residuals), n = static_cast<int>(x.size());
    Call             call = {&find_residuals, most_iterations * (n + 1)};
    Column           residuals(m), work(m * n + 5 * n + m);
    std::vector<int> pivots(n);
    lmdif1(evaluate, &call, m, n, x.data(), residuals.data(), 1e-5, pivots.data(), work.data(),
           static_cast<int>(work.size()));
    find_residuals(x, residuals.data());
    return dot(residuals, residuals);
  }
}
