#include "geometry/angles.h"
#include "input/limits.h"
#include "input/subjects.h"
#include "mesh/layout/layout.h"
#include "mesh/layout/zones.h"
#include "mesh/mesh.h"
#include "mesh/partition/owners.h"
#include "mesh/partition/tile_triangulation.h"

namespace hime::internal
{
  namespace
  {
    /// The spacing of a fitted grid varies, and next to a close neighbour it is small.
    template <int dim>
    double smallest_hole_at(const ComponentGrid<dim> &grid, const Point<dim> &point)
    {
      if (grid.is_cartesian)
        return grid.smallest_hole;
      const Point<dim> index   = grid.map->index(point);
      double           spacing = 0;
      for (unsigned int d = 0; d < dim; ++d)
        spacing = std::max(spacing, point.distance(grid.map->position(index + Point<dim>::unit_vector(d))));
      return std::min(grid.smallest_hole, OverlapRules<dim>::fitted_hole * spacing);
    }

    template <int dim>
    Vector3 phases_of_periods(const Domain<dim> &domain)
    {
      return full_turn * in_space(Point<dim>(schur_product(domain.bloch_vector, domain.upper - domain.lower)));
    }

    const Discretization &checked(const Discretization &discretization)
    {
      AssertThrow(discretization.order == 2 || discretization.order == 4, Fault(Subjects::order, "must be 2 or 4."));
      AssertThrow(discretization.spacing > 0 && std::isfinite(discretization.spacing),
                  Fault(Subjects::grid_spacing, "must be positive."));
      AssertThrow(discretization.refinement >= 1, Fault(Subjects::refinement, "must be at least 1."));
      return discretization;
    }
  }

  template <int dim>
  Mesh<dim>::Mesh(const Scene<dim> &scene, const Discretization &discretization, const MPI_Comm communicator)
    : processes(communicator)
    , discretization(checked(discretization))
    , regions(divide(scene, discretization))
    , symmetry(regions.domain, discretization.mirrors)
    , phases(phases_of_periods(regions.domain))
    , bulk_spacing(spacing_of_strata(regions, discretization))
    , grids(lay_out(regions, discretization))
  {
    check_size();
    grids_of_regions.resize(regions.materials.size());
    for (const bool is_cartesian : {false, true})
      for (unsigned int g = 0; g < grids.size(); ++g)
        if (grids[g].is_cartesian == is_cartesian)
          grids_of_regions[grids[g].region].push_back(g);

    for (unsigned int grid = 0; grid < grids.size(); ++grid)
      cut_into_tiles(grid);
    find_turns();
    const std::vector<Bundle<dim>> bundles = weighed_bundles(*this, processes.count);
    triangulation = distribute(tiles, bundles, choose_owners(bundles, processes.count, regions.domain), processes);
    place_tiles();

    exchange_halos       = HaloExchange(*this, HaloLines::inner, own_tiles);
    exchange_ghost_lines = HaloExchange(*this, HaloLines::ghost, own_tiles);

    for (const Bundle<dim> &bundle : bundles)
      if (std::any_of(bundle.tiles.begin(), bundle.tiles.end(),
                      [&](const unsigned int t) { return exchange_halos.sends(t); }))
        for (const unsigned int t : bundle.tiles)
          tiles[t].part = Part::border;
    add_patches();
  }

  template <int dim>
  void Mesh<dim>::add_patches()
  {
    for (unsigned int p = 0; p < regions.patching.zones.size(); ++p)
      cut_patch_into_tiles(patches.emplace_back(regions, p, discretization, bulk_spacing));
    share_out_patches(patches, processes.count, tiles);

    for (Tile<dim> &tile : tiles)
      if (tile.patch && owns(tile))
      {
        own_patch_tiles.push_back(tile.number);
        tile.start                   = static_cast<int>(block_lengths[tile.material]);
        block_lengths[tile.material] = staggered(tile.start + tile.length + max_simd_width);
      }
  }

