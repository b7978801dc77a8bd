#include "base/simd/dispatch.h"
#include "scheme/interface/extrapolation.h"
#include "scheme/interface/ghost_corrections.h"
#include "scheme/interface/interfaces.h"

namespace hime::internal
{
  namespace
  {
    std::vector<Span> spans_on_lines(const std::vector<Span> &spans, const int first, const int last)
    {
      std::vector<Span> result;
      std::copy_if(spans.begin(), spans.end(), std::back_inserter(result),
                   [&](const Span &span) { return span.line >= first && span.line <= last; });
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

      std::array<std::vector<Span>, 2> own_spans;

      FaceMedia media;
      for (unsigned int s = first; s <= last; ++s)
      {
        const Tile<dim> &tile = mesh.tiles[*tiles[s]];
        const int        line = mesh.face_line(tile, 1 - s).value();

        Assert(mesh.owns(tile) && tile.part == mesh.tiles[*tiles[first]].part,
               dealii::ExcMessage("The two sides of an interface are updated together."));
        Assert(tile.strides[dim - 1] + max_simd_width == piece.length, dealii::ExcInternalError());

        auto &side         = piece.sides[s].emplace();
        side.tile          = *tiles[s];
        side.face          = tile.start_of_line(line);
        side.outward       = (s == 0 ? 1 : -1) * tile.strides[dim - 1];
        side.near          = spans_on_lines(states[*tiles[s]].spans->near, line - 1, line + 1);
        side.line          = line;
        const int n_ghosts = static_cast<int>(mesh.discretization.order) / 2;
        side.reached       = spans_on_lines(states[*tiles[s]].spans->reached, line - n_ghosts, line + n_ghosts);
        side.gradients.resize(dim * dim * piece.length);

        const TilePositions<dim> positions(mesh.grids[tile.grid], tile);
        own_spans[s] = spans_on_lines(states[*tiles[s]].spans->updated, line, line);
        for (Span &span : own_spans[s])
        {
          span.begin -= side.face;
          for (int point = span.begin; point < span.begin + span.count; ++point)
          {
            Tensor<2, dim> gradients = positions.index_gradients(side.face + point);
            for (unsigned int k = 0; k < dim - 1 && mesh.is_stretched(tile); ++k)
              gradients[k] *=
                std::sqrt(states[side.tile].geometry.squared_rate(k, side.face + point)) / gradients[k].norm();
            side.inverse_spacing = gradients[dim - 1].norm();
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

      for (const Span &a : own_spans[first])
        for (const Span &b : own_spans[last])
          if (const int begin = std::max(a.begin, b.begin), end = std::min(a.begin + a.count, b.begin + b.count);
              begin < end)
            piece.spans.push_back({begin, end - begin, 0});
      if (piece.spans.empty())
        return piece;

      piece.normal     = ghost_corrections(media, states[*tiles[first]].step, true);
      piece.tangential = ghost_corrections(media, states[*tiles[first]].step, false);
      return piece;
    }
  }

  template <int dim>
  Interfaces<dim>::Interfaces(const Mesh<dim> &mesh, StatesOfFields<dim> given_states)
    : mesh(mesh)
    , all_states(std::move(given_states))
  {
    const auto add = [&](const std::optional<unsigned int> lower, const std::optional<unsigned int> upper)
    {
      if (auto piece = make_piece(mesh, *all_states[0], {{lower, upper}}); !piece.spans.empty())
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
  void Interfaces<dim>::for_each_piece(const ActiveTiles active, const Function &function) const
  {

    dispatch(
      [&](auto set)
      {
        for (const InterfacePiece<dim> &piece : pieces)
          for (const auto *const states : all_states)
          {
            const auto state = [&](const auto &side) { return side ? &(*states)[side->tile] : nullptr; };
            if (active.includes(tile_of(piece).turn))
              function(InterfaceKernels<set(), dim>(), piece, std::array{state(piece.sides[0]), state(piece.sides[1])});
          }
      });
  }

  template <int dim>
  double Interfaces<dim>::project(const Part part, const ActiveTiles active) const
  {
    double largest = 0;
    for_each_piece(active,
                   [&](auto kernels, const auto &piece, const auto &tiles)
                   {
                     if (tile_of(piece).part == part)
                       largest = std::max(largest, kernels.project(piece, tiles) / piece.length);
                   });
    return std::sqrt(largest);
  }

  template <int dim>
  void Interfaces<dim>::solve_for_ghosts(GridFunction &E, const WaveInlet<dim> &inlet, const Workspace &work,
                                         const ActiveTiles active, DeferredError &error) const
  {
    const auto share = [&]
    {
      mesh.exchange_ghost_lines(E, active);
      inlet.complete_ghost_lines(E);
    };
    for_each_piece(active, [&](auto kernels, const auto &piece, const auto &tiles)
                   { error.attempt([&] { kernels.first_stage(piece, tiles, work); }); });
    share();
    if (mesh.discretization.order == 2)
      return;

    extrapolate_rates(active);
    for_each_piece(active, [&](auto kernels, const auto &piece, const auto &tiles)
                   { error.attempt([&] { kernels.second_stage(piece, tiles, work); }); });
    share();
    extrapolate_rates(active);
  }

  template <int dim>
  void Interfaces<dim>::extrapolate_rates(const ActiveTiles active) const
  {
    for (const InterfacePiece<dim> &piece : pieces)
      for (const auto *const states : all_states)
        for (const auto &side : piece.sides)
          if (side && !(*states)[side->tile].medium.is_plain && active.includes(tile_of(piece).turn))
          {
            const Row fields = (*states)[side->tile].fields.part(side->face, std::abs(side->outward));
            for (unsigned int c = 0; c < fields.n_components; ++c)
              dispatch([&](auto set)
                       { extrapolate_change<set()>(fields.E[c], fields.E_before[c], fields.n_points, side->outward); });
          }
  }

  template class Interfaces<2>;
  template class Interfaces<3>;
}
