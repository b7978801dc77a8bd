#include "scheme/forcing/dipole_forces.h"
#include "scheme/real_fields.h"

#include <deal.II/base/polynomial.h>

#include <numeric>

namespace hime::internal
{
  namespace
  {
    /// Where a dipole and its images lie along one direction of a grid, as far as they may reach its points.
    template <int dim>
    std::vector<std::pair<double, Image>> images_along(const ComponentGrid<dim> &grid, const unsigned int direction,
                                                       const double place)
    {
      const int                             size   = grid.size[direction];
      std::vector<std::pair<double, Image>> images = {{place, {}}};
      for (const unsigned int side : {0, 1})
        if (grid.is_cut[direction][side] && images.size() == 1)
          images.emplace_back(2. * side * (size - 1) - place, grid.reflections[direction][side]);

      const bool has_two_planes = grid.is_cut[direction][0] && grid.is_cut[direction][1];
      const int  period         = grid.is_periodic(direction) ? size : (has_two_planes ? 2 * (size - 1) : 0);
      for (std::size_t i = 0, n = images.size(); i < n && period > 0; ++i)
        for (int count = 1; count <= 1 + DipoleSite<dim>::width / period; ++count)
          for (const int signed_count : {-count, count})
          {
            Image image = images[i].second;
            image *= Image::shifted(axis_of<dim>(direction), grid.has_phase[direction] ? signed_count : 0);
            images.emplace_back(images[i].first + signed_count * period, image);
          }
      return images;
    }

    /// δ, δ' and δ'' along one direction of a grid, by index. On a point of the grid they reach further to one side, so
    /// those of an image in a mirror must be the reverse.
    template <int dim>
    std::map<int, std::array<double, 3>> delta_function(const ComponentGrid<dim> &grid, const unsigned int direction,
                                                        const double place, const bool is_reversed)
    {
      constexpr int    width     = DipoleSite<dim>::width;
      constexpr double round_off = 1e-9;
      const int    first = static_cast<int>(std::floor(place + (is_reversed ? -round_off : round_off))) - width / 2 + 1;
      const double h     = grid.cartesian_step(direction);

      std::map<int, std::array<double, 3>> weights;
      for (int node = 0; node < width; ++node)
      {
        std::array<double, 3> values;
        dealii::Polynomials::LagrangeEquidistant(width - 1, node)
          .value((place - first) / (width - 1), 2, values.data());
        for (int order = 0; order < 3; ++order)
          weights[first + node][order] = values[order] / h * std::pow(-1 / (h * (width - 1)), order);
      }
      return weights;
    }
  }

  std::array<double, 5> waveform_derivatives(const Dipole &dipole, const double time, const double dt)
  {
    std::array<double, 5> w;
    for (int i = 0; i < 5; ++i)
      w[i] = dipole.waveform(time + (i - 2) * dt);
    const double fourth = w[0] + w[4] - 4 * (w[1] + w[3]) + 6 * w[2];
    return {{w[2], (w[3] - w[1]) / (2 * dt), (w[1] + w[3] - 2 * w[2] - fourth / 12) / (dt * dt),
             (w[4] - w[0] - 2 * (w[3] - w[1])) / (2 * dt * dt * dt), fourth / (dt * dt * dt * dt)}};
  }

  template <int dim>
  DipoleForces<dim>::DipoleForces(const Mesh<dim> &mesh, const Materials &materials,
                                  const std::vector<DipoleSite<dim>> &sites, const Fields &fields)
    : sites(sites)
    , derivatives(sites.size())
  {
    for (unsigned int site = 0; site < sites.size(); ++site)
    {
      if (!sites[site].grid)
        continue;
      const MaterialId host = sites[site].material;
      AssertThrow(
        materials[host]->is_plain() || fields.first_axis != 0 || !mesh.discretization.medium(host).is_neutral,
        Error("A dipole draws a charge in a material with poles; pass the scene and the excitation to suited_to()."));
      const ComponentGrid<dim>                              &grid = mesh.grids[sites[site].grid.value()];
      std::array<std::vector<std::pair<double, Image>>, dim> images;
      Index<dim>                                             counts;
      for (unsigned int d = 0; d < dim; ++d)
      {
        images[d] = images_along(grid, d, grid.map->index(sites[site].position)[d]);
        counts[d] = images[d].size();
      }
      const auto add_image = [&](const Index<dim> &choice)
      {
        Point<dim> place;
        Image      image;
        for (unsigned int d = 0; d < dim; ++d)
        {
          place[d] = images[d][choice[d]].first;
          image *= images[d][choice[d]].second;
        }
        const std::complex<double> factor =
          sites[site].share * sites[site].phase_factor * image.phase_factor(mesh.phases);
        spread(mesh, *materials[host], site, place, image, part_for(fields, factor));
      };
      for_each_index(counts, add_image);
    }

    for (auto &[t, tile] : tiles)
    {
      std::vector<std::size_t> order(tile.forces.size());
      std::iota(order.begin(), order.end(), 0);
      std::stable_sort(order.begin(), order.end(),
                       [&forces = tile.forces](const auto a, const auto b)
                       { return forces[a].offset < forces[b].offset; });
      const OnTile unsorted = std::exchange(tile, {});
      for (const std::size_t i : order)
      {
        tile.forces.push_back(unsorted.forces[i]);
        tile.factors.push_back(unsorted.factors[i]);
      }
    }
  }