  template <int dim>
  void Mesh<dim>::cut_patch_into_tiles(Patch<dim> &patch)
  {
    for (auto first = patch.cells.begin(), end = first; first != patch.cells.end(); first = end)
    {
      end = std::find_if(first, patch.cells.end(),
                         [&](const auto &cell)
                         {
                           return cell.material != first->material || cell.layer != first->layer ||
                                  (dim == 3 && &cell - &*first == patch.lanes);
                         });
      Tile<dim> &tile =
        tiles.emplace_back(Tile<dim>::of_patch(patches.size() - 1, first->material, end - first, patch.width));
      tile.number   = tiles.size() - 1;
      tile.first[0] = first - patch.cells.begin();
      patch.tiles.push_back(tile.number);
      metrics.emplace_back();
      for (int c = 0; c < end - first; ++c)
      {
        first[c].tile   = tile.number;
        first[c].offset = c / patch.lanes * patch.lanes * patch.points_of_cell() + c % patch.lanes;
      }
    }
  }

  template <int dim>
  const typename Patch<dim>::Cell &Mesh<dim>::cell_at(const Tile<dim> &tile, const int offset) const
  {
    const Patch<dim> &patch = patches[tile.patch.value()];
    return patch
      .cells[tile.first[0] + offset / (patch.lanes * patch.points_of_cell()) * patch.lanes + offset % patch.lanes];
  }

  template <int dim>
  std::optional<std::pair<unsigned int, Point<dim>>> Mesh<dim>::patch_at(const Point<dim> &point) const
  {
    const auto hit = regions.zone_at(point);
    if (!hit)
      return std::nullopt;

    // What is kept of a zone that spans a period may lie in another period than the zone does.
    Point<dim>       image  = point - hit->shift;
    const Point<dim> center = patches[hit->box].zone.box.center();
    for (const Mirror &mirror : symmetry.mirrors)
      image[mirror.axis] = center[mirror.axis] + shortest_way(regions.domain, center, image)[mirror.axis];
    return std::pair(hit->box, image);
  }

  template <int dim>
  Image Mesh<dim>::image_after(const Tensor<1, dim> &way) const
  {
    Image image;
    for (unsigned int axis = 1; axis < dim; ++axis)
      if (phases[axis] != 0)
        image *= Image::shifted(
          axis, static_cast<int>(std::lround(way[axis] / (regions.domain.upper - regions.domain.lower)[axis])));
    return image;
  }

  template <int dim>
  std::vector<unsigned int> Mesh<dim>::all_own_tiles() const
  {
    std::vector<unsigned int> all = own_tiles;
    all.insert(all.end(), own_patch_tiles.begin(), own_patch_tiles.end());
    return all;
  }

  template <int dim>
  void Mesh<dim>::check_size() const
  {
    const auto count = [&](const ComponentGrid<dim> &grid)
    {
      return regions.is_conductor(grid.region)
               ? 0
               : std::accumulate(grid.size.begin(), grid.size.end(), 1., std::multiplies<>());
    };

    double total = 0;
    for (const ComponentGrid<dim> &grid : grids)
      total += count(grid);
    if (total <= Limits::points_of_process * processes.count)
      return;

    const auto &largest =
      *std::max_element(grids.begin(), grids.end(), [&](const auto &a, const auto &b) { return count(a) < count(b); });
    throw Fault(Subjects::grid_spacing, "the grids would have ", total, " points, and the limit is ",
                Limits::points_of_process, " for each process. Most are ",
                largest.particle ? concatenate("at ", regions.particles[*largest.particle].subject)
                                 : "between the bodies",
                "; narrow gaps, thin layers and metals refine the grids too.");
  }

  template <int dim>
  Box<dim> Mesh<dim>::bounding_box(const Tile<dim> &tile) const
  {
    const ComponentGrid<dim> &grid = grids[tile.grid];
    if (!grid.is_cartesian)
      return grid.box;
    return {grid.position(tile.first), grid.position(plus(tile.first, tile.size))};
  }

