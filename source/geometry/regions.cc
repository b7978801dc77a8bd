#include "geometry/regions.h"

namespace hime::internal
{
  template <int dim>
  double Regions<dim>::gap_to_parent(const unsigned int particle, const Face &face) const
  {
    const Tensor<1, dim> shift = particles[particle].parent->shift;
    const double         sign  = face.is_outer ? 1 : -1;
    return particles[particle]
      .surfaces.back()
      .minimum([&](const Point<dim> &point) { return sign * surface(face).distance(point - shift); })
      .value;
  }

  template <int dim>
  std::vector<typename Regions<dim>::Neighbor> Regions<dim>::neighbors(const Face &face, const double reach) const
  {
    const Particle<dim> &particle = particles[face.particle];
    const Surface<dim>  &own      = surface(face);

    std::vector<Neighbor> result;
    const auto            add = [&](const Face &other, const double gap)
    {
      if (gap <= reach)
        result.push_back({other, gap});
    };

    for (const unsigned int child : particle.children)
      if (region(outer_face(child)) == region(face))
        add(outer_face(child), gap_to_parent(child, face));
    if (!face.is_outer || &own != &particle.surfaces.back())
      return result;

    for (const auto &hit : particle_index.meeting(own.box.grown(reach)))
      if (const Surface<dim> &other = particles[hit.box].surfaces.back();
          other.outside == own.outside && (&other != &own || hit.shift.norm() > 0))
        add(outer_face(hit.box),
            own.minimum([&](const Point<dim> &point) { return other.distance(point - hit.shift); }).value);

    if (const auto &parent = particle.parent)
      for (unsigned int below = 0; below <= std::min(1U, parent->surface); ++below)
      {
        const Face around = {parent->particle, parent->surface - below, below == 1};
        add(around, gap_to_parent(face.particle, around));
      }
    return result;
  }

  template <int dim>
  std::array<double, 2> Regions<dim>::gaps_to_planes(const unsigned int particle, const unsigned int axis) const
  {
    const Surface<dim> &own = particles[particle].surfaces.back();
    if (particles[particle].parent || (axis == 0 ? is_seamless() : domain.is_periodic(axis)))
      return {{std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()}};
    if (axis > 0)
      return {{own.box.lower[axis] - domain.lower[axis], domain.upper[axis] - own.box.upper[axis]}};

    // The stratum may lie some periods away from the particle.
    const Stratum &stratum = strata[own.outside];
    double         shift   = wrapping_shift(own.box.center())[0];
    if (domain.is_periodic(0) && own.box.center()[0] + shift < stratum.from)
      shift += domain.upper[0] - domain.lower[0];
    return {{own.box.lower[0] + shift - stratum.from, stratum.to - own.box.upper[0] - shift}};
  }

  template <int dim>
  Point<dim> Regions<dim>::wrap(const Point<dim> point) const
  {
    return point + wrapping_shift(point);
  }

  template <int dim>
  unsigned int Regions<dim>::stratum_at(const double x) const
  {
    if (domain.is_periodic(0) && x < strata.front().from)
      return strata.size() - 1;
    const auto above =
      std::partition_point(strata.begin(), strata.end() - 1, [x](const Stratum &stratum) { return stratum.to <= x; });
    return above - strata.begin();
  }

  template <int dim>
  std::optional<typename BoxIndex<dim>::Hit> Regions<dim>::zone_at(const Point<dim> &point) const
  {
    if (patching.zones.empty())
      return std::nullopt;
    const Tensor<1, dim> wrapping = wrapping_shift(point);
    for (const auto &[number, shift] : zone_index.meeting(Box<dim>{point, point}.shifted(wrapping).grown(tolerance)))
      if (const Zone<dim> &zone = patching.zones[number];
          !zone.drum || zone.height_above_core({}, point + wrapping - shift) <= tolerance)
        return {{number, shift - wrapping}};
    return std::nullopt;
  }

  template <int dim>
  bool Regions<dim>::is_covered(const double x) const
  {
    Point<dim> point = domain.lower;
    point[0]         = x;
    const auto hit   = zone_at(point);
    for (unsigned int axis = 1; axis < dim && hit; ++axis)
      if (!patching.zones[hit->box].spans(axis))
        return false;
    return hit.has_value();
  }

  template <int dim>
  unsigned int Regions<dim>::region_at(const Point<dim> &point) const
  {
    if (!zone_at(point))
      return region_of_grids_at(point);
    const auto region =
      std::find(materials.begin() + first_patched_region, materials.end(), patching.painting->material_at(point));
    Assert(region != materials.end(), dealii::ExcInternalError());
    return region - materials.begin();
  }

  template <int dim>
  unsigned int Regions<dim>::region_of_grids_at(const Point<dim> &point) const
  {
    const Point<dim>    wrapped   = wrap(point);
    const Surface<dim> *innermost = nullptr;
    for (const auto &hit : particle_index.meeting(Box<dim>{wrapped, wrapped}.grown(tolerance)))
      for (const Surface<dim> &each : particles[hit.box].surfaces)
        if ((innermost == nullptr || each.depth > innermost->depth) &&
            each.distance(wrapped - hit.shift) <= (is_conductor(each.inside) ? -tolerance : tolerance))
          innermost = &each;
    if (innermost != nullptr)
      return innermost->inside;

    for (const double nudge : {0., -tolerance, tolerance})
      if (const unsigned int stratum = stratum_at(wrapped[0] + nudge); !is_conductor(stratum))
        return stratum;
    return stratum_at(wrapped[0]);
  }

  template class Regions<2>;
  template class Regions<3>;
}
