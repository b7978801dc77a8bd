// What integrals over volumes and over surfaces share.

#pragma once

#include "geometry/box_quadrature.h"
#include "input/text.h"
#include "overset/donors.h"
#include "overset/quadrature/quadrature.h"

namespace hime::internal
{
  /// Where nodes can have donors on this process. It goes through those, and keeps the weights of its own points.
  template <int dim>
  class Neighborhood
  {
  public:
    explicit Neighborhood(const Mesh<dim> &mesh)
      : is_all(mesh.processes.count == 1)
    {
      const double          reach = (mesh.discretization.order + 2) * mesh.discretization.largest_spacing();
      std::vector<Box<dim>> boxes;
      for (std::size_t i = 0; i < mesh.own_tiles.size() && !is_all; ++i)
        boxes.push_back(mesh.bounding_box(mesh.tiles[mesh.own_tiles[i]]).grown(reach));
      for (const unsigned int t : mesh.own_patch_tiles)
        boxes.push_back(mesh.patches[mesh.tiles[t].patch.value()].zone.box);
      index =
        BoxIndex<dim>(boxes, mesh.patches.empty() ? mesh.regions.images : image_shifts(mesh.regions.domain, boxes));
    }

    bool meets(const Box<dim> &box) const { return is_all || !index.meeting(box).empty(); }

  private:
    bool          is_all;
    BoxIndex<dim> index;
  };

  /// Calls `add(tile, offset, weight)` for the donors of each node of a rule.
  template <int dim, typename Function>
  void scatter(const Overset::Coupling<dim> &coupling, const Rule<dim> &rule, const unsigned int region,
               const Function &add)
  {
    const Donors<dim> &donors = coupling.donors();
    for (const auto &node : rule)
    {
      const auto stencil = donors.find(node.first, region);
      AssertThrow(stencil,
                  Error("No grid covers the point ", coordinates(node.first), "; choose a smaller grid spacing."));
      const Tile<dim> &tile    = coupling.grid().mesh().tiles[stencil->tile];
      const auto       factors = donors.weights(*stencil);
      for_each_index(filled<dim>(donors.width_on(tile)),
                     [&](const Index<dim> &index)
                     {
                       double weight = node.second;
                       for (unsigned int d = 0; d < dim; ++d)
                         weight *= factors[d][index[d]];
                       if (weight != 0)
                         add(stencil->tile, stencil->offset + tile.offset(index) - tile.origin, weight);
                     });
    }
  }

  /// The part of a stratum that is kept.
  template <int dim>
  Box<dim> box_of_stratum(const Mesh<dim> &mesh, const unsigned int stratum)
  {
    Box<dim> box = mesh.symmetry.kept;
    box.lower[0] = mesh.regions.strata[stratum].from;
    box.upper[0] = mesh.regions.strata[stratum].to;
    return box;
  }

  /// Whether a side of that box is a side of the domain, and not a mirror plane.
  template <int dim>
  bool is_outer_side(const Mesh<dim> &mesh, const unsigned int axis, const unsigned int side)
  {
    return mesh.symmetry.across(axis) == nullptr || (side == 1 && !mesh.regions.domain.is_periodic(axis));
  }

  /// The largest box in which the fields next to a region's surfaces are as smooth as in a cell of the grids.
  template <int dim>
  double finest_scale(const Mesh<dim> &mesh, const unsigned int region)
  {
    double scale = mesh.discretization.largest_spacing();
    for (const unsigned int g : mesh.grids_of_regions[region])
      scale = std::min(scale, mesh.grids[g].spacing_across(dim - 1));
    return 2.5 * scale;
  }
}
