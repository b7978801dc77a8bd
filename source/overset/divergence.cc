#include "overset/divergence.h"

namespace hime::internal
{
  namespace
  {
    /// The weights of a first difference over `order + 1` points, at the one numbered `place`.
    std::array<double, 5> difference_weights(const int order, const int place)
    {
      std::array<double, 5> weights = {};
      for (int node = 0; node <= order; ++node)
        if (node != place)
        {
          weights[node] = 1. / (node - place);
          for (int other = 0; other <= order; ++other)
            weights[node] *= other == node || other == place ? 1 : 1. * (place - other) / (node - other);
          weights[place] -= weights[node];
        }
      return weights;
    }

    template <int dim>
    std::vector<Tensor<1, dim>> sum_of_terms(const Tile<dim> &tile, const unsigned int n_components,
                                             const std::vector<VectorTerm> &terms)
    {
      std::vector<Tensor<1, dim>> field(tile.length);
      for (const auto &[function, factor] : terms)
        for (unsigned int c = 0; c < function->n_components(tile.material); ++c)
          if (const unsigned int axis = c % n_components; axis < dim)
            for (int i = 0; i < tile.length; ++i)
              field[i][axis] += factor * tile.part_of(*function)[c][i];
      return field;
    }
  }

  template <int dim>
  DivergenceSizes measure_divergence(const Mesh<dim> &mesh, const Roles<dim> &roles,
                                     const std::vector<std::vector<Span>> &spans, const unsigned int n_components,
                                     const std::function<std::vector<VectorTerm>(MaterialId)> &terms)
  {
    const int                   order    = static_cast<int>(mesh.discretization.order);
    const std::array<double, 5> centered = difference_weights(order, order / 2);

    DivergenceSizes largest;
    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim>              &tile      = mesh.tiles[t];
      const ComponentGrid<dim>     &grid      = mesh.grids[tile.grid];
      const std::vector<VectorTerm> own_terms = terms(tile.material);
      if (own_terms.empty())
        continue;
      const std::vector<Tensor<1, dim>> field = sum_of_terms(tile, n_components, own_terms);

      std::optional<TilePositions<dim>> positions;
      Tensor<2, dim>                    gradients;
      if (!grid.is_cartesian)
        positions.emplace(grid, tile);
      for (unsigned int k = 0; k < dim; ++k)
        gradients[k][axis_of<dim>(k)] = mesh.metrics[t].geometry.inverse_spacing[k];

      for (const Span &span : spans[t])
      {
        const int  line   = tile.first[dim - 1] + span.line;
        Index<dim> places = filled<dim>(order / 2);
        if (grid.has_face(0))
          places[dim - 1] = std::min(places[dim - 1], line);
        if (grid.has_face(1))
          places[dim - 1] = std::max(places[dim - 1], order - (grid.size[dim - 1] - 1 - line));
        const std::array<double, 5> across = difference_weights(order, places[dim - 1]);

        for (int i = span.begin; i < span.begin + span.count; ++i)
        {
          Tensor<2, dim> slopes;
          bool           is_whole = true;
          for (unsigned int k = 0; k < dim; ++k)
            for (int node = 0, j = i - places[k] * tile.strides[k]; node <= order; ++node, j += tile.strides[k])
            {
              slopes[k] += (k == dim - 1 ? across : centered)[node] * field[j];
              is_whole &= roles.is_discretized(tile, j);
            }
          if (!is_whole)
            continue;
          if (positions)
            gradients = positions->index_gradients(i);

          double divergence = 0, squares = 0;
          for (unsigned int k = 0; k < dim; ++k)
          {
            divergence += gradients[k] * slopes[k];
            squares += gradients[k].norm_square() * slopes[k].norm_square();
          }
          largest = {std::max(largest.divergence, std::abs(divergence)), std::max(largest.derivative, squares),
                     std::max(largest.value, field[i].norm_square())};
        }
      }
    }
    return {largest.divergence, std::sqrt(largest.derivative), std::sqrt(largest.value)};
  }

  template DivergenceSizes measure_divergence(const Mesh<2> &, const Roles<2> &, const std::vector<std::vector<Span>> &,
                                              unsigned int, const std::function<std::vector<VectorTerm>(MaterialId)> &);
  template DivergenceSizes measure_divergence(const Mesh<3> &, const Roles<3> &, const std::vector<std::vector<Span>> &,
                                              unsigned int, const std::function<std::vector<VectorTerm>(MaterialId)> &);
}
