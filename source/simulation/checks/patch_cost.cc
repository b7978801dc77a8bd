#include "mesh/layout/layout.h"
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

    /// A zone that may have more cells than this is judged by its size and its bodies, since meshing it would take
    /// long.
    constexpr double most_meshed_cells = 2e4;

    /// About as many cells as a body with corners or narrow gaps adds.
    constexpr double cells_of_figure = 250;
  }

  template <int dim>
  Cost cost_of_patch(const Problem<dim> &problem, const Regions<dim> &regions, const unsigned int zone,
                     const Discretization &discretization, const double bytes_for_each_point)
  {
    const double    spacing = spacing_of_strata(regions, discretization);
    const Box<dim> &box     = regions.patching.zones[zone].box;
    double          room    = 1;
    for (unsigned int d = 0; d < dim; ++d)
      room *= (box.upper[d] - box.lower[d]) / (PatchPlan::cells_of_grid * spacing);
    const Painting<dim> &painting = *regions.patching.painting;
    const double         guess    = room + cells_of_figure * painting.index.meeting(box).size();

    std::map<MaterialId, double> cells;
    if (guess > most_meshed_cells)
      cells[painting.scene.domain.material == perfect_conductor ? 0 : painting.scene.domain.material] = guess;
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
    return cost;
  }

  template Cost cost_of_patch(const Problem<2> &, const Regions<2> &, unsigned int, const Discretization &, double);
  template Cost cost_of_patch(const Problem<3> &, const Regions<3> &, unsigned int, const Discretization &, double);
}
