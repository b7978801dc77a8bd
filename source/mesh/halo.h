#pragma once

#include <hime/mesh/grid_function.h>

#include "mesh/tile.h"
#include "mesh/tiling.h"

namespace hime::internal
{
  /// Copies values from the tiles that own them into the halos of their neighbours in the same grid.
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

    template <typename Value>
    void operator()(const MaterialId material, Value *values) const
    {
      for (const auto &[from, to, count] : copies[material])
        for (int i = 0; i < count; ++i)
          values[to + i] = values[from + i];
    }

    void operator()(GridFunction &function) const;

  private:
    struct Copy
    {
      int from, to, count;
    };

    /// For each material.
    std::vector<std::vector<Copy>> copies;
  };
}
