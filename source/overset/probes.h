#pragma once

#include <hime/overset/coupling.h>

#include "overset/donors.h"

namespace hime::internal
{
  /// Evaluates grid functions at fixed points of space, to the order of the scheme. Their halos must be up to date.
  /// Each process has points of its own, anywhere in the domain.
  template <int dim>
  class Probes
  {
  public:
    explicit Probes(const Overset::Coupling<dim> &coupling);

    /// Adds a point in a region, or on its surface.
    void add(const Point<dim> &point, unsigned int region);

    /// Adds a point whose donors have been found.
    void add(const DonorStencil<dim> &stencil);

    /// Tells the owners of the donors about the points. All processes call it, after their last add().
    void connect();

    std::size_t size() const { return materials.size(); }
    MaterialId  material(const std::size_t probe) const { return materials[probe]; }

    /// Calls `use(probe, component, value)` for all values; there are none in a conductor. All processes call it. Of a
    /// complex function they are the real part, or else the imaginary one.
    template <typename Function>
    void for_each_value(const GridFunction &function, const Function &use, const bool is_imaginary = false) const
    {
      Assert(transfers, dealii::ExcMessage("Probes must be connected before their first use."));
      const auto n_components = [&](const MaterialId material) { return function.n_components(material); };
      Transfer  &transfer     = transfers->get(n_components);
      for (const auto &[rank, list] : served)
      {
        double *message = transfer.to(rank);
        for (const Stencil &stencil : list)
          for (unsigned int c = 0; c < n_components(mesh.tiles[stencil.tile].material); ++c)
            *message++ = evaluate(stencil, function, c, is_imaginary);
      }
      mesh.processes.check();
      transfer.start();

      for (const Stencil &stencil : own)
        for (unsigned int c = 0; c < n_components(materials[stencil.probe]); ++c)
          use(stencil.probe, c, evaluate(stencil, function, c, is_imaginary));

      transfer.finish();
      for (const auto &[rank, probes] : awaited)
      {
        const double *message = transfer.from(rank);
        for (const std::size_t probe : probes)
          for (unsigned int c = 0; c < n_components(materials[probe]); ++c)
            use(probe, c, *message++);
      }
    }

  private:
    struct Stencil
    {
      unsigned int probe, tile;
      int          offset;

      /// Negative if the point is a grid point, as most of a picture's are.
      int weights;

      Image image;
    };

    Stencil prepare(const DonorStencil<dim> &donors, unsigned int probe);
    double  evaluate(const Stencil &stencil, const GridFunction &function, unsigned int component,
                     bool is_imaginary) const;

    const Overset::Coupling<dim>               coupling;
    const Mesh<dim>                           &mesh;
    std::vector<MaterialId>                    materials;
    std::vector<typename Donors<dim>::Weights> weights;

    std::vector<Stencil>                  own;
    Processes::Mail<Stencil>              served;
    Processes::Mail<unsigned int>         awaited;
    Processes::Mail<DonorStencil<dim>>    requests;
    mutable std::optional<PointTransfers> transfers;
  };
}
