#include <hime/overset/coupling.h>

#include "overset/interpolation.h"

namespace hime::Overset
{
  template <int dim>
  Coupling<dim>::Coupling(const CompositeGrid<dim> &grid)
    : composite_grid(grid)
  {
    const internal::Mesh<dim> &mesh  = grid.mesh();
    const auto                 build = [&](const internal::Receivers receivers)
    { return std::make_shared<internal::Interpolation<dim>>(mesh, *point_roles, *donor_search, receivers); };

    mesh.processes.together(
      [&]
      {
        point_roles  = std::make_shared<internal::Roles<dim>>(mesh);
        donor_search = std::make_shared<internal::Donors<dim>>(mesh, *point_roles);
        operators    = {{build(internal::Receivers::inner_fringe), build(internal::Receivers::outer_fringe),
                         build(internal::Receivers::overlap)}};

        for (const internal::TileSpans &spans : point_roles->spans)
          for (const internal::Span &span : spans.updated)
            point_count += span.count;
        point_count = static_cast<std::size_t>(mesh.processes.sum(static_cast<double>(point_count)));
      });
  }

  template <int dim>
  void Coupling<dim>::synchronize(GridFunction &function) const
  {
    composite_grid.mesh().processes.check();
    composite_grid.mesh().exchange_halos(function);
    for (const auto receivers : {internal::Receivers::inner_fringe, internal::Receivers::outer_fringe})
    {
      interpolation(receivers).send({{&function}});
      interpolation(receivers).apply_own({{&function}});
      interpolation(receivers).receive({{&function}});
    }
  }

  template class Coupling<2>;
  template class Coupling<3>;
}