  template <int dim>
  std::vector<Wall<dim>> Mesh<dim>::walls_of_surfaces(const Tile<dim> &tile, const double reach) const
  {
    const ComponentGrid<dim> &grid  = grids[tile.grid];
    std::vector<Wall<dim>>    walls = grid.walls;
    for (const auto &hit : regions.particle_index.meeting(bounding_box(tile).grown(grid.smallest_hole + reach)))
    {
      const Surface<dim> &surface = regions.particles[hit.box].surfaces.back();
      const bool          is_own  = grid.particle == hit.box && hit.shift.norm() == 0;
      if (surface.outside == grid.region && !is_own)
        walls.push_back([&surface, shift = hit.shift,
                         margin = hole_margin(smallest_hole_at(grid, surface.box.center() + hit.shift), surface)](
                          const Point<dim> &point) { return surface.distance(point - shift) - margin; });
    }
    return walls;
  }

  template <int dim>
  std::vector<Wall<dim>> Mesh<dim>::walls_near(const Tile<dim> &tile, const double reach) const
  {
    const ComponentGrid<dim> &grid  = grids[tile.grid];
    std::vector<Wall<dim>>    walls = walls_of_surfaces(tile, reach);
    if (!grid.is_cartesian || regions.patching.zones.empty())
      return walls;

    // The discretization points reach some cells into a patch, and their fringe follows.
    Tensor<1, dim> depths;
    for (unsigned int d = 0; d < dim; ++d)
      depths[axis_of<dim>(d)] = OverlapRules<dim>::cells_in_patch * bulk_spacing +
                                (OverlapRules<dim>(discretization).fringe + 0.01) * grid.cartesian_step(d);
    for (const auto &hit : regions.zone_index.meeting(bounding_box(tile).grown(reach)))
      walls.push_back([&zone = regions.patching.zones[hit.box], shift = hit.shift, depths](const Point<dim> &point)
                      { return zone.height_above_core(depths, point - shift); });
    return walls;
  }

  template <int dim>
  void Mesh<dim>::cut_into_tiles(const unsigned int grid)
  {
    Tiling<dim> &tiling = tilings.emplace_back(grids[grid], regions, discretization);
    const auto   add    = [&](const Index<dim> &block)
    {
      Index<dim> first, size;
      for (unsigned int d = 0; d < dim; ++d)
      {
        first[d] = tiling.cuts[d][block[d]];
        size[d]  = tiling.cuts[d][block[d] + 1] - first[d];
      }
      Tile<dim> tile(grid, regions.materials[grids[grid].region], first, size,
                     grids[grid].lone_directions(tiling.n_blocks));

      // A tile within a patch is kept, since it may meet one across an interface that is not.
      const Box<dim> box = bounding_box(tile);
      for (const Wall<dim> &wall : walls_of_surfaces(tile, 0))
        if (wall(box.center()) < -box.radius())
          return;
      for (const unsigned int side : {0, 1})
        if (face_line(tile, side))
          tile.lines_beyond[side] = static_cast<int>(discretization.order) / 2;
        else if (grids[grid].edges[dim - 1][side] == Edge::overlap &&
                 block[dim - 1] == (side == 0 ? 0 : tiling.n_blocks[dim - 1] - 1))
          tile.lines_beyond[side] = 0;
      tiling.tile(block) = tile.number = tiles.size();
      tiles.push_back(tile);
    };
    if (!regions.is_conductor(grids[grid].region))
      for_each_index(tiling.n_blocks, add);
  }

  template <int dim>
  void Mesh<dim>::find_turns()
  {
    // The tiles of a particle go together, and so do those that meet on a plane.
    std::vector<double> of_particles(regions.particles.size(), std::numeric_limits<double>::infinity());
    for (const ComponentGrid<dim> &grid : grids)
      if (grid.particle)
        of_particles[*grid.particle] = std::min(of_particles[*grid.particle], grid.box.lower[0]);

    for (Tile<dim> &tile : tiles)
      tile.turn =
        grids[tile.grid].particle ? of_particles[grids[tile.grid].particle.value()] : bounding_box(tile).lower[0];
    for (const Tile<dim> &tile : tiles)
      if (const auto above = tile_above(tile))
        tiles[*above].turn = tile.turn;
  }

