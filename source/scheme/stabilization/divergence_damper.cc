#include "overset/roles.h"
#include "scheme/stabilization/dissipation.h"
#include "scheme/stabilization/divergence_damper.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    template <typename Function>
    double difference(const Function &u, const std::ptrdiff_t s, const unsigned int order)
    {
      return order == 2 ? (u(s) - u(-s)) / 2 : 2. / 3 * (u(s) - u(-s)) - 1. / 12 * (u(2 * s) - u(-2 * s));
    }

    /// A kick along a layer also stirs the short waves across it, so it may be only this part of the dissipation.
    constexpr double share_of_dissipation = 1. / 3;

    /// The running mean lasts as long as a wave takes for this many cells along the layer.
    constexpr double remembered_cells = 1.5;

    /// Over Σ |∇r_k|². The wave that it damps most loses about 0.7 of its rate.
    double damping_strength(const unsigned int order)
    {
      return order == 2 ? 0.7 : 0.37;
    }

    template <int dim>
    bool is_thin_layer(const ComponentGrid<dim> &grid)
    {
      return grid.has_face(0) && grid.has_face(1) && (!grid.is_cartesian || grid.size[dim - 1] <= 4 * Tile<dim>::halo);
    }
  }

  template <int dim>
  DivergenceDamper<dim>::DivergenceDamper(const Overset::Coupling<dim> &coupling, const Materials &materials,
                                          const std::vector<std::vector<Run>> &undisturbed, const Fields &fields,
                                          const std::vector<Tensor<1, dim>> &inverse_spacings)
    : coupling(coupling)
    , mesh(coupling.grid().mesh())
    , undisturbed(undisturbed)
  {
    for (MaterialId m = 0; m < materials.size(); ++m)
      shares_of_P.push_back(mesh.discretization.has_charge_term(m) ? 1 / materials[m]->permittivity : 0);

    // The paper's equation keeps no divergence at zero in a material that is not linear.
    double speed         = 0;
    bool   is_dispersive = false;
    for (const Tile<dim> &tile : mesh.tiles)
    {
      if (!materials[tile.material]->is_linear() && !mesh.discretization.has_charge_term(tile.material))
        return;
      is_dispersive |= !materials[tile.material]->is_plain();
      speed = std::max(speed, materials[tile.material]->speed());
    }

    for (const Tile<dim> &tile : mesh.tiles)
      if (const ComponentGrid<dim> &grid = mesh.grids[tile.grid]; is_thin_layer(grid))
      {
        const double inverse_spacing = inverse_spacings[tile.grid].norm();
        const double dissipation =
          dissipation_strength({fields.time_step, mesh.discretization.order},
                               {materials[tile.material]->speed() * inverse_spacing, grid.is_cartesian});
        const double *rates = &inverse_spacings[tile.grid][0];
        const double  step_along =
          materials[tile.material]->speed() * fields.time_step * *std::max_element(rates, rates + dim - 1);
        kicks[tile.grid] = {share_of_dissipation * dissipation / inverse_spacing,
                            step_along / (step_along + remembered_cells)};
      }

    constexpr double crossings = 6;
    if (const Domain<dim> &domain = mesh.regions.domain;
        is_dispersive && fields.first_axis == 0 && mesh.grids.size() > 1)
      first_step =
        static_cast<std::size_t>(crossings * domain.upper.distance(domain.lower) / (speed * fields.time_step));
  }

  template <int dim>
  bool DivergenceDamper<dim>::is_due(const std::size_t step) const
  {
    constexpr std::size_t interval = 8;
    return step >= first_step && step % interval == 0;
  }

  template <int dim>
  template <typename Function>
  void DivergenceDamper<dim>::for_each_run(const bool is_measured, const Function &function) const
  {
    const int margin = is_measured ? Tile<dim>::halo : 0;
    for (const unsigned int t : mesh.own_tiles)
      if (const ComponentGrid<dim> &grid = mesh.grids[mesh.tiles[t].grid];
          grid.is_cartesian && !is_thin_layer(grid) && !grid.has_layers())
        for (const Run &run : is_measured ? undisturbed[t] : coupling.roles().runs[t].updated)
          if (const int line = mesh.tiles[t].first[dim - 1] + run.line;
              !(grid.has_face(0) && line < margin) && !(grid.has_face(1) && line >= grid.size[dim - 1] - margin))
            function(mesh.tiles[t], run, mesh.metrics[t].geometry.inverse_spacing);
  }

  template <int dim>
  template <typename Function>
  void DivergenceDamper<dim>::for_each_change(const Fields &fields, const Tile<dim> &tile, const unsigned int axis,
                                              const Function &function) const
  {
    const auto pass =
      [&](const GridFunction &now, const GridFunction &before, const unsigned int c, const double factor)
    {
      function([now = tile.part_of(now)[c], before = tile.part_of(before)[c]](const std::ptrdiff_t i)
               { return now[i] - before[i]; },
               factor);
    };
    pass(fields.E, fields.E_before, axis, 1);
    if (const double share = shares_of_P[tile.material]; share > 0)
      for (unsigned int c = axis; c < fields.P.n_components(tile.material); c += fields.n_components)
        pass(fields.P, fields.P_before, c, share);
  }

  template <int dim>
  void DivergenceDamper<dim>::set_up()
  {
    // It is odd in every mirror, as a component along no axis would be.
    divergence.emplace(coupling.grid(), std::vector<unsigned int>(mesh.block_lengths.size(), 1),
                       std::vector<unsigned int>{3});

    for (const unsigned int t : mesh.own_tiles)
      if (const Tile<dim> &tile = mesh.tiles[t]; is_thin_layer(mesh.grids[tile.grid]))
      {
        const TilePositions<dim> positions(mesh.grids[tile.grid], tile);
        layers[t].resize(tile.length);
        for (const Run &run : coupling.roles().runs[t].updated)
          for (int i = run.begin; i < run.begin + run.count; ++i)
            layers[t][i] = positions.index_gradients(i);
      }
  }

  template <int dim>
  void DivergenceDamper<dim>::measure_layers(const Fields &fields)
  {
    const unsigned int order = mesh.discretization.order;
    for (const auto &[t, gradients] : layers)
      for (const Run &run : coupling.roles().runs[t].updated)
      {
        // Next to a face it is that of the nearest line whose stencil reads no ghost value.
        const Tile<dim> &tile  = mesh.tiles[t];
        const int        reach = static_cast<int>(order) / 2, line = tile.first[dim - 1] + run.line;
        const int        shift =
          (std::clamp(line, reach, mesh.grids[tile.grid].size[dim - 1] - 1 - reach) - line) * tile.strides[dim - 1];
        const double share = kicks.at(tile.grid).share_of_present;
        for (int i = run.begin + shift; i < run.begin + shift + run.count; ++i)
        {
          double sum = 0;
          for (unsigned int axis = 0; axis < dim && coupling.roles().is_discretized(tile, i); ++axis)
            for_each_change(fields, tile, axis,
                            [&, &gradients = gradients](const auto &change, const double factor)
                            {
                              for (unsigned int k = 0; k < dim; ++k)
                                sum += factor * gradients[i][k][axis] *
                                       difference([&](const std::ptrdiff_t j) { return change(i + j); },
                                                  tile.strides[k], order);
                            });
          double &mean = tile.part_of(*divergence)[0][i - shift];
          mean += share * (sum - mean);
        }
      }
  }

  template <int dim>
  void DivergenceDamper<dim>::push_layers(Fields &fields, const Part part) const
  {
    const unsigned int order = mesh.discretization.order;
    for (const auto &[t, gradients] : layers)
      if (const Tile<dim> &tile = mesh.tiles[t]; tile.part == part)
        for (const Run &run : coupling.roles().runs[t].updated)
        {
          const double strength = kicks.at(tile.grid).length * damping_strength(order);
          for (int i = run.begin; i < run.begin + run.count; ++i)
          {
            const auto value = [values = tile.part_of(*divergence)[0] + i](const std::ptrdiff_t j)
            { return values[j]; };

            Tensor<1, dim> gradient;
            double         squares = 0;
            for (unsigned int k = 0; k < dim - 1; ++k)
            {
              gradient += gradients[i][k] * difference(value, tile.strides[k], order);
              squares += gradients[i][k].norm_square();
            }
            for (unsigned int axis = 0; axis < dim; ++axis)
              tile.part_of(fields.E)[axis][i] += strength / std::sqrt(squares) * gradient[axis];
          }
        }
  }

  template <int dim>
  void DivergenceDamper<dim>::measure(const Fields &fields)
  {
    if (!is_due(fields.n_steps) && (kicks.empty() || !has_begun(fields)))
      return;

    if (!divergence)
      set_up();
    measure_layers(fields);
    if (is_due(fields.n_steps))
      measure_bulk(fields);
    mesh.processes.check();
    mesh.exchange_halos(*divergence);
  }

  template <int dim>
  void DivergenceDamper<dim>::measure_bulk(const Fields &fields)
  {
    const unsigned int order = mesh.discretization.order;
    for_each_run(true,
                 [&](const Tile<dim> &tile, const Run &run, const auto &rates)
                 {
                   double *const result = tile.part_of(*divergence)[0];
                   std::fill_n(result + run.begin, run.count, 0);
                   for (unsigned int k = 0; k < dim; ++k)
                     for_each_change(fields, tile, axis_of<dim>(k),
                                     [&](const auto &change, const double factor)
                                     {
                                       for (int i = run.begin; i < run.begin + run.count; ++i)
                                         result[i] += factor * rates[k] *
                                                      difference([&](const std::ptrdiff_t j) { return change(i + j); },
                                                                 tile.strides[k], order);
                                     });
                 });
  }

  template <int dim>
  void DivergenceDamper<dim>::push(Fields &fields, const Part part) const
  {
    push_layers(fields, part);
    if (!is_due(fields.n_steps - 1))
      return;

    const unsigned int order = mesh.discretization.order;
    for_each_run(false,
                 [&](const Tile<dim> &tile, const Run &run, const auto &rates)
                 {
                   if (tile.part != part)
                     return;

                   const double factor =
                     damping_strength(order) / std::inner_product(rates.begin(), rates.end(), rates.begin(), 0.);
                   const double *values = tile.part_of(*divergence)[0];
                   for (unsigned int k = 0; k < dim; ++k)
                   {
                     double *const E = tile.part_of(fields.E)[axis_of<dim>(k)];
                     for (int i = run.begin; i < run.begin + run.count; ++i)
                       E[i] +=
                         factor * rates[k] *
                         difference([&](const std::ptrdiff_t j) { return values[i + j]; }, tile.strides[k], order);
                   }
                 });
  }

  template <int dim>
  void DivergenceDamper<dim>::serialize(Archive &archive, const Fields &fields)
  {
    if (kicks.empty() || fields.n_steps <= first_step)
      return;
    if (!divergence)
      set_up();
    divergence->serialize(archive, "divergence", coupling.grid());
  }

  template class DivergenceDamper<2>;
  template class DivergenceDamper<3>;
}
