#include "overset/roles.h"
#include "scheme/divergence_damper.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    constexpr std::size_t steps_between_kicks = 8;

    template <typename Function>
    double difference(const Function &u, const std::ptrdiff_t s, const unsigned int order)
    {
      return order == 2 ? (u(s) - u(-s)) / 2 : 2. / 3 * (u(s) - u(-s)) - 1. / 12 * (u(2 * s) - u(-2 * s));
    }
  }

  template <int dim>
  DivergenceDamper<dim>::DivergenceDamper(const Overset::Coupling<dim> &coupling, const Materials &materials,
                                          const Fields &fields)
    : coupling(coupling)
    , mesh(coupling.grid().mesh())
  {
    // Among atoms, ∇·E is not zero.
    double speed         = 0;
    bool   is_dispersive = false;
    for (const Tile<dim> &tile : mesh.tiles)
    {
      if (materials[tile.material]->n_levels() > 0)
        return;
      is_dispersive |= !materials[tile.material]->is_plain();
      speed = std::max(speed, materials[tile.material]->speed());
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
    return step >= first_step && step % steps_between_kicks == 0;
  }

  template <int dim>
  template <typename Function>
  void DivergenceDamper<dim>::for_each_run(const int margin, const Function &function) const
  {
    for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
      if (const ComponentGrid<dim> &grid = mesh.grids[mesh.tiles[t].grid]; grid.is_cartesian)
        for (const Run &run : coupling.roles().runs[t].updated)
          if (const int line = mesh.tiles[t].first[dim - 1] + run.line;
              !(grid.has_face(0) && line < margin) && !(grid.has_face(1) && line >= grid.size[dim - 1] - margin))
            function(mesh.tiles[t], run, mesh.metrics[t].geometry.inverse_spacing);
  }

  template <int dim>
  void DivergenceDamper<dim>::measure(const Fields &fields)
  {
    if (!is_due(fields.n_steps))
      return;

    // It is odd in every mirror, as a component along no axis would be.
    if (!divergence)
      divergence.emplace(coupling.grid(), std::vector<unsigned int>(mesh.block_lengths.size(), 1),
                         std::vector<unsigned int>{3});

    const unsigned int order = mesh.discretization.order;
    for_each_run(Tile<dim>::halo,
                 [&](const Tile<dim> &tile, const Run &run, const auto &rates)
                 {
                   double *const result = tile.part_of(*divergence)[0];
                   std::fill_n(result + run.begin, run.count, 0);
                   for (unsigned int k = 0; k < dim; ++k)
                   {
                     const double *now    = tile.part_of(fields.E)[axis_of<dim>(k)],
                                  *before = tile.part_of(fields.E_before)[axis_of<dim>(k)];
                     for (int i = run.begin; i < run.begin + run.count; ++i)
                       result[i] +=
                         rates[k] * difference([&](const std::ptrdiff_t j) { return now[i + j] - before[i + j]; },
                                               tile.strides[k], order);
                   }
                 });
    mesh.exchange_halos(*divergence);
  }

  template <int dim>
  void DivergenceDamper<dim>::push(Fields &fields) const
  {
    if (!is_due(fields.n_steps - 1))
      return;

    const unsigned int order = mesh.discretization.order;
    for_each_run(0,
                 [&](const Tile<dim> &tile, const Run &run, const auto &rates)
                 {
                   // The wave that it damps most loses about 0.7 of its rate.
                   const double factor =
                     (order == 2 ? 0.7 : 0.37) / std::inner_product(rates.begin(), rates.end(), rates.begin(), 0.);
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

  template class DivergenceDamper<2>;
  template class DivergenceDamper<3>;
}
