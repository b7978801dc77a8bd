#include "base/simd/dispatch.h"
#include "scheme/interface/extrapolation.h"
#include "scheme/interface/ghost_corrections.h"
#include "scheme/interface/interfaces.h"

namespace hime::internal
{
  namespace
  {
    std::vector<Run> runs_on_lines(const std::vector<Run> &runs, const int first, const int last)
    {
      std::vector<Run> result;
      std::copy_if(runs.begin(), runs.end(), std::back_inserter(result),
                   [&](const Run &run) { return run.line >= first && run.line <= last; });
      return result;
    }

    template <int dim>
    InterfacePiece<dim> make_piece(const Mesh<dim> &mesh, const std::vector<TileState<dim>> &states,
                                   const std::array<std::optional<unsigned int>, 2> &tiles)
    {
      InterfacePiece<dim> piece;
      const unsigned int  first = tiles[0] ? 0 : 1, last = tiles[1] ? 1 : 0;
      piece.length = mesh.tiles[*tiles[first]].strides[dim - 1] + max_simd_width;
      piece.normals.resize(dim * piece.length);

      std::array<std::vector<Run>, 2> own_runs;

      FaceMedia media;
      for (unsigned int s = first; s <= last; ++s)
      {
        const Tile<dim> &tile = mesh.tiles[*tiles[s]];
        const int        line = mesh.face_line(tile, 1 - s).value();

        auto &side         = piece.sides[s].emplace();
        side.tile          = *tiles[s];
        side.face          = tile.start_of_line(line);
        side.outward       = (s == 0 ? 1 : -1) * tile.strides[dim - 1];
        side.near          = runs_on_lines(states[*tiles[s]].runs->near, line - 1, line + 1);
        side.line          = line;
        const int n_ghosts = static_cast<int>(mesh.discretization.order) / 2;
        side.reached       = runs_on_lines(states[*tiles[s]].runs->reached, line - n_ghosts, line + n_ghosts);
        side.gradients.resize(dim * dim * piece.length);

        const TilePositions<dim> positions(mesh.grids[tile.grid], tile);
        own_runs[s] = runs_on_lines(states[*tiles[s]].runs->updated, line, line);
        for (Run &run : own_runs[s])
        {
          run.begin -= side.face;
          for (int point = run.begin; point < run.begin + run.count; ++point)
          {
            const Tensor<2, dim> gradients = positions.index_gradients(side.face + point);
            side.inverse_spacing           = gradients[dim - 1].norm();
            for (unsigned int i = 0; i < dim; ++i)
            {
              piece.normals[i * piece.length + point] = gradients[dim - 1][i] / side.inverse_spacing;
              for (unsigned int k = 0; k < dim; ++k)
                side.gradients[(k * dim + i) * piece.length + point] = gradients[k][i];
            }
          }
        }
        media[s] = {states[side.tile].medium, side.inverse_spacing};
      }

      for (const Run &a : own_runs[first])
        for (const Run &b : own_runs[last])
          if (const int begin = std::max(a.begin, b.begin), end = std::min(a.begin + a.count, b.begin + b.count);
              begin < end)
            piece.runs.push_back({begin, end - begin, 0});
      if (piece.runs.empty())
        return piece;

      piece.normal     = ghost_corrections(media, states[*tiles[first]].step, true);
      piece.tangential = ghost_corrections(media, states[*tiles[first]].step, false);
      return piece;
    }
  }

  template <int dim>
  Interfaces<dim>::Interfaces(const Mesh<dim> &mesh, const std::vector<TileState<dim>> &states)
    : mesh(mesh)
    , states(states)
  {
    const auto add = [&](const std::optional<unsigned int> lower, const std::optional<unsigned int> upper)
    {
      if (auto piece = make_piece(mesh, states, {{lower, upper}}); !piece.runs.empty())
        pieces.push_back(std::move(piece));
    };

    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim>          &tile = mesh.tiles[t];
      const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
      if (const auto above = mesh.tile_above(tile))
        add(t, above);
      if (grid.edges[dim - 1][0] == Edge::conductor && mesh.face_line(tile, 0))
        add(std::nullopt, t);
      if (grid.edges[dim - 1][1] == Edge::conductor && mesh.face_line(tile, 1))
        add(t, std::nullopt);
    }
  }

  template <int dim>
  template <typename Function>
  void Interfaces<dim>::for_each_piece(const Front front, const Function &function) const
  {
    const auto state = [&](const auto &side) { return side ? &states[side->tile] : nullptr; };
    dispatch(
      [&](auto set)
      {
        for (const InterfacePiece<dim> &piece : pieces)
          if (front.has_reached(tile_of(piece).lowest_x))
            function(InterfaceKernels<set(), dim>(), piece, std::array{state(piece.sides[0]), state(piece.sides[1])});
      });
  }

  template <int dim>
  double Interfaces<dim>::project(const Part part, const Front front) const
  {
    double largest = 0;
    for_each_piece(front,
                   [&](auto kernels, const auto &piece, const auto &tiles)
                   {
                     if (tile_of(piece).part == part)
                       largest = std::max(largest, kernels.project(piece, tiles) / piece.length);
                   });
    return std::sqrt(largest);
  }

  template <int dim>
  void Interfaces<dim>::solve_for_ghosts(GridFunction &E, const Workspace &work, const Front front,
                                         DeferredError &error) const
  {
    for_each_piece(front, [&](auto kernels, const auto &piece, const auto &tiles)
                   { error.attempt([&] { kernels.first_stage(piece, tiles, work); }); });
    mesh.exchange_ghost_lines(E, front);
    if (mesh.discretization.order == 2)
      return;

    extrapolate_rates(front);
    for_each_piece(front, [&](auto kernels, const auto &piece, const auto &tiles)
                   { error.attempt([&] { kernels.second_stage(piece, tiles, work); }); });
    mesh.exchange_ghost_lines(E, front);
    extrapolate_rates(front);
  }

  template <int dim>
  void Interfaces<dim>::extrapolate_rates(const Front front) const
  {
    for (const InterfacePiece<dim> &piece : pieces)
      for (const auto &side : piece.sides)
        if (side && !states[side->tile].medium.is_plain && front.has_reached(tile_of(piece).lowest_x))
        {
          const Row fields = states[side->tile].fields.part(side->face, std::abs(side->outward));
          for (unsigned int c = 0; c < fields.n_components; ++c)
            dispatch([&](auto set)
                     { extrapolate_change<set()>(fields.E[c], fields.E_before[c], fields.n_points, side->outward); });
        }
  }

  template class Interfaces<2>;
  template class Interfaces<3>;
}
