#include "geometry/scene_sample.h"
#include "mesh/layout/layout.h"
#include "mesh/layout/zones.h"
#include "mesh/patches/patch.h"
#include "mesh/patches/patch_plan.h"
#include "scheme/start/time_step.h"
#include "simulation/checks/patch_cost.h"

namespace hime::internal
{
  namespace
  {
    /// The memory of a cell for E in the plane and out of it: its dense matrices, its vectors, and its share of the
    /// sparse factors with what making them takes.
    constexpr std::array<double, 2> bytes_of_cell = {{2.4e4, 4.2e4}};

    /// A zone that may have more cells than this is judged by its size and a few of its bodies, since meshing it would
    /// take long.
    constexpr double most_meshed_cells = 2e4;

    /// About as many cells as a body with corners or narrow gaps adds.
    constexpr double usual_cells_of_figure = 250;

    template <int dim>
    double cells_if_empty(const Box<dim> &box, const double spacing)
    {
      double cells = 1;
      for (unsigned int d = 0; d < dim; ++d)
        cells *= (box.upper[d] - box.lower[d]) / (PatchPlan::cells_of_grid * spacing);
      return cells;
    }

    /// The cells that a figure in a box adds, from the meshes of a few. A small disk adds a third of what a metal bar
    /// does.
    template <int dim>
    double cells_of_figure(const Painting<dim> &painting, const Box<dim> &box, const Discretization &discretization)
    {
      std::vector<bool> is_elsewhere(painting.scene.bodies.size());
      for (const Figure<dim> &figure : painting.figures)
        is_elsewhere[figure.body] = true;
      for (const auto &hit : painting.index.meeting(box))
        is_elsewhere[painting.figures[hit.box].body] = false;
      Scene<dim> part = {painting.scene.domain};
      for (std::size_t b = 0; b < is_elsewhere.size(); ++b)
        if (!is_elsewhere[b])
          part.bodies.push_back(painting.scene.bodies[b]);

      constexpr std::size_t n_picks = 4;
      const Regions<dim>    regions = divide(SceneSample<dim>(part, n_picks).scene, discretization);
      const double          spacing = spacing_of_strata(regions, discretization);
      double                added = 0, n_figures = 0;
      for (unsigned int zone = 0; zone < regions.patching.zones.size(); ++zone)
      {
        const Box<dim> &own   = regions.patching.zones[zone].box;
        const double    empty = cells_if_empty(own, spacing);
        const double    count = regions.patching.painting->index.meeting(own).size();
        if (count > 0 && empty + usual_cells_of_figure * count <= most_meshed_cells)
        {
          added += std::max(0., Patch<dim>(regions, zone, discretization, spacing).cells.size() - empty);
          n_figures += count;
        }
      }
      return n_figures > 0 ? added / n_figures : usual_cells_of_figure;
    }
  }

  template <int dim>
  Cost cost_of_patch(const Problem<dim> &problem, const Regions<dim> &regions, const unsigned int zone,
                     const Discretization &discretization, const double bytes_for_each_point)
  {
    const double         spacing  = spacing_of_strata(regions, discretization);
    const Box<dim>      &box      = regions.patching.zones[zone].box;
    const Painting<dim> &painting = *regions.patching.painting;
    const double         empty = cells_if_empty(box, spacing), n_figures = painting.index.meeting(box).size();

    std::map<MaterialId, double> cells;
    if (empty + usual_cells_of_figure * n_figures > most_meshed_cells)
      cells[painting.scene.domain.material == perfect_conductor ? 0 : painting.scene.domain.material] =
        empty + n_figures * cells_of_figure(painting, box, discretization);
    else
      for (const auto &cell : Patch<dim>(regions, zone, discretization, spacing).cells)
        ++cells[cell.material];
    cells.erase(perfect_conductor);

    // Initial values may have either polarization.
    std::array<bool, 2> is_excited = {{problem.excitation.sources.empty(), problem.excitation.sources.empty()}};
    for (const auto &source : problem.excitation.sources)
      for (unsigned int axis = 0; axis < 3; ++axis)
        is_excited[axis / 2] |= source->excites(axis);

    Cost cost = {};
    for (const auto &[id, count] : cells)
    {
      const Material &material = *problem.materials[id];
      const double    points   = count * Patch<dim>::points_of_cell;
      const double    n_values = 6 * (1 + material.n_polarizations()) + material.n_levels();
      cost.points += points;
      cost.bytes += points * (sizeof(double) * n_values + bytes_for_each_point) +
                    count * ((is_excited[0] ? bytes_of_cell[0] : 0) + (is_excited[1] ? bytes_of_cell[1] : 0));
      cost.steps = std::max(cost.steps, problem.end_time * std::sqrt(dim) / spacing * material.speed() /
                                          (courant_number * problem.step_factor));
    }
    cost.bytes *= regions.domain.has_bloch_vector() ? 2 : 1;
    return cost;
  }

  template Cost cost_of_patch(const Problem<2> &, const Regions<2> &, unsigned int, const Discretization &, double);
  template Cost cost_of_patch(const Problem<3> &, const Regions<3> &, unsigned int, const Discretization &, double);
}
