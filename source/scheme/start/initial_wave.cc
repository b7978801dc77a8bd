#include "scheme/boundary/lighting.h"
#include "scheme/start/initial_wave.h"

namespace hime::internal
{
  template <int dim>
  InitialWave<dim>::InitialWave(const Setting<dim> &setting, const bool is_imaginary)
    : setting(setting)
    , is_imaginary(is_imaginary)
  {
    if (setting.bare)
      bare.emplace(*setting.bare, is_imaginary);
  }

  template <int dim>
  void InitialWave<dim>::move_to(const Tile<dim> &tile, const Point<dim> &position)
  {
    const Mesh<dim> &mesh                   = setting.mesh;
    in_domain                               = mesh.regions.wrap(position);
    const std::complex<double> phase_factor = mesh.image_after(position - in_domain).phase_factor(mesh.phases);
    factor                                  = is_imaginary ? phase_factor.imag() : phase_factor.real();

    // A wave knows its own phase.
    Point<dim> point = in_domain;
    for (unsigned int axis = 1; axis < dim; ++axis)
      point[axis] = mesh.phases[axis] != 0 ? position[axis] : point[axis];

    const bool is_stratum = !tile.patch && tile.grid < mesh.regions.strata.size();
    material              = tile.material;
    is_scattered          = setting.bare && holds_scattered_field(mesh, *setting.bare, tile);
    if (!is_scattered)
      move_to(is_stratum ? tile.grid : mesh.regions.stratum_at(point[0]), point);
  }

  template <int dim>
  void InitialWave<dim>::move_to(const unsigned int stratum, const Point<dim> &point)
  {
    place            = point;
    stratum_of_place = stratum;
    if (bare)
      bare->move_to(stratum, in_space(point));
  }

  template <int dim>
  MaterialId InitialWave<dim>::bare_material() const
  {
    return setting.bare ? setting.bare->stack.layers[setting.bare->layer_of(stratum_of_place)].material
                        : setting.mesh.regions.material_at_end(0);
  }

  template <int dim>
  std::array<Vector3, 2> InitialWave<dim>::electric()
  {
    if (bare)
      return is_scattered ? std::array<Vector3, 2>() : (*bare)[BareQuantity::electric];

    const IncidentField<dim> &incident = setting.incident;
    if (const double arrival = incident.arrival(place); arrival != std::exchange(last_arrival, arrival))
    {
      const double step = setting.mesh.discretization.largest_spacing() / incident.speed / 16;
      const auto   odd  = [&](const int n)
      { return incident.electric(place, n * step) - incident.electric(place, -n * step); };
      values = {{incident.electric(place, 0), (8. * odd(1) - odd(2)) / (12 * step)}};
    }
    return values;
  }

  template <int dim>
  std::array<Vector3, 2> InitialWave<dim>::polarization(const unsigned int pole) const
  {
    return bare && !is_scattered && material == bare_material() ? (*bare)[BareQuantity::first_pole + pole]
                                                                : std::array<Vector3, 2>();
  }

  template <int dim>
  Vector3 InitialWave<dim>::magnetic() const
  {
    if (!bare)
      return setting.incident.magnetic(place, 0);
    return is_scattered ? Vector3() : (*bare)[BareQuantity::magnetic][0];
  }

  template <int dim>
  double InitialWave<dim>::largest_on_patched_bodies()
  {
    const Regions<dim> &regions = setting.mesh.regions;

    double     largest = 0;
    const auto look_at = [&](const Point<dim> &point, const double x, const MaterialId own)
    {
      is_scattered     = false;
      stratum_of_place = regions.stratum_at(x);
      if (own == bare_material())
        return;
      move_to(stratum_of_place, regions.wrap(point));
      largest = std::max(largest, electric()[0].norm());
    };
    for (const Patch<dim> &patch : setting.mesh.patches)
    {
      for (const auto &cell : patch.cells)
        look_at(cell.nodes[0], cell.box().center()[0], cell.material);

      // A conductor has no cells.
      const Painting<dim> &painting = *regions.patching.painting;
      for (const auto &hit : painting.index.meeting(patch.zone.box))
        if (const Figure<dim> &figure = painting.figures[hit.box];
            painting.scene.bodies[figure.body].material == perfect_conductor)
          look_at(figure.box.lower, figure.box.lower[0], perfect_conductor);
    }
    for (const Stratum &stratum : regions.covered_strata)
      look_at(on_x_axis<dim>(stratum.from), stratum.from, stratum.material);
    return largest;
  }

  template class InitialWave<2>;
  template class InitialWave<3>;
}
