#include "mesh/metrics.h"

namespace hime::internal
{
  template <int dim>
  TilePositions<dim>::TilePositions(const ComponentGrid<dim> &grid, const Tile<dim> &tile)
    : strides(tile.strides)
    , positions(tile.length)
  {
    // The lines of the last index are straight, so their ends are enough.
    const int  n_steps   = tile.size[dim - 1] + 2 * tile.halo - 1;
    Index<dim> end       = tile.end_of_halo();
    end[dim - 1]         = 1 - tile.halo;
    const auto fill_line = [&](const Index<dim> &local)
    {
      Index<dim>       index = plus(tile.first, local);
      const Point<dim> from  = grid.position(index);
      index[dim - 1] += n_steps;
      const Tensor<1, dim> step = (grid.position(index) - from) / n_steps;
      for (int n = 0; n <= n_steps; ++n)
        positions[tile.offset(local) + n * strides[dim - 1]] = from + n * step;
    };
    for_each_index(filled<dim>(-tile.halo), end, fill_line);
  }

  template <int dim>
  Tensor<1, dim> TilePositions<dim>::first_derivative(const int offset, const unsigned int k) const
  {
    const Tensor<1, dim> *x = &positions[offset];
    const std::ptrdiff_t  s = strides[k];
    return (8. * (x[s] - x[-s]) - (x[2 * s] - x[-2 * s])) / 12.;
  }

  template <int dim>
  Tensor<1, dim> TilePositions<dim>::second_derivative(const int offset, const unsigned int k,
                                                       const unsigned int l) const
  {
    const Tensor<1, dim> *x = &positions[offset];
    const std::ptrdiff_t  s = strides[k];
    if (k == l)
      return (16. * ((x[s] - x[0]) + (x[-s] - x[0])) - ((x[2 * s] - x[0]) + (x[-2 * s] - x[0]))) / 12.;

    const auto across = [&](const int step) { return first_derivative(offset + step * strides[k], l); };
    return (8. * (across(1) - across(-1)) - (across(2) - across(-2))) / 12.;
  }

  template <int dim>
  Tensor<2, dim> TilePositions<dim>::tangents(const int offset) const
  {
    Tensor<2, dim> rows;
    for (unsigned int k = 0; k < dim; ++k)
      rows[k] = first_derivative(offset, k);
    return rows;
  }

  template <int dim>
  Tensor<2, dim> TilePositions<dim>::index_gradients(const int offset) const
  {
    Assert(jacobian(offset) != 0, dealii::ExcMessage("The grid is singular here."));
    return transpose(invert(tangents(offset)));
  }

  template <int dim>
  double TilePositions<dim>::jacobian(const int offset) const
  {
    return determinant(tangents(offset));
  }

  template <int dim>
  IndexGradients<dim>::IndexGradients(const ComponentGrid<dim> &grid, const Tile<dim> &tile,
                                      const std::vector<Span> &spans)
  {
    const TilePositions<dim> positions(grid, tile);
    if (grid.is_cartesian)
    {
      values = {positions.index_gradients(tile.origin)};
      return;
    }
    values.resize(tile.length);
    for (const Span &span : spans)
      for (int offset = span.begin; offset < span.begin + span.count; ++offset)
        values[offset] = positions.index_gradients(offset);
  }

  template <int dim>
  Metrics<dim>::Metrics(const ComponentGrid<dim> &grid, const Tile<dim> &tile, const bool with_frames)
  {
    geometry.strides = tile.strides;
    if (grid.is_cartesian)
    {
      for (unsigned int k = 0; k < dim; ++k)
        geometry.inverse_spacing[k] = 1 / grid.cartesian_step(k);
      if (grid.has_stretch() && grid.absorbs(tile.first))
        find_stretch(grid, tile, with_frames);
      return;
    }

    find_laplacian(grid, tile);
    if (with_frames)
      find_frames(grid, tile);
  }

  template <int dim>
  void Metrics<dim>::find_stretch(const ComponentGrid<dim> &grid, const Tile<dim> &tile, const bool with_rates)
  {
    const std::size_t length = tile.length + max_simd_width;
    coefficients.resize((with_rates ? 3 : 2) * dim * length);
    for (unsigned int k = 0; k < dim; ++k)
    {
      // The first and the second derivative of the position, on each line that the arrays have room for.
      std::vector<std::array<double, 2>> lines((k + 1 < dim ? tile.strides[k + 1] : length) / tile.strides[k] + 1);
      for (std::size_t line = 0; line < lines.size(); ++line)
      {
        const auto cell = [&](const int step) {
          return grid.cartesian_step(k) *
                 grid.stretch_after(k, tile.first[k] + static_cast<int>(line) - tile.halo + step);
        };
        lines[line] = {{(7 * (cell(0) + cell(-1)) - (cell(1) + cell(-2))) / 12,
                        (15 * (cell(0) - cell(-1)) - (cell(1) - cell(-2))) / 12}};
      }

      geometry.diagonal[k] = &coefficients[k * length];
      geometry.drift[k]    = &coefficients[(dim + k) * length];
      geometry.rates[k]    = with_rates ? &coefficients[(2 * dim + k) * length] : nullptr;
      for (int i = 0, first = tile.start_of_line(-tile.halo); i < static_cast<int>(length); ++i)
      {
        const int place               = std::max(0, i - first);
        const auto [slope, curvature] = lines[(k + 1 < dim ? place % tile.strides[k + 1] : place) / tile.strides[k]];
        geometry.diagonal[k][i]       = 1 / (slope * slope);
        geometry.drift[k][i]          = -curvature / (slope * slope * slope);
        if (with_rates)
          geometry.rates[k][i] = 1 / slope;
      }
    }
  }

