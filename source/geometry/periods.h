// The periodic images of a domain, and how far a body may reach into them.

#pragma once

#include <hime/geometry/scene.h>

#include "base/fault.h"
#include "geometry/box.h"

namespace hime::internal
{
  /// The whole periods that bring a point into the domain, or to within `tolerance` of it.
  template <int dim>
  Tensor<1, dim> wrapping_shift(const Domain<dim> &domain, const Point<dim> &point, const double tolerance)
  {
    Tensor<1, dim> shift;
    for (unsigned int d = 0; d < dim; ++d)
      if (domain.is_periodic(d) && (point[d] < domain.lower[d] - tolerance || point[d] > domain.upper[d] + tolerance))
      {
        const double period = domain.upper[d] - domain.lower[d];
        shift[d]            = -period * std::floor((point[d] - domain.lower[d]) / period);
      }
    return shift;
  }

  /// The shortest way from one point to any periodic image of another.
  template <int dim>
  Tensor<1, dim> shortest_way(const Domain<dim> &domain, const Point<dim> &from, const Point<dim> &to)
  {
    Tensor<1, dim> way = to - from;
    for (unsigned int axis = 0; axis < dim; ++axis)
      if (domain.is_periodic(axis))
        way[axis] = std::remainder(way[axis], domain.upper[axis] - domain.lower[axis]);
    return way;
  }

  /// The shifts from the domain to itself, and to all periodic images in which one of the boxes can meet another.
  template <int dim>
  std::vector<Tensor<1, dim>> image_shifts(const Domain<dim> &domain, const std::vector<Box<dim>> &boxes)
  {
    std::vector<Tensor<1, dim>> shifts(1);
    for (unsigned int d = 0; d < dim; ++d)
    {
      const double period   = domain.upper[d] - domain.lower[d];
      double       overhang = 0;
      for (const Box<dim> &box : boxes)
        overhang = std::max({overhang, domain.lower[d] - box.lower[d], box.upper[d] - domain.upper[d]});

      const int farthest = domain.is_periodic(d) ? 1 + static_cast<int>(std::ceil(2 * overhang / period - 1e-9)) : 0;
      for (std::size_t i = 0, n = shifts.size(); i < n; ++i)
        for (int count = 1; count <= farthest; ++count)
          for (const double sign : {-1., 1.})
            shifts.emplace_back(Tensor<1, dim>(shifts[i]))[d] = sign * count * period;
    }
    return shifts;
  }

  /// Throws if the box around a body leaves the domain, other than through a periodic side.
  template <int dim>
  void check_in_domain(const Domain<dim> &domain, const Subject &body, const Box<dim> &box, const double tolerance)
  {
    constexpr double most_periods = 4;
    for (unsigned int d = 0; d < dim; ++d)
    {
      const auto span = [&]
      { return concatenate("; it spans ", "xyz"[d], " = ", box.lower[d], " to ", box.upper[d], "."); };
      const double period = domain.upper[d] - domain.lower[d];
      for (const double gap : {box.lower[d] - domain.lower[d], domain.upper[d] - box.upper[d]})
        if (domain.is_periodic(d))
        {
          AssertThrow(gap < period, Fault(body, "lies outside the domain", span()));
          AssertThrow(gap > -most_periods * period,
                      Fault(body, "reaches more than ", most_periods, " periods beyond the domain", span()));
        }
        else
          AssertThrow(gap > -tolerance, Fault(body, "leaves the domain", span()));
    }
  }
}
