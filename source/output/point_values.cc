#include <hime/monitor/point_values.h>

#include "input/text.h"
#include "overset/probes.h"

namespace hime
{
  template <int dim>
  PointValues<dim>::PointValues(const Overset::Coupling<dim> &coupling, const std::vector<Point<dim>> &points)
    : probes(std::make_shared<internal::Probes<dim>>(coupling))
  {
    const internal::Mesh<dim> &mesh = coupling.grid().mesh();
    mesh.processes.together(
      [&]
      {
        for (const Point<dim> &point : points)
        {
          AssertThrow(mesh.regions.is_in_domain(point),
                      Error("The point ", internal::coordinates(point), " lies outside the domain."));
          probes->add(point, mesh.regions.region_at(point));
        }
        probes->connect();
      });
  }

  template <int dim>
  std::vector<Vector3> PointValues<dim>::sum(const Fields &fields, const GridFunction &function) const
  {
    std::vector<Vector3> values(probes->size());
    probes->for_each_value(function, [&](const std::size_t p, const unsigned int c, const double value)
                           { values[p][fields.first_axis + c % fields.n_components] += value; });
    return values;
  }

  template <int dim>
  std::vector<Vector3> PointValues<dim>::electric_field(const Fields &fields) const
  {
    return sum(fields, fields.E);
  }

  template <int dim>
  std::vector<Vector3> PointValues<dim>::polarization(const Fields &fields) const
  {
    return sum(fields, fields.P);
  }

  template <int dim>
  std::vector<double> PointValues<dim>::population(const Fields &fields, const unsigned int level) const
  {
    std::vector<double> values(probes->size());
    probes->for_each_value(fields.N,
                           [&](const std::size_t p, const unsigned int c, const double value)
                           {
                             if (c == level)
                               values[p] = value;
                           });
    return values;
  }

  template class PointValues<2>;
  template class PointValues<3>;
}
