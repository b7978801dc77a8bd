#include "scheme/boundary/absorber.h"
#include "scheme/boundary/far_edge.h"
#include "scheme/boundary/open_end.h"

namespace hime::internal
{
  template <int dim>
  void check_outer_materials(const Mesh<dim> &mesh, const Materials &materials)
  {
    const Regions<dim> &regions = mesh.regions;
    for (const unsigned int side : {0, 1})
      AssertThrow(
        !(regions.is_open(side) || regions.has_open_sides()) || regions.is_conductor(regions.stratum_at_end(side)) ||
          mesh.grids[regions.stratum_at_end(side)].has_stretch() ||
          materials[regions.material_at_end(side)]->is_plain(),
        Error("An open side lies in a material with poles or atoms, and the grids were built without it. Give "
              "the Integrator the scene, and it builds the grids itself."));
  }

  template <int dim>
  OuterBoundaries<dim> make_outer_boundaries(const Setting<dim> &setting, const Fields &fields)
  {
    const Mesh<dim> &mesh = setting.mesh;

    OuterBoundaries<dim> boundaries;
    if (mesh.has_stretch())
      boundaries.push_back(std::make_unique<FarEdge<dim>>(mesh));
    else if (mesh.regions.has_open_sides())
      boundaries.push_back(std::make_unique<Absorber<dim>>(setting, fields));

    // Their modes join the two parts of a complex field.
    if ((mesh.has_exact_end(0) || mesh.has_exact_end(1)) && !fields.is_imaginary)
      boundaries.push_back(std::make_unique<OpenEnds<dim>>(setting, fields));
    return boundaries;
  }

  template void               check_outer_materials(const Mesh<2> &, const Materials &);
  template void               check_outer_materials(const Mesh<3> &, const Materials &);
  template OuterBoundaries<2> make_outer_boundaries(const Setting<2> &, const Fields &);
  template OuterBoundaries<3> make_outer_boundaries(const Setting<3> &, const Fields &);
}