  template <int dim>
  void Mesh<dim>::place_tiles()
  {
    for (const MaterialId material : regions.materials)
      if (material != perfect_conductor)
        block_lengths.resize(std::max<std::size_t>(block_lengths.size(), material + 1));
    // Tiles overlap by the lines that they do not use.
    std::map<std::pair<unsigned int, MaterialId>, std::ptrdiff_t> ends;
    metrics.reserve(tiles.size());
    for (Tile<dim> &tile : tiles)
    {
      std::ptrdiff_t      &end      = ends[{tile.owner, tile.material}];
      const std::ptrdiff_t earliest = std::max<std::ptrdiff_t>(0, end - tile.first_stored());
      tile.start = static_cast<int>((earliest + max_simd_width - 1) / max_simd_width * max_simd_width);
      Assert(tile.start + tile.first_stored() >= end, dealii::ExcMessage("The stored lines of two tiles overlap."));
      end = std::ptrdiff_t(tile.start) + tile.end_of_stored();
      AssertThrow(end < 2 * Limits::points_of_process,
                  Fault(Subjects::grid_spacing, "the grids would have too many points."));
      metrics.push_back(owns(tile) ? Metrics<dim>(grids[tile.grid], tile, discretization.has_charge_term(tile.material))
                                   : Metrics<dim>());
      if (owns(tile))
      {
        own_tiles.push_back(tile.number);
        block_lengths[tile.material] = std::max(block_lengths[tile.material], std::size_t(tile.start) + tile.length);
      }
    }

    for (std::size_t &length : block_lengths)
      if (length > 0)
        length = staggered(static_cast<std::ptrdiff_t>(length));
  }

  template <int dim>
  std::optional<std::pair<unsigned int, int>> Mesh<dim>::owner(const Tile<dim> &tile, const int offset) const
  {
    if (tile.patch)
      return std::pair(tile.number, offset);
    const Index<dim> index = grids[tile.grid].wrap(tile.grid_index(offset));
    const auto       t     = tile_at(tile.grid, index);
    if (!t)
      return std::nullopt;
    return std::pair(*t, tiles[*t].offset_in_grid(index));
  }

  template <int dim>
  std::optional<int> Mesh<dim>::face_line(const Tile<dim> &tile, const unsigned int side) const
  {
    AssertIndexRange(side, 2);
    const ComponentGrid<dim> &grid = grids[tile.grid];
    const int                 line = (side == 0 ? 0 : grid.size[dim - 1] - 1) - tile.first[dim - 1];
    if (grid.has_face(side) && line >= 0 && line < tile.size[dim - 1])
      return line;
    return std::nullopt;
  }

  template <int dim>
  std::optional<unsigned int> Mesh<dim>::tile_above(const Tile<dim> &tile) const
  {
    if (!grids[tile.grid].next || !face_line(tile, 1))
      return std::nullopt;
    Index<dim> opposite = tile.first;
    opposite[dim - 1]   = 0;
    return tile_at(*grids[tile.grid].next, opposite).value();
  }

  template class Mesh<2>;
  template class Mesh<3>;
}

namespace hime
{
  template <int dim>
  CompositeGrid<dim>::CompositeGrid(const Scene<dim> &scene, const Discretization &discretization,
                                    const MPI_Comm communicator)
  {
    internal::Processes(communicator)
      .together([&] { implementation = std::make_shared<internal::Mesh<dim>>(scene, discretization, communicator); });
  }

  template <int dim>
  MPI_Comm CompositeGrid<dim>::communicator() const
  {
    return implementation->processes.communicator;
  }

  template <int dim>
  const Domain<dim> &CompositeGrid<dim>::domain() const
  {
    return implementation->regions.domain;
  }

  template <int dim>
  const Discretization &CompositeGrid<dim>::discretization() const
  {
    return implementation->discretization;
  }

  template <int dim>
  const dealii::Triangulation<dim, dim> &CompositeGrid<dim>::tiles() const
  {
    return *implementation->triangulation;
  }

  template class CompositeGrid<2>;
  template class CompositeGrid<3>;
}
