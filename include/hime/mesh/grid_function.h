#pragma once

#include <hime/base/components.h>
#include <hime/mesh/composite_grid.h>

namespace dealii
{
  namespace MemorySpace
  {
    struct Host;
  }
  namespace LinearAlgebra::distributed
  {
    template <typename Number, typename MemorySpace>
    class Vector;
  }
}

namespace hime
{
  /// Values at the points of a composite grid, with a number of components that depends on the material.
  class GridFunction
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double, dealii::MemorySpace::Host>;

    /// Zero everywhere. `n_components` has an entry for each material.
    template <int dim>
    GridFunction(const CompositeGrid<dim> &grid, const std::vector<unsigned int> &n_components);

    GridFunction(GridFunction &&other) noexcept;
    GridFunction &operator=(GridFunction &&other) noexcept;
    ~GridFunction();

    unsigned int n_components(const MaterialId material) const { return counts[material]; }

    /// The arrays in which the tiles of one material lie one after another.
    Components in(const MaterialId material) const { return blocks[material]; }

    /// All values, with the halos of the tiles.
    Vector       &vector() { return *values; }
    const Vector &vector() const { return *values; }

  private:
    std::unique_ptr<Vector>   values;
    std::vector<unsigned int> counts;
    std::vector<Components>   blocks;
  };
}
