#pragma once

#include <hime/mesh/grid_function.h>

#include "mesh/tile.h"
#include "mesh/tiling.h"

namespace hime::internal
{
  /// Copies values from the tiles that own them into the halos of their neighbours in the same grid, and into
  /// their images in its mirrors.
  class HaloExchange
  {
  public:
    enum class Lines
    {
      /// Those of the grid itself.
      inner,

      /// Those beyond its faces.
      ghost
    };

    HaloExchange() = default;

    template <int dim>
    HaloExchange(const std::vector<ComponentGrid<dim>> &grids, const std::vector<Tiling<dim>> &tilings,
                 const std::vector<Tile<dim>> &tiles, unsigned int order, Lines lines);

    /// For a scalar.
    template <typename Value>
    void operator()(const MaterialId material, Value *values) const
    {
      for (const std::vector<Copy> &list : copies[material])
        for (const auto &[from, to, count] : list)
          for (int i = 0; i < count; ++i)
            values[to + i] = values[from + i];
    }

    /// It also sets to zero, on a mirror, the components that are odd in it.
    void operator()(GridFunction &function) const;

    /// The largest of those values.
    double largest_odd_value(const GridFunction &function) const;

  private:
    struct Copy
    {
      int from, to, count;
    };

    /// Calls `function(first value, count)` for each row of those values.
    template <typename Function>
    void for_each_odd_row(const GridFunction &values, const Function &function) const;

    /// For each material, and each set of axes along which the image is reversed.
    std::vector<std::array<std::vector<Copy>, 8>> copies;

    /// For each material, and each axis: the rows that lie on a mirror across it.
    std::vector<std::array<std::vector<std::pair<int, int>>, 3>> mirrors;
  };
}
