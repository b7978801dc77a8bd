#include "base/dispatch.h"
#include "scheme/interfaces.h"

#include <deal.II/lac/full_matrix.h>

namespace hime::internal
{
  namespace
  {
    /// The weights of the ghost points above a face in the centred differences of orders 1, 2, 3 and 4.
    template <std::size_t size>
    using GhostWeights = std::array<std::array<double, size / 2>, size>;

    constexpr GhostWeights<2> first_stage_weights  = {{{{0.5}}, {{1}}}};
    constexpr GhostWeights<4> second_stage_weights = {
      {{{2. / 3, -1. / 12}}, {{4. / 3, -1. / 12}}, {{-1, 0.5}}, {{-4, 1}}}};

    /// Inverts the dependence of the jumps on the ghost values through the pure normal derivatives. For the normal
    /// component, the odd conditions carry c² and the even ones 1/μ; for tangential ones it is the other way round.
    template <std::size_t size>
    std::array<std::array<double, size>, size> corrections(const GhostWeights<size> &weights, const bool is_normal,
                                                           const std::array<Medium, 2> &media,
                                                           const std::array<double, 2> &inverse_spacings)
    {
      dealii::FullMatrix<double> matrix(size, size);
      std::array<double, size>   scales = {};
      for (std::size_t k = 0; k < size; ++k)
      {
        for (std::size_t ghost = 0; ghost < size; ++ghost)
        {
          const std::size_t side = 2 * ghost / size;
          const double      c2 = media[side].speed_squared(), outward = side == 0 ? 1 : -1;
          const double      factor = (is_normal == (k % 2 == 0) ? c2 : 1 / media[side].permeability) * (k < 2 ? 1 : c2);
          matrix(k, ghost) =
            -outward * factor * std::pow(outward * inverse_spacings[side], k + 1) * weights[k][ghost % (size / 2)];
          scales[k] = std::max(scales[k], std::abs(matrix(k, ghost)));
        }
        for (std::size_t ghost = 0; ghost < size; ++ghost)
          matrix(k, ghost) /= scales[k];
      }
      matrix.gauss_jordan();

      std::array<std::array<double, size>, size> result;
      for (std::size_t ghost = 0; ghost < size; ++ghost)
        for (std::size_t k = 0; k < size; ++k)
          result[ghost][k] = -matrix(ghost, k) / scales[k];
      return result;
    }

    std::vector<Run> runs_on_lines(const std::vector<Run> &runs, const int first, const int last)
    {
      std::vector<Run> result;
      std::copy_if(runs.begin(), runs.end(), std::back_inserter(result),
                   [&](const Run &run) { return run.line >= first && run.line <= last; });
      return result;
    }

    template <int dim>
    InterfacePiece<dim> make_piece(const Mesh<dim> &mesh, const std::vector<TileState<dim>> &states,
                                   const std::array<unsigned int, 2> &tiles)
    {
      InterfacePiece<dim> piece;
      piece.length = mesh.tiles[tiles[0]].strides[dim - 1] + max_simd_width;
      piece.normals.resize(dim * piece.length);

      std::array<std::vector<Run>, 2> own_runs;
      std::array<double, 2>           inverse_spacings = {};
      for (const unsigned int s : {0, 1})
      {
        const Tile<dim> &tile = mesh.tiles[tiles[s]];
        const int        line = mesh.face_line(tile, 1 - s).value();

        auto &side   = piece.sides[s];
        side.tile    = tiles[s];
        side.face    = tile.start_of_line(line);
        side.outward = (s == 0 ? 1 : -1) * tile.strides[dim - 1];
        side.near    = runs_on_lines(states[tiles[s]].runs->near, line - 1, line + 1);
        side.gradients.resize(dim * dim * piece.length);

        const TilePositions<dim> positions(mesh.grids[tile.grid], tile);
        own_runs[s] = runs_on_lines(states[tiles[s]].runs->updated, line, line);
        for (Run &run : own_runs[s])
        {
          run.begin -= side.face;
          for (int point = run.begin; point < run.begin + run.count; ++point)
          {
            const Tensor<2, dim> gradients = positions.index_gradients(side.face + point);
            inverse_spacings[s]            = gradients[dim - 1].norm();
            for (unsigned int i = 0; i < dim; ++i)
            {
              piece.normals[i * piece.length + point] = gradients[dim - 1][i] / inverse_spacings[s];
              for (unsigned int k = 0; k < dim; ++k)
                side.gradients[(k * dim + i) * piece.length + point] = gradients[k][i];
            }
          }
        }
      }

      for (const Run &a : own_runs[0])
        for (const Run &b : own_runs[1])
          if (const int begin = std::max(a.begin, b.begin), end = std::min(a.begin + a.count, b.begin + b.count);
              begin < end)
            piece.runs.push_back({begin, end - begin, 0});
      if (piece.runs.empty())
        return piece;

      const std::array<Medium, 2> media       = {{states[tiles[0]].medium, states[tiles[1]].medium}};
      const auto                  both_stages = [&](const bool is_normal)
      {
        return typename InterfacePiece<dim>::Corrections{
          corrections<2>(first_stage_weights, is_normal, media, inverse_spacings),
          corrections<4>(second_stage_weights, is_normal, media, inverse_spacings)};
      };
      piece.normal     = both_stages(true);
      piece.tangential = both_stages(false);
      return piece;
    }
  }

  template <int dim>
  Interfaces<dim>::Interfaces(const Mesh<dim> &mesh, const std::vector<TileState<dim>> &states)
    : mesh(mesh)
    , states(states)
  {
    for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
      if (const Tile<dim> &tile = mesh.tiles[t]; mesh.grids[tile.grid].next && mesh.face_line(tile, 1))
      {
        Index<dim> opposite = tile.first;
        opposite[dim - 1]   = 0;
        auto piece = make_piece(mesh, states, {{t, mesh.tile_at(*mesh.grids[tile.grid].next, opposite).value()}});
        if (!piece.runs.empty())
          pieces.push_back(std::move(piece));
      }
  }

  template <int dim>
  template <typename Function>
  void Interfaces<dim>::for_each_piece(const Function &function) const
  {
    dispatch(
      [&](auto set)
      {
        for (const InterfacePiece<dim> &piece : pieces)
          function(InterfaceKernels<set(), dim>(), piece,
                   std::array{&states[piece.sides[0].tile], &states[piece.sides[1].tile]});
      });
  }

  template <int dim>
  double Interfaces<dim>::project() const
  {
    double largest = 0;
    for_each_piece([&](auto kernels, const auto &piece, const auto &tiles)
                   { largest = std::max(largest, kernels.project(piece, tiles) / piece.length); });
    return std::sqrt(largest);
  }

  template <int dim>
  void Interfaces<dim>::solve_for_ghosts(GridFunction &E, const Workspace &work) const
  {
    for_each_piece([&](auto kernels, const auto &piece, const auto &tiles)
                   { kernels.first_stage(piece, tiles, work); });
    mesh.exchange_ghost_lines(E);
    if (mesh.discretization.order == 2)
      return;
    for_each_piece([&](auto kernels, const auto &piece, const auto &tiles)
                   { kernels.second_stage(piece, tiles, work); });
    mesh.exchange_ghost_lines(E);
  }

  template class Interfaces<2>;
  template class Interfaces<3>;
}
