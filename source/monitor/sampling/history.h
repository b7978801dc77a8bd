#pragma once

#include <hime/mesh/grid_function.h>

#include "mesh/mesh.h"
#include "monitor/sampling/time_window.h"

namespace hime::internal
{
  /// The last few levels of a grid function, the oldest first.
  class History
  {
  public:
    template <int dim>
    History(const CompositeGrid<dim> &grid, const GridFunction &function, const int n_levels)
      : lengths(grid.mesh().block_lengths)
    {
      std::vector<unsigned int> n_components(lengths.size());
      for (MaterialId material = 0; material < lengths.size(); ++material)
        n_components[material] = function.n_components(material);
      for (int level = 0; level < n_levels; ++level)
        levels.emplace_back(grid, n_components);
    }

    /// Drops the oldest level, and returns the place of the newest.
    GridFunction &push()
    {
      std::rotate(levels.begin(), levels.begin() + 1, levels.end());
      return levels.back();
    }

    void push(const GridFunction &function)
    {
      push();
      for (MaterialId material = 0; material < lengths.size(); ++material)
        std::copy_n(function.in(material).data, function.n_components(material) * lengths[material],
                    levels.back().in(material).data);
    }

    template <int dim>
    void serialize(Archive &archive, const std::string &name, const CompositeGrid<dim> &grid)
    {
      for (GridFunction &level : levels)
        level.serialize(archive, name, grid);
    }

    const GridFunction &operator[](const int level) const { return levels[level]; }

    /// A weighted sum of the levels of one array.
    struct Combination
    {
      double operator[](const std::size_t i) const
      {
        return (weights[0] * values[0][i] + weights[1] * values[1][i]) +
               (weights[2] * values[2][i] + weights[3] * values[3][i]) + weights[4] * values[4][i];
      }

      /// `length` is that of a block. Whole batches, in a copy that no store can change, let the compiler use SIMD.
      void add_to(double *const sums, const std::size_t length) const
      {
        const Combination own = *this;
        for (std::size_t i = 0; i < length; i += max_simd_width)
        {
          std::array<double, max_simd_width> batch;
          for (int j = 0; j < max_simd_width; ++j)
            batch[j] = sums[i + j] + own[i + j];
          std::copy(batch.begin(), batch.end(), sums + i);
        }
      }

      TimeWindow::Weights                           weights;
      std::array<const double *, max_stencil_width> values;
    };

    Combination combine(const TimeWindow::Weights &weights, const MaterialId material,
                        const unsigned int component) const
    {
      Combination result = {weights, {}};
      for (std::size_t level = 0; level < weights.size(); ++level)
        result.values[level] = levels[level % levels.size()].in(material)[component];
      return result;
    }

  private:
    std::vector<std::size_t>  lengths;
    std::vector<GridFunction> levels;
  };
}
