#include "monitor/power/far_amplitude.h"
#include "monitor/power/flux_box.h"
#include "scheme/cartesian_stencil.h"

#include <deal.II/base/quadrature_lib.h>

namespace hime::internal
{
  namespace
  {
    constexpr double pi = dealii::numbers::PI;

    /// Directions, each with its share of the circle or the sphere. They are enough for a box with k r up to 2.
    template <int dim>
    std::vector<std::pair<Tensor<1, dim>, double>> directions()
    {
      constexpr int           n_angles = 16;
      const dealii::QGauss<1> heights(dim == 2 ? 1 : n_angles / 2);

      std::vector<std::pair<Tensor<1, dim>, double>> all;
      for (unsigned int q = 0; q < heights.size(); ++q)
        for (int i = 0; i < n_angles; ++i)
        {
          const double z = 2 * heights.point(q)[0] - 1, across = std::sqrt(1 - z * z), angle = 2 * pi * i / n_angles;
          const std::array<double, 3> direction = {{across * std::cos(angle), across * std::sin(angle), z}};
          std::copy_n(direction.begin(), dim,
                      &all.emplace_back(Tensor<1, dim>(), heights.weight(q) / n_angles).first[0]);
        }
      return all;
    }
  }

  template <int dim>
  FluxBox<dim>::FluxBox(const Overset::Coupling<dim> &coupling, const IncidentField<dim> &incident_field,
                        const double time_step)
    : mesh(coupling.grid().mesh())
    , incident_field(incident_field)
    , time_step(time_step)
    , incident(mesh.grids[0].size[dim - 1])
  {
    const ComponentGrid<dim> &grid  = mesh.grids[0];
    const int                 reach = static_cast<int>(mesh.discretization.order) / 2;
    Index<dim>                first, last;
    double                    volume = 1;
    for (unsigned int d = 0; d < dim; ++d)
    {
      first[d] = grid.absorbing[d][0];
      last[d]  = grid.size[d] - 1 - grid.absorbing[d][1];
      volume *= grid.cartesian_step(d);
    }
    box = {grid.position(first), grid.position(last)};
    for (const Mirror &mirror : mesh.symmetry.mirrors)
      box.lower[mirror.axis] = 2 * mirror.place - box.upper[mirror.axis];

    // The links of a point follow from how near it lies to each side.
    const auto stencil =
      CartesianStencil<dim>::of_step(grid, mesh.discretization.order, incident_field.speed * time_step);
    std::map<Index<dim>, unsigned int> numbers;
    const auto                         kind_of = [&](const Index<dim> &index)
    {
      Index<dim> nearness;
      for (unsigned int d = 0; d < dim; ++d)
        nearness[d] = std::max(0, index[d] + reach - last[d]) - std::max(0, first[d] + reach - index[d]);
      const auto [known, is_new] = numbers.try_emplace(nearness, kinds.size());
      if (is_new)
      {
        kinds.emplace_back();
        for (const auto &[step, weight] : stencil.weights)
          if (grid.absorbs(grid.wrap(plus(index, step))))
            kinds.back().push_back({step, grid.position(step) - grid.position({}), volume * weight});
      }
      return known->second;
    };

    for (const unsigned int t : mesh.own_tiles)
      if (const Tile<dim> &tile = mesh.tiles[t]; tile.grid == 0)
        for_each_index(tile.first, plus(tile.first, tile.size),
                       [&](const Index<dim> &index)
                       {
                         if (grid.absorbs(index))
                           return;
                         if (const unsigned int kind = kind_of(index); !kinds[kind].empty())
                           nodes[t].push_back({tile.offset_in_grid(index), index[dim - 1], kind, grid.position(index),
                                               grid.share_of(index)});
                       });
  }

  template <int dim>
  std::vector<std::pair<std::size_t, std::size_t>> FluxBox<dim>::start(const Fields &fields)
  {
    first_axis   = fields.first_axis;
    n_components = fields.n_components;
    std::vector<std::pair<std::size_t, std::size_t>> layout;
    for (const auto &[t, own] : nodes)
      layout.emplace_back(t, 2 * n_components * own.size());
    return layout;
  }

