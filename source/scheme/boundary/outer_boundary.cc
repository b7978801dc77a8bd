#include "input/subjects.h"
#include "material/fit/optical_fit.h"
#include "scheme/boundary/absorber.h"
#include "scheme/boundary/open_end.h"

namespace hime::internal
{
  namespace
  {
    const char *what_is_not_plain(const Material &material)
    {
      return fit_of(material) != nullptr && material.is_linear()
               ? "Optical constants, which become poles. Give it a Refractive index in their place."
               : "poles or atoms.";
    }
  }

  template <int dim>
  void check_outer_materials(const Regions<dim> &regions, const Materials &materials)
  {
    const auto at_end = [&](const unsigned int side) -> const Material &
    { return *materials[regions.material_at_end(side)]; };
    for (const unsigned int side : {0, 1})
      AssertThrow(!regions.is_open(side) || at_end(side).is_plain(),
                  Fault(Subjects::boundary(0), "an open end must lie in a plain dielectric, but the material at the ",
                        side == 0 ? "lower" : "upper", " end has ", what_is_not_plain(at_end(side))));
    AssertThrow(
      !regions.has_open_sides() || at_end(0).is_plain(),
      Fault(Subjects::host, "open sides must lie in a plain dielectric, but it has ", what_is_not_plain(at_end(0))));
  }

  template <int dim>
  OuterBoundaries<dim> make_outer_boundaries(const Setting<dim> &setting, const Fields &fields)
  {
    const Regions<dim>  &regions = setting.mesh.regions;
    OuterBoundaries<dim> boundaries;
    if (regions.has_open_sides())
      boundaries.push_back(std::make_unique<Absorber<dim>>(setting, fields));
    else if (regions.is_open(0) || regions.is_open(1))
      boundaries.push_back(std::make_unique<OpenEnds<dim>>(setting, fields));
    return boundaries;
  }

  template void               check_outer_materials(const Regions<2> &, const Materials &);
  template void               check_outer_materials(const Regions<3> &, const Materials &);
  template OuterBoundaries<2> make_outer_boundaries(const Setting<2> &, const Fields &);
  template OuterBoundaries<3> make_outer_boundaries(const Setting<3> &, const Fields &);
}