  template <int dim>
  void Metrics<dim>::find_frames(const ComponentGrid<dim> &grid, const Tile<dim> &tile)
  {
    const int    length = tile.strides[dim - 1] + max_simd_width;
    Frames<dim> &frames = geometry.frames;
    frames              = {{pool.allocate((dim - 1) * dim * (dim - 1), length)},
                           {pool.allocate(dim, length)},
                           {pool.allocate((dim + 1) * dim, length)},
                           tile.start_of_line(0) / max_simd_width * max_simd_width};

    // Lines -1, 0 and 1 fix the polynomials. A wider tile has them two points into the halo.
    Index<dim> margin = filled<dim>(1), size = plus(tile.size, filled<dim>(2));
    margin[dim - 1]  = 0;
    size[dim - 1]    = 1;
    Index<dim> first = tile.first;
    for (unsigned int d = 0; d < dim; ++d)
      first[d] -= margin[d];
    const Tile<dim>          sheet(tile.grid, tile.material, first, size);
    const TilePositions<dim> positions(grid, sheet);

    const auto fit = [&](const Index<dim> &local)
    {
      std::array<Tensor<2, dim>, 3>              areas;
      std::array<std::array<double, dim + 1>, 3> volumes = {};
      for (int line = 0; line < 3; ++line)
      {
        const int i      = sheet.offset(plus(local, margin)) + (line - 1) * sheet.strides[dim - 1];
        volumes[line][0] = positions.jacobian(i);
        areas[line]      = volumes[line][0] * positions.index_gradients(i);
        for (unsigned int l = 0; l < dim; ++l)
          for (unsigned int k = 0; k < dim; ++k)
            volumes[line][1 + l] += areas[line][k] * positions.second_derivative(i, k, l);
      }

      const auto set = [place = tile.offset(local) - frames.start](const Components  &coefficients,
                                                                   const unsigned int degree, const unsigned int c,
                                                                   const auto &value)
      {
        const std::array<double, 3> powers = {
          {value(1), (value(2) - value(0)) / 2, (value(2) + value(0)) / 2 - value(1)}};
        for (unsigned int j = 0; j <= degree; ++j)
          coefficients[c * (degree + 1) + j][place] = powers[j];
      };
      for (unsigned int i = 0; i < dim; ++i)
      {
        for (unsigned int k = 0; k < dim - 1; ++k)
          set(frames.areas.coefficients, dim - 2, k * dim + i, [&](const int line) { return areas[line][k][i]; });
        set(frames.normal.coefficients, 0, i,
            [&](const int line) { return areas[line][dim - 1][i] / volumes[line][0]; });
      }
      for (unsigned int c = 0; c <= dim; ++c)
        set(frames.volume.coefficients, dim - 1, c, [&](const int line) { return volumes[line][c]; });
    };
    Index<dim> begin = filled<dim>(-2), end = tile.end_of_halo(2);
    begin[dim - 1] = 0;
    end[dim - 1]   = 1;
    for_each_index(begin, end, fit);
  }

  template <int dim>
  void Metrics<dim>::find_laplacian(const ComponentGrid<dim> &grid, const Tile<dim> &tile)
  {
    // Only the lines that a sweep reads have memory.
    const int first = tile.start_of_line(grid.edges[dim - 1][0] == Edge::overlap && tile.first[dim - 1] == 0 ? 1 : -1) /
                      max_simd_width * max_simd_width;
    const int last =
      tile.size[dim - 1] +
      (grid.edges[dim - 1][1] == Edge::overlap && tile.first[dim - 1] + tile.size[dim - 1] == grid.size[dim - 1] ? -1
                                                                                                                 : 1);
    const std::ptrdiff_t length =
      (tile.start_of_line(last) - first) / max_simd_width * max_simd_width + 2 * max_simd_width;
    coefficients.resize(first + (2 * dim - (grid.is_orthogonal ? 1 : 0)) * length);
    for (unsigned int k = 0; k < dim; ++k)
      geometry.drift[k] = &coefficients[k * length];
    for (unsigned int k = 0; k < dim - 1; ++k)
      geometry.diagonal[k] = &coefficients[(dim + k) * length];
    geometry.mixed = grid.is_orthogonal ? nullptr : &coefficients[(2 * dim - 1) * length];

    geometry.inverse_spacing[dim - 1] = 1 / grid.spacing_across(dim - 1);

    const TilePositions<dim> positions(grid, tile);
    const auto               compute = [&](const Index<dim> &local)
    {
      const int i = tile.offset(local);
      if (i < first || local[dim - 1] >= last)
        return;
      const Tensor<2, dim> gradients = positions.index_gradients(i);

      // The lines of the last direction add none.
      Tensor<1, dim> curvature;
      for (unsigned int k = 0; k < dim - 1; ++k)
      {
        geometry.diagonal[k][i] = gradients[k].norm_square();
        curvature += geometry.diagonal[k][i] * positions.second_derivative(i, k, k);
      }
      if (geometry.mixed != nullptr)
      {
        geometry.mixed[i] = 2 * (gradients[0] * gradients[1]);
        curvature += geometry.mixed[i] * positions.second_derivative(i, 0, 1);
      }
      for (unsigned int k = 0; k < dim; ++k)
        geometry.drift[k][i] = -(curvature * gradients[k]);
    };
    for_each_index(filled<dim>(-1), tile.end_of_halo(1), compute);
  }

  template class TilePositions<2>;
  template class TilePositions<3>;
  template class IndexGradients<2>;
  template class IndexGradients<3>;
  template class Metrics<2>;
  template class Metrics<3>;
}