  template <int dim>
  void FluxBox<dim>::add_sample(const Fields &fields, double *values)
  {
    const ComponentGrid<dim> &grid  = mesh.grids[0];
    const int                 reach = static_cast<int>(mesh.discretization.order) / 2;
    for (int line = grid.absorbing[dim - 1][0] - reach; line < grid.size[dim - 1] - grid.absorbing[dim - 1][1] + reach;
         ++line)
      incident[line] =
        incident_field.electric(on_x_axis<dim>(grid.box.lower[0] + line * grid.cartesian_step(dim - 1)), fields.time());

    for (const auto &[t, own] : nodes)
    {
      const Tile<dim> &tile = mesh.tiles[t];
      for (const Node &node : own)
      {
        for (unsigned int c = 0; c < n_components; ++c)
        {
          const double *const E = tile.part_of(fields.E)[c] + node.offset;
          values[c] += *E - incident[node.line][first_axis + c];
          for (const Link &link : kinds[node.kind])
            values[n_components + c] += link.weight * (E[tile.offset(link.step) - tile.origin] -
                                                       incident[node.line + link.step[dim - 1]][first_axis + c]);
        }
        values += 2 * n_components;
      }
    }
  }

  template <int dim>
  std::vector<std::complex<double>> FluxBox<dim>::link_sums(const Tensor<1, dim> &wave) const
  {
    std::vector<Complex> sums(kinds.size());
    for (std::size_t kind = 0; kind < kinds.size(); ++kind)
      for (const Link &link : kinds[kind])
        sums[kind] += link.weight * std::polar(1., wave * link.way);
    return sums;
  }

  template <int dim>
  double FluxBox<dim>::stencil_factor(const double k) const
  {
    const double phase = k * incident_field.speed * time_step;
    return mesh.discretization.order == 2 ? 1 : std::sin(phase) / phase;
  }

  template <int dim>
  double FluxBox<dim>::outflow(const std::vector<Complex> &transforms, const Amplitude &added, const double k) const
  {
    const std::vector<Complex> beyond = link_sums(k * Point<dim>::unit_vector(0));
    const Complex             *u      = transforms.data();
    double                     sum    = 0;
    for (const auto &[t, own] : nodes)
      for (const Node &node : own)
      {
        const Complex phase = std::polar(1., k * node.position[0]);
        for (unsigned int c = 0; c < n_components; ++c)
        {
          // The added wave carries nothing out by itself, and its round-off would hide a faint absorption.
          const Complex wave = added[first_axis + c] * phase;
          sum += node.share *
                 (std::conj(u[c] + wave) * u[n_components + c] + std::conj(u[c]) * wave * beyond[node.kind]).imag();
        }
        u += 2 * n_components;
      }
    return mesh.symmetry.n_copies() * mesh.processes.sum(sum) / stencil_factor(k);
  }

  template <int dim>
  auto FluxBox<dim>::far_field(const std::vector<Complex> &transforms, const Tensor<1, dim> &direction,
                               const double k) const -> Amplitude
  {
    const std::vector<Complex> beyond = link_sums(-k * direction);
    const Complex             *u      = transforms.data();
    Amplitude                  field  = {};
    for (const auto &[t, own] : nodes)
      for (const Node &node : own)
      {
        const Complex phase = std::polar(node.share, -k * direction * (node.position - box.center()));
        for (unsigned int c = 0; c < n_components; ++c)
          field[first_axis + c] += phase * (u[n_components + c] - beyond[node.kind] * u[c]);
        u += 2 * n_components;
      }
    return field;
  }

  template <int dim>
  double FluxBox<dim>::far_field_square(const std::vector<Complex> &transforms, const Tensor<1, dim> &direction,
                                        const double k) const
  {
    const auto own = [&](const Vector3 &way) { return far_field(transforms, in_scene<dim>(Point<3>(way)), k); };
    return square_of_whole(mesh, in_space(Point<dim>(direction)), own) / std::pow(stencil_factor(k), 2);
  }

  template <int dim>
  double FluxBox<dim>::scattered(const std::vector<Complex> &transforms, const double k) const
  {
    if (k * box.radius() > 2)
      return outflow(transforms, {}, k);

    // The absorber lies in the near field. What little it takes from that, or gives back, can exceed all that a small
    // body radiates. The far field does not feel it.
    double mean = 0;
    for (const auto &[direction, share] : directions<dim>())
      mean += share * far_field_square(transforms, direction, k);
    return dim == 2 ? mean / 4 : k * mean / (4 * pi);
  }

  template class FluxBox<2>;
  template class FluxBox<3>;
}
