#pragma once

#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include <memory>
#include <vector>

namespace hime
{
  namespace internal
  {
    template <int dim>
    class Probes;
  }

  /// PointValues evaluates the fields at fixed points, to the order of the scheme. All processes make each call, and
  /// each gets the values at the points that it gave, wherever they lie.
  template <int dim>
  class PointValues
  {
  public:
    /// Throws if a point lies outside the domain.
    PointValues(const Overset::Coupling<dim> &coupling, const std::vector<Point<dim>> &points);

    std::vector<Vector3> electric_field(const Fields &fields) const;

    /// Returns the sum over all poles and transitions.
    std::vector<Vector3> polarization(const Fields &fields) const;

    /// The population is zero in materials that lack the level.
    std::vector<double> population(const Fields &fields, unsigned int level) const;

  private:
    std::vector<Vector3> sum(const Fields &fields, const GridFunction &function) const;

    std::shared_ptr<internal::Probes<dim>> probes;
  };
}
