#include "scheme/forcing/smooth_noise.h"

namespace hime::internal
{
  namespace
  {
    /// The inverse of the transpose of Cholesky's factor. There is none unless the matrix is positive definite.
    template <int n>
    std::optional<Tensor<2, n>> inverse_root(const Tensor<2, n> &matrix)
    {
      // Its columns are the unit vectors, made orthonormal under the matrix.
      Tensor<2, n> columns;
      for (int j = 0; j < n; ++j)
      {
        columns[j][j] = 1;
        for (int i = 0; i < j; ++i)
          columns[j] -= (columns[i] * matrix * columns[j]) * columns[i];
        const double square = columns[j] * matrix * columns[j];
        if (!(square > 0))
          return std::nullopt;
        columns[j] /= std::sqrt(square);
      }
      return transpose(columns);
    }
  }

  template <int dim>
  SmoothNoise<dim>::SmoothNoise(const Mesh<dim> &mesh, const Roles<dim> &roles, const GridFunction &volumes,
                                const MaterialId material, const double spacing)
    : places(mesh.tiles.size())
  {
    const Domain<dim> &domain = mesh.regions.domain;
    std::size_t        size   = 1;
    for (unsigned int d = 0; d < dim; ++d)
    {
      const double length = (domain.upper - domain.lower)[d], cells = std::max(1., std::round(length / spacing));
      steps[d]   = length / cells;
      n_nodes[d] = static_cast<int>(cells) + (domain.is_periodic(d) ? 0 : 3);
      size *= n_nodes[d];
    }

    std::vector<Tensor<2, dim + 1>> grams(size);
    std::vector<bool>               is_needed(size);
    const auto                      add_point = [&](const Tile<dim> &tile, const int offset)
    {
      const auto place =
        tile.material == material ? place_of(domain, mesh.position(tile, offset), offset) : std::nullopt;
      if (!place)
        return;
      places[tile.number].push_back(*place);
      for_each_node(*place,
                    [&](const std::size_t node, const double window, const Terms &terms)
                    {
                      grams[node] += tile.part_of(volumes)[0][offset] * window * outer_product(terms, terms);
                      is_needed[node] = true;
                    });
    };
    for_each_point_with_patches(mesh, roles, add_point);
    mesh.processes.sum(&grams[0][0][0], size * (dim + 1) * (dim + 1));

    // A node that barely reaches the material would fill that sliver with a fierce noise. A floor under the Gram matrix
    // prevents that, and takes about its share from the power.
    constexpr double floor = 0.003, variance_of_window = 0.1;
    double           largest = 0;
    for (const auto &gram : grams)
      largest = std::max(largest, gram[dim][dim]);
    for (std::size_t node = 0; node < size; ++node)
    {
      if (!is_needed[node] || grams[node][dim][dim] < 1e-9 * largest)
        continue;
      for (unsigned int d = 0; d <= dim; ++d)
        grams[node][d][d] += floor * largest * (d < dim ? variance_of_window : 1);
      if (const auto mixer = inverse_root(grams[node]))
        mixers.emplace_back(node, *mixer);
    }
    coefficients.resize(size);
  }

  template <int dim>
  auto SmoothNoise<dim>::place_of(const Domain<dim> &domain, const Point<dim> &point, const int offset) const
    -> std::optional<Place>
  {
    Place place = {offset, {}, {}, {}};
    for (unsigned int d = 0; d < dim; ++d)
    {
      // Across a period that has room for only one node, the field is uniform.
      const double index = n_nodes[d] == 1 ? 0 : (point[d] - domain.lower[d]) / steps[d], below = std::floor(index);
      const int    node = static_cast<int>(below);
      if (!domain.is_periodic(d) && (node < -1 || node > n_nodes[d] - 3))
        return std::nullopt;
      place.node[d]     = domain.is_periodic(d) ? (node % n_nodes[d] + n_nodes[d]) % n_nodes[d] : node + 1;
      place.distance[d] = static_cast<float>(index - below);
      place.window[d]   = static_cast<float>(std::pow(std::sin(dealii::numbers::PI_2 * (index - below)), 2));
    }
    return place;
  }

  template <int dim>
  void SmoothNoise<dim>::draw(const std::uint64_t first_key, const std::vector<double> &weights)
  {
    // Many draws add up in a line, so numbers that are uniform, with the variance 1, serve as well as normal ones.
    const double width = std::sqrt(12.);
    for (const auto &[node, mixer] : mixers)
    {
      std::array<Terms, 3> numbers;
      for (std::size_t k = 0; k < weights.size(); ++k)
      {
        std::uint64_t state = scrambled(first_key + k) ^ scrambled(node);
        for (Terms &of_component : numbers)
          for (unsigned int i = 0; i <= dim; ++i)
          {
            state = scrambled(state);
            of_component[i] += weights[k] * width * (static_cast<double>(state >> 11) * 0x1p-53 - 0.5);
          }
      }
      for (unsigned int axis = 0; axis < 3; ++axis)
        coefficients[node][axis] = mixer * numbers[axis];
    }
  }

  template class SmoothNoise<2>;
  template class SmoothNoise<3>;
}