  template <int dim>
  void DipoleForces<dim>::spread(const Mesh<dim> &mesh, const Material &material, const unsigned int site,
                                 const Point<dim> &place, const Image &image, const double factor)
  {
    const ComponentGrid<dim> &grid = mesh.grids[sites[site].grid.value()];
    const Vector3 moment           = factor * image.of_vector(sites[site].dipole->polarization) / material.permittivity;
    std::array<std::map<int, std::array<double, 3>>, dim> deltas;
    for (unsigned int d = 0; d < dim; ++d)
      deltas[d] = delta_function(grid, d, place[d], image.reflects(axis_of<dim>(d)));

    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim>                                                    &tile = mesh.tiles[t];
      std::array<std::vector<std::pair<int, std::array<double, 3>>>, dim> along;
      Index<dim>                                                          counts = {};
      for (unsigned int d = 0; d < dim && tile.grid == sites[site].grid; ++d)
        for (int local = -1; local <= tile.size[d]; ++local)
          if (const int index = tile.first[d] + local; deltas[d].count(index) > 0)
          {
            along[d].emplace_back(local, deltas[d][index]);
            ++counts[d];
          }

      const auto add = [&](const Index<dim> &point)
      {
        // Along the directions i and j, of which one that is `dim` stands for none.
        const auto derivative = [&](const unsigned int i, const unsigned int j)
        {
          double product = 1;
          for (unsigned int d = 0; d < dim; ++d)
            product *= along[d][point[d]].second[(d == i ? 1 : 0) + (d == j ? 1 : 0)];
          return product;
        };

        Factors    factors = {site, {}, -derivative(dim, dim) * moment};
        Index<dim> local;
        for (unsigned int i = 0; i < dim; ++i)
        {
          local[i] = along[i][point[i]].first;
          for (unsigned int j = 0; j < dim; ++j)
            factors.charge[axis_of<dim>(i)] +=
              material.speed() * material.speed() * derivative(i, j) * moment[axis_of<dim>(j)];
        }
        tiles[t].forces.push_back({tile.offset(local)});
        tiles[t].factors.push_back(factors);
      };
      for_each_index(counts, add);
    }
  }

  template <int dim>
  const std::vector<PointForce> *DipoleForces<dim>::on(const unsigned int tile) const
  {
    return tiles.count(tile) > 0 ? &tiles.at(tile).forces : nullptr;
  }

  template <int dim>
  void DipoleForces<dim>::prepare(const Fields &fields)
  {
    for (std::size_t site = 0; site < sites.size(); ++site)
      derivatives[site] = waveform_derivatives(*sites[site].dipole, fields.time(), fields.time_step);

    for (auto &[t, tile] : tiles)
      for (std::size_t i = 0; i < tile.forces.size(); ++i)
        for (unsigned int c = 0; c < fields.n_components; ++c)
        {
          const std::array<double, 5> &w      = derivatives[tile.factors[i].site];
          const double                 charge = tile.factors[i].charge[fields.first_axis + c],
                       current                = tile.factors[i].current[fields.first_axis + c];
          tile.forces[i].F[c]                 = charge * w[0] + current * w[2];
          tile.forces[i].F_t[c]               = charge * w[1] + current * w[3];
          tile.forces[i].F_tt[c]              = charge * w[2] + current * w[4];
        }
  }

  template <int dim>
  void DipoleForces<dim>::push(const TileState<dim> &tile)
  {
    // E_tttt gains the second derivative of the force, and c² times its Laplacian.
    const double dt2 = tile.step.size * tile.step.size, correction = tile.step.order == 4 ? dt2 * dt2 / 12 : 0;
    for (const PointForce &force : *tile.forces)
      for (unsigned int c = 0; c < tile.fields.n_components; ++c)
      {
        double *const next = tile.fields.E_before[c] + force.offset;
        *next += dt2 * force.F[c] + correction * force.F_tt[c];
        for (unsigned int k = 0; k < dim; ++k)
        {
          const double share =
            correction * tile.medium.speed_squared() * std::pow(tile.geometry.inverse_spacing[k], 2) * force.F[c];
          next[-tile.geometry.strides[k]] += share;
          next[tile.geometry.strides[k]] += share;
          *next -= 2 * share;
        }
      }
  }

  template class DipoleForces<2>;
  template class DipoleForces<3>;
}
