#include "overset/donors.h"

#include <boost/container/small_vector.hpp>

namespace hime::internal
{
  namespace
  {
    /// Whether an index lies less than a cell beyond a face, not beyond a plane of symmetry, and at least `margin`
    /// within an overlapping edge.
    template <int dim>
    bool is_in_reach(const ComponentGrid<dim> &grid, const Point<dim> &index, const int margin)
    {
      for (unsigned int d = 0; d < dim; ++d)
        for (const unsigned int side : {0, 1})
          if (const Edge edge = grid.edges[d][side];
              edge != Edge::periodic && !((side == 0 ? index[d] : grid.size[d] - 1 - index[d]) >
                                          (edge == Edge::overlap ? margin : (grid.is_cut[d][side] ? -1e-4 : -1))))
            return false;
      return true;
    }

    /// Only the regions of particles differ from their images. The twin of a particle has the reflected box.
    template <int dim>
    std::vector<unsigned int> mirror_regions(const Regions<dim> &regions, const Mirror &mirror)
    {
      std::vector<unsigned int> images(regions.materials.size());
      std::iota(images.begin(), images.end(), 0);
      for (const Particle<dim> &particle : regions.particles)
      {
        const Box<dim> &box    = particle.surfaces.back().box;
        Point<dim>      center = box.center();
        center[mirror.axis]    = 2 * mirror.place - center[mirror.axis];
        center                 = regions.wrap(center);
        for (const auto &hit : regions.particle_index.meeting({center, center}))
          if (const auto &twin = regions.particles[hit.box].surfaces;
              twin.size() == particle.surfaces.size() && center.distance(twin.back().box.center() + hit.shift) +
                                                             std::abs(twin.back().box.radius() - box.radius()) <
                                                           1e-5 * box.radius())
            for (std::size_t s = 0; s < twin.size(); ++s)
              images[particle.surfaces[s].inside] = twin[s].inside;
      }
      return images;
    }
  }

  template <int dim>
  Donors<dim>::Donors(const Mesh<dim> &mesh, const Roles<dim> &roles)
    : width(static_cast<int>(mesh.discretization.order) + 1)
    , mesh(mesh)
    , roles(roles)
  {
    for (const std::vector<unsigned int> &grids : mesh.grids_of_regions)
    {
      std::vector<Box<dim>> boxes;
      boxes.reserve(grids.size());
      for (const unsigned int g : grids)
        boxes.push_back(mesh.grids[g].box.grown(mesh.grids[g].smallest_hole / 4));
      grid_indices.emplace_back(boxes, mesh.regions.images);
    }

    for (const Mirror &mirror : mesh.symmetry.mirrors)
      mirrored_regions[mirror.axis] = mirror_regions(mesh.regions, mirror);

    const auto length = [](const Index<dim> &shift)
    { return std::inner_product(shift.begin(), shift.end(), shift.begin(), 0); };
    for_each_index(filled<dim>(-width / 2), filled<dim>(width / 2 + 1),
                   [&](const Index<dim> &shift) { shifts.push_back(shift); });
    std::stable_sort(shifts.begin(), shifts.end(), [&](const auto &a, const auto &b) { return length(a) < length(b); });
  }

  template <int dim>
  unsigned int Donors<dim>::image_of(unsigned int region, const Image &image) const
  {
    for (const Mirror &mirror : mesh.symmetry.mirrors)
      if (image.reflects(mirror.axis))
        region = mirrored_regions[mirror.axis][region];
    return region;
  }

  template <int dim>
  bool Donors<dim>::is_near_donor(const unsigned int g, const Point<dim> &index) const
  {
    const ComponentGrid<dim> &grid = mesh.grids[g];
    Index<dim>                nearest;
    for (unsigned int d = 0; d < dim; ++d)
    {
      nearest[d] = static_cast<int>(std::lround(index[d]));
      nearest[d] = grid.is_periodic(d) ? grid.fold(d, nearest[d]).index : std::clamp(nearest[d], 0, grid.size[d] - 1);
    }
    const auto t = mesh.tile_at(g, nearest);
    return t && roles.is_discretized(mesh.tiles[*t], mesh.tiles[*t].offset_in_grid(nearest));
  }

  template <int dim>
  std::optional<DonorStencil<dim>> Donors<dim>::try_stencil(const unsigned int g, const Point<dim> &index,
                                                            const Index<dim> &shift) const
  {
    const ComponentGrid<dim> &grid = mesh.grids[g];
    const int                 half = width / 2;

    Index<dim> center;
    Point<dim> place;
    for (unsigned int d = 0; d < dim; ++d)
    {
      center[d] = static_cast<int>(std::lround(index[d])) + shift[d];
      // The halo holds the images in a mirror.
      const auto margin = [&](const unsigned int side) { return grid.edges[d][side] == Edge::mirror ? 0 : half; };
      if (!grid.is_periodic(d))
        center[d] = std::clamp(center[d], margin(0), grid.size[d] - 1 - margin(1));
      place[d] = index[d] - (center[d] - half);
      if (std::abs(place[d] - std::round(place[d])) < 1e-10)
        place[d] = std::round(place[d]);
    }

    const Image image = grid.image_at(center);
    center            = grid.wrap(center);
    const auto t      = mesh.tile_at(g, center);
    if (!t)
      return std::nullopt;
    const Tile<dim> &tile = mesh.tiles[*t];
    for (unsigned int d = 0; d < dim; ++d)
      center[d] -= tile.first[d];
    if (!roles.is_discretized(tile, tile.offset(center)))
      return std::nullopt;

    const Index<dim> first = plus(center, filled<dim>(-half));
    if (!roles.is_cube_discretized(tile, tile.offset(first), width))
      return std::nullopt;
    return DonorStencil<dim>{*t, tile.offset(first), place, -1, image};
  }

