#pragma once

#include <hime/geometry/scene.h>

#include <mpi.h>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace hime
{
  namespace internal
  {
    template <int dim>
    class Mesh;
  }

  struct Discretization
  {
    /// The largest spacing. Thin layers, narrow gaps and tight curves get finer grids.
    double spacing = 0;

    /// 2 or 4.
    unsigned int order = 4;

    /// For each material, a limit on the spacing normal to its interfaces: see Material::largest_normal_spacing().
    /// May be empty.
    std::vector<double> normal_spacings = {};

    double normal_spacing(const MaterialId material) const
    {
      return material < normal_spacings.size() ? std::min(spacing, normal_spacings[material]) : spacing;
    }
  };

  /// Overlapping structured grids that cover a scene: Cartesian ones in the bulk, fitted ones along each surface.
  /// Copies share their data.
  template <int dim>
  class CompositeGrid
  {
  public:
    /// Throws if bodies overlap or leave the domain.
    CompositeGrid(const Scene<dim> &scene, const Discretization &discretization, MPI_Comm communicator);

    const Domain<dim>    &domain() const;
    const Discretization &discretization() const;

    /// The p4est-backed triangulation whose cells are the tiles, in the index space of their grids.
    const dealii::Triangulation<dim, dim> &tiles() const;

    const internal::Mesh<dim> &mesh() const { return *implementation; }

  private:
    std::shared_ptr<const internal::Mesh<dim>> implementation;
  };
}
