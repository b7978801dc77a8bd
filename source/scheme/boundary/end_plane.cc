#include "scheme/boundary/end_plane.h"

namespace hime::internal
{
  namespace
  {
    constexpr int n_inner_lines = 3;
  }

  template <int dim>
  EndPlane<dim>::EndPlane(const Mesh<dim> &mesh, const unsigned int side, const GridFunction &E)
    : n_ghost_lines(mesh.discretization.order / 2)
    , mesh(mesh)
    , side(side)
    , n_parts(E.is_complex() ? 2 : 1)
  {
    const unsigned int n_components = E.n_components(mesh.regions.material_at_end(side));
    for (const Tile<dim> &tile : mesh.tiles)
      if (tile.grid == mesh.regions.stratum_at_end(side) && mesh.face_line(tile, side))
      {
        pieces.push_back({&tile, points_of_owners[tile.owner]});
        points_of_owners[tile.owner] += std::accumulate(tile.size.begin(), tile.size.end() - 1, 1, std::multiplies<>());
      }

    // The components of both ends take turns among the owners.
    std::map<unsigned int, std::size_t> to_solvers, to_owners;
    for (unsigned int c = 0; c < n_components; ++c)
    {
      solvers.push_back(
        std::next(points_of_owners.begin(), (side * n_components + c) % points_of_owners.size())->first);
      for (const auto &[owner, n_points] : points_of_owners)
      {
        if (owner == mesh.processes.rank)
          to_solvers[solvers[c]] += n_parts * n_inner_lines * n_points;
        if (solves(c))
          to_owners[owner] += n_parts * n_ghost_lines * n_points;
      }
    }
    gathering.emplace(mesh.processes, to_solvers);
    scattering.emplace(mesh.processes, to_owners);
  }

  template <int dim>
  template <typename Function>
  void EndPlane<dim>::for_each_row(const Piece &piece, const unsigned int component, const int line, const int place,
                                   const int n_lines, const Function &function) const
  {
    const Tile<dim>  &tile      = *piece.tile;
    const auto        n_earlier = std::count(solvers.begin(), solvers.begin() + component, solvers[component]);
    const std::size_t n_owned   = points_of_owners.at(tile.owner),
                      start     = (n_earlier * n_lines + place) * n_parts * n_owned + piece.start;
    const Index<dim> &size      = mesh.grids[tile.grid].size;
    const int         n_points  = size[0] * (dim == 2 ? 1 : size[1]);

    Index<dim> local = {};
    local[dim - 1]   = side == 0 ? 2 - line : tile.size[dim - 1] - 3 + line;
    for (unsigned int part = 0; part < n_parts; ++part)
      for (int j = 0; j < (dim == 2 ? 1 : tile.size[1]); ++j)
        function(part * solvers.size() + component, tile.start + tile.offset(local) + j * tile.strides[1],
                 part * n_points + (dim == 2 ? 0 : tile.first[1] + j) * size[0] + tile.first[0],
                 start + part * n_owned + j * tile.size[0], tile.size[0]);
  }

  template <int dim>
  void EndPlane<dim>::start_gathering(const GridFunction &E, const int first_line)
  {
    for (const Piece &piece : pieces)
      for (unsigned int c = 0; c < solvers.size() && mesh.owns(*piece.tile); ++c)
        for (int i = 0; i < n_inner_lines; ++i)
          for_each_row(piece, c, first_line + i, i, n_inner_lines,
                       [&, message = gathering->to(solvers[c])](const unsigned int array, const int offset, int,
                                                                const std::size_t place, const int count)
                       { std::copy_n(array_of(E, piece.tile->material, array) + offset, count, message + place); });
    gathering->start();
  }

  template <int dim>
  void EndPlane<dim>::get(const unsigned int component, const int line_from_first, double *const plane) const
  {
    for (const Piece &piece : pieces)
      for_each_row(piece, component, 0, line_from_first, n_inner_lines,
                   [plane, message = gathering->from(piece.tile->owner)](unsigned int, int, const int first,
                                                                         const std::size_t place, const int count)
                   { std::copy_n(message + place, count, plane + first); });
  }

  template <int dim>
  void EndPlane<dim>::put(const unsigned int component, const int ghost_line, const double *const plane)
  {
    for (const Piece &piece : pieces)
      for_each_row(piece, component, 0, ghost_line, n_ghost_lines,
                   [plane, message = scattering->to(piece.tile->owner)](unsigned int, int, const int first,
                                                                        const std::size_t place, const int count)
                   { std::copy_n(plane + first, count, message + place); });
  }

  template <int dim>
  void EndPlane<dim>::finish_scattering(GridFunction &E)
  {
    scattering->finish();
    for (const Piece &piece : pieces)
      for (unsigned int c = 0; c < solvers.size() && mesh.owns(*piece.tile); ++c)
        for (unsigned int i = 0; i < n_ghost_lines; ++i)
          for_each_row(piece, c, n_inner_lines + i, i, n_ghost_lines,
                       [&, message = scattering->from(solvers[c])](const unsigned int array, const int offset, int,
                                                                   const std::size_t place, const int count)
                       { std::copy_n(message + place, count, array_of(E, piece.tile->material, array) + offset); });
  }

  template class EndPlane<2>;
  template class EndPlane<3>;
}