  template <int dim>
  std::optional<DonorStencil<dim>> Donors<dim>::find_on_grids(const Point<dim> &point, const unsigned int region,
                                                              const std::optional<unsigned int> receiver,
                                                              const int                         largest_shift) const
  {
    struct Candidate
    {
      unsigned int grid;
      Point<dim>   index;
      Image        image;
    };
    boost::container::small_vector<Candidate, 8> candidates;
    for (const auto &[mirrored, reflection] : mesh.symmetry.images_of(point))
    {
      const unsigned int   own_region = image_of(region, reflection);
      const Tensor<1, dim> wrapping   = mesh.regions.wrapping_shift(mirrored);
      const Point<dim>     wrapped    = mirrored + wrapping;
      for (const auto &[g, shift] : grid_indices[own_region].meeting({wrapped, wrapped}))
        if (const unsigned int grid = mesh.grids_of_regions[own_region][g];
            grid != receiver || point.distance(wrapped - shift) > mesh.regions.tolerance)
          if (const Point<dim> index = mesh.grids[grid].map->index(wrapped - shift);
              is_in_reach(mesh.grids[grid], index, width / 2 + 1 - largest_shift) && is_near_donor(grid, index))
          {
            candidates.push_back({grid, index, reflection});
            candidates.back().image *= mesh.image_after(shift - wrapping);
          }
    }

    // As without mirrors, fitted grids come first.
    if (!mesh.symmetry.mirrors.empty())
      std::stable_partition(candidates.begin(), candidates.end(),
                            [&](const Candidate &each) { return !mesh.grids[each.grid].is_cartesian; });

    const auto is_allowed = [&](const int step) { return std::abs(step) <= largest_shift; };
    for (const Index<dim> &shift : shifts)
      if (std::all_of(shift.begin(), shift.end(), is_allowed))
        for (const auto &[g, index, image] : candidates)
          if (auto stencil = try_stencil(g, index, shift))
          {
            stencil->image *= image;
            return stencil;
          }
    return std::nullopt;
  }

  template <int dim>
  std::optional<DonorStencil<dim>> Donors<dim>::find(const Point<dim> &point, const unsigned int region,
                                                     const std::optional<unsigned int> receiver,
                                                     const int                         largest_shift) const
  {
    if (const auto stencil = find_on_grids(point, region, receiver, largest_shift))
      return stencil;
    auto [folded, image] = mesh.symmetry.folded(point);
    const auto hit       = mesh.patch_at(folded);

    // A cell of a picture may reach from a patch into a region beside it.
    for (unsigned int other = 0; !hit && mesh.regions.is_patched(region) && !mesh.regions.is_patched(other); ++other)
      if (mesh.regions.materials[other] == mesh.regions.materials[region])
        if (const auto stencil = find_on_grids(point, other))
          return stencil;
    if (!hit)
      return std::nullopt;

    const Patch<dim> &patch = mesh.patches[hit->first];
    const auto        found = patch.locate(hit->second, mesh.regions.materials[region]);
    if (!found)
      return std::nullopt;
    image *= mesh.image_after(folded - hit->second);
    return DonorStencil<dim>{patch.cells[found->first].tile, patch.cells[found->first].offset, found->second, -1,
                             image};
  }

  template <int dim>
  typename Donors<dim>::Weights Donors<dim>::weights(const DonorStencil<dim> &stencil) const
  {
    const Tile<dim> &tile   = mesh.tiles[stencil.tile];
    Weights          result = {};
    for (int d = 0; d < dim; ++d)
      if (tile.patch)
        result[d] = d == stencil.derivative ? NodalBasis::gauss(width_on(tile)).slopes(stencil.place[d])
                                            : NodalBasis::gauss(width_on(tile)).values(stencil.place[d]);
      else if (d == stencil.derivative)
      {
        NodalBasis integers;
        for (int i = 0; i < width; ++i)
          integers.points.push_back(i);
        result[d] = integers.slopes(stencil.place[d]);
      }
      else
        for (int i = 0; i < width; ++i)
          result[d][i] = lagrange_weight(i, width, stencil.place[d]);
    return result;
  }

  template <int dim>
  Tensor<2, dim> Donors<dim>::index_gradients(const DonorStencil<dim> &stencil) const
  {
    const auto reflected = [&](Tensor<2, dim> gradients)
    {
      for (unsigned int axis = 0; axis < dim; ++axis)
        gradients[axis] *= stencil.image.reflects(axis) ? -1 : 1;
      return gradients;
    };
    const Tile<dim> &tile = mesh.tiles[stencil.tile];
    if (tile.patch)
      return reflected(invert(mesh.cell_at(tile, stencil.offset).tangents(stencil.place)));

    const Index<dim> first = tile.grid_index(stencil.offset);
    Point<dim>       index = stencil.place;
    for (unsigned int k = 0; k < dim; ++k)
      index[k] += first[k];

    constexpr double    step = 1. / 512;
    const GridMap<dim> &map  = *mesh.grids[tile.grid].map;
    Tensor<2, dim>      tangents;
    for (unsigned int k = 0; k < dim; ++k)
    {
      const Tensor<1, dim> half = step / 2 * Point<dim>::unit_vector(k);
      tangents[k]               = (map.position(index + half) - map.position(index - half)) / step;
    }
    return reflected(invert(tangents));
  }

  template class Donors<2>;
  template class Donors<3>;
}
