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
    constexpr std::array<double, 2> bytes_of_cell = {{2.2e4, 4.1e4}};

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

    /// The cells of a patch in each material, and the memory of all but their fields.
    struct Census
    {
      std::map<MaterialId, double> cells;
      double                       bytes = 0;
      int                          points_of_cell;
    };

    Census census_of(const Problem<2> &problem, const Regions<2> &regions, const unsigned int zone,
                     const Discretization &discretization, std::list<Patch<2>> & /*earlier*/)
    {
      const double       spacing  = spacing_of_strata(regions, discretization);
      const Box<2>      &box      = regions.patching.zones[zone].box;
      const Painting<2> &painting = *regions.patching.painting;
      const double       empty = cells_if_empty(box, spacing), n_figures = painting.index.meeting(box).size();

      std::map<MaterialId, double> cells;
      if (empty + usual_cells_of_figure * n_figures > most_meshed_cells)
        cells[painting.scene.domain.material == perfect_conductor ? 0 : painting.scene.domain.material] =
          empty + n_figures * cells_of_figure(painting, box, discretization);
      else
        for (const auto &cell : Patch<2>(regions, zone, discretization, spacing).cells)
          ++cells[cell.material];
      cells.erase(perfect_conductor);

      // Initial values may have either polarization.
      std::array<bool, 2> is_excited = {{problem.excitation.sources.empty(), problem.excitation.sources.empty()}};
      for (const auto &source : problem.excitation.sources)
        for (unsigned int axis = 0; axis < 3; ++axis)
          is_excited[axis / 2] |= source->excites(axis);

      double bytes = 0;
      for (const auto &[id, count] : cells)
        bytes += count * ((is_excited[0] ? bytes_of_cell[0] : 0) + (is_excited[1] ? bytes_of_cell[1] : 0));
      return {cells, bytes, Patch<2>::n_nodes};
    }

    /// That of the factors of a patch in 3D, with what making them takes.
    double bytes_of_factors(const Patch<3> &patch, const bool is_complex)
    {
      constexpr double of_section_cell = 3.8e5, of_cell_in_mode = 4e4, of_swept_cell = 2.2e5, of_fill = 3.9e4;

      const Course &course = patch.course;
      const double  flat = patch.section->cells.size(), cells = patch.cells.size();
      if (course.is_turned)
        return flat * (of_section_cell + of_cell_in_mode * (course.highest_mode + 1));

      // A cut through the mesh becomes a dense block, and one through a flat mesh is small. A period needs two cuts.
      const auto   wraps = [&](const unsigned int d) { return patch.zone.sides[d][0] == ZoneSide::periodic ? 1.4 : 1; };
      const double fill  = std::min(std::cbrt(cells), 1.5 * course.n_layers()) * wraps(0) * wraps(1) * wraps(2);
      return flat * of_section_cell + cells * (of_swept_cell + of_fill * fill * (is_complex ? 2 : 1));
    }

    /// `earlier` holds one of each kind of patch, since those that are alike share their factors.
    Census census_of(const Problem<3> & /*problem*/, const Regions<3> &regions, const unsigned int zone,
                     const Discretization &discretization, std::list<Patch<3>> &earlier)
    {
      constexpr double of_vectors = 260;

      Patch<3> patch(regions, zone, discretization, spacing_of_strata(regions, discretization));
      Census   census = {{}, of_vectors * patch.points_of_cell() * patch.cells.size(), patch.points_of_cell()};
      for (const auto &cell : patch.cells)
        ++census.cells[cell.material];
      if (!patch.cells.empty() &&
          std::none_of(earlier.begin(), earlier.end(), [&](const auto &other) { return are_alike(patch, other); }))
        census.bytes += bytes_of_factors(earlier.emplace_back(std::move(patch)), regions.domain.has_bloch_vector());
      return census;
    }
  }

  template <int dim>
  Cost cost_of_patches(const Problem<dim> &problem, const Regions<dim> &regions, const Discretization &discretization,
                       const double bytes_for_each_point)
  {
    Cost                  cost = {};
    std::list<Patch<dim>> earlier;
    for (unsigned int zone = 0; zone < regions.patching.zones.size(); ++zone)
    {
      const Census census = census_of(problem, regions, zone, discretization, earlier);
      cost.bytes += census.bytes;
      for (const auto &[id, count] : census.cells)
      {
        const Material &material = *problem.materials[id];
        const double    points   = count * census.points_of_cell;
        const double    n_values = 6 * (1 + material.n_polarizations()) + material.n_levels();
        cost.points += points;
        cost.bytes += points * (sizeof(double) * n_values + bytes_for_each_point);
        cost.steps =
          std::max(cost.steps, problem.end_time * std::sqrt(dim) / spacing_of_strata(regions, discretization) *
                                 material.speed() / (courant_number * problem.step_factor));
      }
    }
    cost.bytes *= regions.domain.has_bloch_vector() ? 2 : 1;
    return cost;
  }

  template Cost cost_of_patches(const Problem<2> &, const Regions<2> &, const Discretization &, double);
  template Cost cost_of_patches(const Problem<3> &, const Regions<3> &, const Discretization &, double);
}
