#include "scheme/stabilization/balance/balanced_sums.h"

namespace hime::internal
{
  namespace
  {
    template <int dim>
    Moments<dim> uniform_field(const unsigned int axis, const double value = 1)
    {
      Moments<dim> v;
      v[axis][0] = value;
      return v;
    }

    /// Whether a linear field about the centre of a hole breaks the symmetry of one of its mirrors.
    template <int dim>
    bool is_odd(const Moments<dim> &v, const std::vector<Mirror> &mirrors)
    {
      for (const Mirror &mirror : mirrors)
        for (unsigned int component = 0; component < 3; ++component)
          for (unsigned int monomial = 0; monomial <= dim; ++monomial)
            if (v[component][monomial] != 0 && mirror.is_odd(component) != (monomial == 1 + mirror.axis))
              return true;
      return false;
    }

    /// Adds D · v over all within one of the surfaces of a body. On a perfect conductor v must have no curl.
    template <int dim>
    void add_inside(const HoleContents<dim> &contents, const std::vector<SurfaceNodes<dim>> &surfaces,
                    const SurfaceNodes<dim> &outer, const Moments<dim> &v, const std::size_t sum,
                    ConservedSums<dim> &sums)
    {
      if (outer.is_conductor)
        return append(sums.on_surfaces[sum], outer.moment_of_charge(v, contents.frame));
      sums.add_integral(sum, contents.regions.at(outer.surface.inside), v, contents.frame);
      for (const SurfaceNodes<dim> &inner : surfaces)
        if (inner.surface.outside == outer.surface.inside)
          add_inside(contents, surfaces, inner, v, sum, sums);
    }
  }

  template <int dim>
  ConservedSums<dim> sums_of_body(const HoleContents<dim> &contents, const std::vector<SurfaceNodes<dim>> &surfaces,
                                  const std::vector<Shell<dim>> &shells, const Materials &materials)
  {
    ConservedSums<dim> sums(materials, 0);
    for (std::size_t s = 0; s < surfaces.size(); ++s)
      for (const unsigned int axis : surfaces[s].axes)
      {
        const std::size_t sum = sums.add_sum();
        add_inside(contents, surfaces, surfaces[s], uniform_field<dim>(axis), sum, sums);
        sums.add_integral(sum, shells[s].volume, uniform_field<dim>(axis), contents.frame);
        sums.pushes[sum] = surfaces[s].push_on_body(uniform_field<dim>(axis), contents.frame);
      }

    // The dipole moment of ∇·D in a region is that of the flux out of it, less the integral of D.
    for (const SurfaceNodes<dim> &outer : surfaces)
      for (const unsigned int axis : outer.is_conductor ? std::vector<unsigned int>() : outer.axes)
      {
        const auto       &region = contents.regions.at(outer.surface.inside);
        const std::size_t sum    = sums.add_sum();
        sums.add_integral(sum, region, uniform_field<dim>(axis, -1), region->frame);
        sums.on_surfaces[sum] = outer.moment_of_charge(uniform_field<dim>(axis), region->frame);
        for (const SurfaceNodes<dim> &inner : surfaces)
          if (inner.surface.outside == outer.surface.inside)
            append(sums.on_surfaces[sum], inner.moment_of_charge(uniform_field<dim>(axis), region->frame, -1));
        sums.pushes[sum] = outer.push_across(uniform_field<dim>(axis), region->frame);
      }
    return sums;
  }

  template <int dim>
  std::vector<Moments<dim>> test_fields(const HoleContents<dim> &contents, const Hole<dim> &hole,
                                        const Regions<dim> &regions, const Materials &materials, const Fields &fields)
  {
    // Green's formula has no phases.
    if (hole.has_phase)
      return {};

    // A field with a curl feels the currents in a conductor and the magnetization of a body, which D does not show.
    const auto permeability = [&](const unsigned int region)
    { return materials[regions.materials[region]]->permeability; };
    bool has_conductor = false, may_curl = true;
    for (const std::vector<SurfaceNodes<dim>> &surfaces : contents.bodies)
      for (const SurfaceNodes<dim> &nodes : surfaces)
      {
        has_conductor |= nodes.is_conductor;
        may_curl =
          may_curl && !nodes.is_conductor && permeability(nodes.surface.inside) == permeability(nodes.surface.outside);
      }

    // No field varies along an axis whose period the hole spans.
    std::vector<Moments<dim>>   tests;
    std::optional<unsigned int> last_free;
    for (unsigned int a = fields.first_axis; a < fields.first_axis + fields.n_components; ++a)
    {
      const bool is_free = a < dim && !hole.spans_period[a];
      if (a < dim || !has_conductor)
        tests.emplace_back()[a][0] = 1;
      for (unsigned int b = 0; b < dim; ++b)
        if (b != a && !hole.spans_period[b] && (may_curl || (b < a && is_free)))
        {
          tests.emplace_back()[a][1 + b] = 1;
          if (!may_curl)
            tests.back()[b][1 + a] = 1;
        }
      if (is_free && last_free)
      {
        tests.emplace_back()[a][1 + a]           = 1;
        tests.back()[*last_free][1 + *last_free] = -1;
      }
      last_free = is_free ? a : last_free;
    }
    tests.erase(std::remove_if(tests.begin(), tests.end(), [&](const auto &v) { return is_odd<dim>(v, hole.mirrors); }),
                tests.end());
    return tests;
  }

  template <int dim>
  ConservedSums<dim> sums_of_hole(const HoleContents<dim> &contents, const std::vector<Moments<dim>> &tests,
                                  const Materials &materials, const unsigned int first_axis)
  {
    ConservedSums<dim> sums(materials, first_axis);
    for (const Moments<dim> &v : tests)
    {
      const std::size_t sum = sums.add_sum();
      sums.add_integral(sum, contents.regions.at(contents.bodies[0][0].surface.outside), v, contents.frame);
      for (const std::vector<SurfaceNodes<dim>> &surfaces : contents.bodies)
      {
        add_inside(contents, surfaces, surfaces.front(), v, sum, sums);
        append(sums.pushes[sum], surfaces.front().push_on_body(v, contents.frame));
      }
    }
    return sums;
  }

  template ConservedSums<2>        sums_of_body(const HoleContents<2> &, const std::vector<SurfaceNodes<2>> &,
                                                const std::vector<Shell<2>> &, const Materials &);
  template ConservedSums<3>        sums_of_body(const HoleContents<3> &, const std::vector<SurfaceNodes<3>> &,
                                                const std::vector<Shell<3>> &, const Materials &);
  template std::vector<Moments<2>> test_fields(const HoleContents<2> &, const Hole<2> &, const Regions<2> &,
                                               const Materials &, const Fields &);
  template std::vector<Moments<3>> test_fields(const HoleContents<3> &, const Hole<3> &, const Regions<3> &,
                                               const Materials &, const Fields &);
  template ConservedSums<2> sums_of_hole<2>(const HoleContents<2> &, const std::vector<Moments<2>> &, const Materials &,
                                            unsigned int);
  template ConservedSums<3> sums_of_hole<3>(const HoleContents<3> &, const std::vector<Moments<3>> &, const Materials &,
                                            unsigned int);
}
