#pragma once

#include <hime/base/archive.h>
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
  /// A GridFunction holds values at the points of a composite grid, with a number of components that depends on the
  /// material.
  class GridFunction
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double, dealii::MemorySpace::Host>;

    /// It starts as zero everywhere. `n_components` has an entry for each material. The components are scalars, whose
    /// images in a flat conductor are even, or else vectors like E that cycle through `axes`.
    template <int dim>
    GridFunction(const CompositeGrid<dim> &grid, const std::vector<unsigned int> &n_components,
                 std::vector<unsigned int> axes = {});

    GridFunction(GridFunction &&other) noexcept;
    GridFunction &operator=(GridFunction &&other) noexcept;
    ~GridFunction();

    unsigned int n_components(const MaterialId material) const
    {
      return material < counts.size() ? counts[material] : 0;
    }

    /// Returns whether a component changes its sign in a flat conductor across an axis.
    bool is_odd(const unsigned int component, const unsigned int across) const
    {
      return !axes.empty() && axes[component % axes.size()] != across;
    }

    bool is_scalar() const { return axes.empty(); }

    /// Returns the arrays in which the tiles of one material lie one after another.
    Components in(const MaterialId material) const { return blocks[material]; }

    /// Makes it the real part of a complex function, whose imaginary part is `other`. That must have the same
    /// components, and outlive it. Halos, fringes and probes then serve both parts, with the phases of a Bloch vector.
    void pair_with(const GridFunction &other) { imaginary_blocks = other.blocks; }

    bool       is_complex() const { return !imaginary_blocks.empty(); }
    Components imaginary_in(const MaterialId material) const { return imaginary_blocks[material]; }

    /// Returns all values on this process's tiles, with their halos.
    Vector       &vector() { return *values; }
    const Vector &vector() const { return *values; }

    /// Saves or restores all values. `grid` is the one on which it was made.
    template <int dim>
    void serialize(Archive &archive, const std::string &name, const CompositeGrid<dim> &grid);

  private:
    std::unique_ptr<Vector>   values;
    std::vector<unsigned int> counts, axes;
    std::vector<Components>   blocks, imaginary_blocks;
  };
}
