#include <hime/overset/grid_points.h>

#include "overset/roles.h"

namespace hime::Overset
{
  using namespace internal;

  namespace
  {
    template <int dim>
    GridPoint<dim> point_at(const Mesh<dim> &mesh, const Tile<dim> &tile, const int offset)
    {
      const int line = tile.local_index(offset)[dim - 1];
      return {mesh.position(tile, offset),
              tile.material,
              tile.start + offset,
              tile.strides,
              {},
              {},
              mesh.face_line(tile, 0) == line || mesh.face_line(tile, 1) == line};
    }
  }

  template <int dim>
  std::vector<GridPoint<dim>> discretization_points(const Coupling<dim> &coupling)
  {
    const Mesh<dim> &mesh = coupling.grid().mesh();
    AssertThrow(mesh.patches.empty(),
                Error("The scene has patches of finite elements, on which only the Integrator can solve."));
    std::vector<GridPoint<dim>> points;
    for_each_point(mesh, coupling.roles(),
                   [&](const Tile<dim> &tile, const int offset)
                   {
                     const StencilGeometry<dim> &geometry = mesh.metrics[tile.number].geometry;
                     GridPoint<dim>             &point    = points.emplace_back(point_at(mesh, tile, offset));
                     for (unsigned int k = 0; k < dim; ++k)
                     {
                       point.a[k][k] = geometry.squared_rate(k, offset);
                       point.b[k]    = geometry.is_cartesian() ? 0 : geometry.drift[k][offset];
                     }
                     if (geometry.mixed != nullptr)
                       point.a[0][1] = point.a[1][0] = geometry.mixed[offset] / 2;
                   });
    return points;
  }

  template <int dim>
  std::vector<GridPoint<dim>> ghost_points(const Coupling<dim> &coupling)
  {
    const Mesh<dim>            &mesh = coupling.grid().mesh();
    std::vector<GridPoint<dim>> points;
    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim>         &tile  = mesh.tiles[t];
      const std::optional<int> lower = mesh.face_line(tile, 0), upper = mesh.face_line(tile, 1);
      for (const Span &span : coupling.roles().spans[t].reached)
        if (((lower && span.line < *lower) || (upper && span.line > *upper)) && span.begin >= tile.first_stored() &&
            span.begin < tile.end_of_stored())
          for (int offset = span.begin; offset < span.begin + span.count; ++offset)
            points.push_back(point_at(mesh, tile, offset));
    }
    return points;
  }

  template std::vector<GridPoint<2>> discretization_points(const Coupling<2> &);
  template std::vector<GridPoint<3>> discretization_points(const Coupling<3> &);
  template std::vector<GridPoint<2>> ghost_points(const Coupling<2> &);
  template std::vector<GridPoint<3>> ghost_points(const Coupling<3> &);
}
