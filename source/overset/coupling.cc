#include <hime/overset/coupling.h>

#include "overset/interpolation.h"

namespace hime::Overset
{
  template <int dim>
  Coupling<dim>::Coupling(const CompositeGrid<dim> &grid)
    : composite_grid(grid)
    , point_roles(std::make_shared<internal::Roles<dim>>(grid.mesh()))
    , donor_search(std::make_shared<internal::Donors<dim>>(grid.mesh(), *point_roles))
  {
    const auto interpolation = [&](const internal::Receivers receivers)
    { return std::make_shared<internal::Interpolation<dim>>(grid.mesh(), *point_roles, *donor_search, receivers); };
    first_layer  = interpolation(internal::Receivers::first_layer);
    outer_layers = interpolation(internal::Receivers::outer_layers);
    overlap      = interpolation(internal::Receivers::overlap);
  }

  template <int dim>
  void Coupling<dim>::synchronize(GridFunction &function, const Layers layers) const
  {
    composite_grid.mesh().exchange_halos(function);
    first_layer->apply(function);
    if (layers == Layers::all)
      outer_layers->apply(function);
  }

  template <int dim>
  void Coupling<dim>::reconcile(GridFunction &now, const GridFunction &before, const std::vector<double> &shares) const
  {
    overlap->relax(now, before, shares);
  }

  template <int dim>
  std::size_t Coupling<dim>::n_points() const
  {
    std::size_t count = 0;
    for (const internal::TileRuns &runs : point_roles->runs)
      for (const internal::Run &run : runs.updated)
        count += run.count;
    return count;
  }

  template class Coupling<2>;
  template class Coupling<3>;
}
