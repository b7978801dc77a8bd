#include "scheme/boundary/stretched_stencil.h"

namespace hime::internal
{
  template <int dim>
  StretchedStencil<dim> stretched_stencil(const Tile<dim> &tile, const TileState<dim> &state)
  {
    constexpr std::array<double, 5> fourth_curvature = {{-1. / 12, 4. / 3, -2.5, 4. / 3, -1. / 12}},
                                    fourth_slope     = {{1. / 12, -2. / 3, 0, 2. / 3, -1. / 12}};
    const double scale                               = state.medium.speed_squared() * state.step.size * state.step.size;

    StretchedStencil<dim> stencil = {{}, tile.origin};
    for (unsigned int k = 0; k < dim; ++k)
    {
      const auto metrics = [&](const int line)
      {
        const int i = tile.origin + line * tile.strides[k];
        return std::pair(scale * state.geometry.diagonal[k][i], scale * state.geometry.drift[k][i]);
      };
      const auto second_order = [&](const int line)
      {
        const auto [diagonal, drift] = metrics(line);
        return std::array{diagonal - drift / 2, -2 * diagonal, diagonal + drift / 2};
      };

      auto &[own, second] = stencil.directions[k];
      own.fill(std::vector<double>(tile.size[k] + max_simd_width));
      second.fill(own[0]);
      for (int line = 0; line < tile.size[k]; ++line)
      {
        const std::array<double, 3> here = second_order(line);
        for (int j = 0; j < 3; ++j)
          own[j + 1][line] = second[j][line] = here[j];
        if (state.step.order == 2)
          continue;

        const auto [diagonal, drift] = metrics(line);
        for (int j = 0; j < 5; ++j)
          own[j][line] = diagonal * fourth_curvature[j] + drift * fourth_slope[j];
        for (int j = 0; j < 3; ++j)
          for (int l = 0; l < 3; ++l)
            own[j + l][line] += here[j] * second_order(line + j - 1)[l] / 12;
      }
    }
    return stencil;
  }

  template StretchedStencil<2> stretched_stencil(const Tile<2> &, const TileState<2> &);
  template StretchedStencil<3> stretched_stencil(const Tile<3> &, const TileState<3> &);
}
