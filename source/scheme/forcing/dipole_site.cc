#include "input/text.h"
#include "scheme/forcing/dipole_site.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    Point<dim> position_in_domain(const Regions<dim> &regions, const Dipole &dipole)
    {
      const auto point = in_scene<dim>(dipole.position);
      AssertThrow(regions.is_in_domain(point),
                  dipole.place.error("the dipole at ", coordinates(point), " lies outside the domain."));
      return point;
    }
  }

  template <int dim>
  DipoleSite<dim>::DipoleSite(const Mesh<dim> &mesh, const Dipole &dipole)
    : dipole(&dipole)
    , position(position_in_domain(mesh.regions, dipole))
    , material(mesh.regions.materials[mesh.regions.region_at(position)])
    , share(mesh.symmetry.share_of(position))
  {
    const Regions<dim> &regions = mesh.regions;
    AssertThrow(material != perfect_conductor, dipole.place.error("the dipole lies in a perfect conductor."));
    if (share == 0)
      return;

    const auto move_to = [&](const Point<dim> &image)
    {
      phase_factor = mesh.image_after(image - position).phase_factor(mesh.phases);
      position     = image;
    };
    if (const auto hit = mesh.patch_at(position))
    {
      patch = hit->first;
      move_to(hit->second);
      const Point<dim> depths = Box<dim>().grown(8 * mesh.bulk_spacing).upper;
      AssertThrow(mesh.patches[hit->first].zone.height_above_core(depths, position) < 0,
                  dipole.place.error("the dipole lies at the edge of a patch; pass the excitation to suited_to()."));
      return;
    }

    const std::vector<unsigned int> &grids = mesh.grids_of_regions[regions.region_at(position)];
    grid                                   = grids.back();
    const ComponentGrid<dim> &own          = mesh.grids[grids.back()];
    AssertThrow(own.is_cartesian,
                dipole.place.error(
                  "the dipole lies in a thin coating; it needs one of about 25 cells, and so a smaller Grid spacing."));

    const auto require = [&](const double distance, const double needed, const std::string &what)
    {
      AssertThrow(distance >= needed,
                  dipole.place.error("the dipole lies ", std::setprecision(3), distance, " from ", what, ", and needs ",
                                     needed, " on these grids. Move it, or choose a smaller Grid spacing."));
    };

    double spacing = 0;
    for (unsigned int d = 0; d < dim; ++d)
      spacing = std::max(spacing, own.cartesian_step(d));

    // The image that lies on the grid.

    for (const Tensor<1, dim> &shift : regions.images)
      if (own.box.grown(regions.tolerance).contains(position - shift) &&
          (!own.particle || regions.particles[*own.particle].surfaces.back().distance(position - shift) < 0))
      {
        move_to(position - shift);
        break;
      }

    const Point<dim> index = own.map->index(position);
    for (unsigned int d = 0; d < dim; ++d)
      for (const unsigned int side : {0, 1})
        if (const int absorbing = own.absorbing[d][side];
            absorbing > 0 || (!own.is_periodic(d) && !own.is_cut[d][side] && own.edges[d][side] != Edge::overlap))
          require(((side == 0 ? index[d] : own.size[d] - 1 - index[d]) - absorbing) * own.cartesian_step(d),
                  (width / 2. + (own.edges[d][side] == Edge::mirror || absorbing > 0 ? 0 : Tile<dim>::halo)) *
                    own.cartesian_step(d),
                  own.edges[d][side] == Edge::interface ? "a slab's face" : "a side of the domain");

    for (const unsigned int g : grids)
      if (const ComponentGrid<dim> &fitted = mesh.grids[g]; !fitted.is_cartesian)
      {
        const Particle<dim> &particle = regions.particles[fitted.particle.value()];
        const auto           height   = [&](const Point<dim> &point) { return particle.surfaces[0].distance(point); };
        Index<dim>           face = {}, far_edge = {};
        (fitted.has_face(0) ? far_edge : face)[dim - 1] = fitted.size[dim - 1] - 1;
        const double at_face                            = height(fitted.position(face)),
                     depth                              = std::abs(height(fitted.position(far_edge)) - at_face);
        for (const Tensor<1, dim> &shift : regions.images)
          require(std::abs(height(position - shift) - at_face), depth + width / 2. * spacing,
                  concatenate(particle.subject));
      }
  }

  template <int dim>
  std::vector<std::vector<Span>> undisturbed_spans(const Mesh<dim> &mesh, const Roles<dim> &roles,
                                                   const std::vector<DipoleSite<dim>> &sites)
  {
    // In cells. The errors of a dipole's near field fall steeply, but from a great height.
    constexpr double near = 12;

    const auto add = [](std::vector<Span> &spans, const int offset, const int line)
    {
      if (spans.empty() || spans.back().begin + spans.back().count != offset)
        spans.push_back({offset, 0, line});
      ++spans.back().count;
    };

    std::vector<std::vector<Span>> result(mesh.tiles.size());
    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim>          &tile = mesh.tiles[t];
      const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
      std::vector<Point<dim>>   places;
      for (const DipoleSite<dim> &site : sites)
        if (site.grid == tile.grid)
          places.push_back(grid.map->index(site.position));
      if (places.empty() && !grid.has_absorber())
      {
        result[t] = roles.spans[t].updated;
        continue;
      }

      const auto is_near = [&](const Index<dim> &index, const Point<dim> &place)
      {
        double squares = 0;
        for (unsigned int d = 0; d < dim; ++d)
          squares +=
            std::pow(grid.is_periodic(d) ? std::remainder(index[d] - place[d], grid.size[d]) : index[d] - place[d], 2);
        return squares < near * near;
      };
      for (const Span &span : roles.spans[t].updated)
      {
        Index<dim> index = tile.grid_index(span.begin);
        for (int i = span.begin; i < span.begin + span.count; ++i, ++index[0])
          if (!grid.absorbs(index) && std::none_of(places.begin(), places.end(),
                                                   [&](const Point<dim> &place) { return is_near(index, place); }))
            add(result[t], i, span.line);
      }
    }

    const auto add_gauss_point = [&](const Tile<dim> &tile, const int offset)
    {
      const Point<dim> point   = mesh.position(tile, offset);
      const auto       is_near = [&](const DipoleSite<dim> &site)
      { return site.patch == tile.patch && point.distance(site.position) < near * mesh.bulk_spacing; };
      const bool is_in_ring = !mesh.patches[*tile.patch].corners.empty() &&
                              mesh.cell_at(tile, offset).box().radius() < mesh.bulk_spacing / 10;
      if (!is_in_ring && std::none_of(sites.begin(), sites.end(), is_near))
        add(result[tile.number], offset, 0);
    };
    for_each_point(mesh, roles, add_gauss_point, mesh.own_patch_tiles);
    return result;
  }

  template struct DipoleSite<2>;
  template struct DipoleSite<3>;
  template std::vector<std::vector<Span>> undisturbed_spans(const Mesh<2> &, const Roles<2> &,
                                                            const std::vector<DipoleSite<2>> &);
  template std::vector<std::vector<Span>> undisturbed_spans(const Mesh<3> &, const Roles<3> &,
                                                            const std::vector<DipoleSite<3>> &);
}
