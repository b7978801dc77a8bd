#include "mesh/layout.h"
#include "mesh/stencil_geometry.h"
#include "mesh/tile.h"
#include "mesh/tiling.h"
#include "scheme/time_step.h"
#include "simulation/cost.h"

#include <sys/resource.h>

#include <fstream>
#include <iomanip>

namespace hime::internal
{
  namespace
  {
    /// The program and its libraries; and a stencil, with what building it leaves behind.
    constexpr double bytes_of_program = 2e8, bytes_of_stencil = 130;

    template <int dim>
    double stored_points(const ComponentGrid<dim> &grid)
    {
      Index<dim> size;
      double     n_tiles = 1;
      for (unsigned int d = 0; d < dim; ++d)
      {
        const int n_blocks = Tiling<dim>::count_blocks(d, grid.size[d]);
        size[d]            = (grid.size[d] + n_blocks - 1) / n_blocks;
        n_tiles *= n_blocks;
      }
      // Tiles overlap by the lines of their halos beyond an edge.
      const Tile<dim> tile(0, 0, {}, size);
      const int       unused = (grid.has_face(0) ? 1 : tile.halo) + (grid.has_face(1) ? 1 : tile.halo);
      return n_tiles * (tile.length - (grid.is_cartesian ? 0 : unused * tile.strides[dim - 1]));
    }

    struct Survey
    {
      double points = 0, largest_rate = 0;
    };

    /// Looks at a few points of a grid that are clear of its overlapping edges.
    template <int dim>
    Survey survey(const Regions<dim> &regions, const ComponentGrid<dim> &grid, const int fringe)
    {
      Index<dim> first, length, n_samples;
      double     weight = 1;
      for (unsigned int d = 0; d < dim; ++d)
      {
        first[d]     = grid.edges[d][0] == Edge::overlap ? fringe : 0;
        length[d]    = grid.size[d] - first[d] - (grid.edges[d][1] == Edge::overlap ? fringe : 0);
        n_samples[d] = std::min(length[d], grid.particle ? 8 : 24);
        weight *= 1. * length[d] / n_samples[d];
      }

      Survey         result;
      Tensor<1, dim> rates;
      const auto     look = [&](const Index<dim> &sample)
      {
        Index<dim> index;
        for (unsigned int d = 0; d < dim; ++d)
          index[d] = first[d] + static_cast<int>((sample[d] + 0.5) * length[d] / n_samples[d]);
        const Point<dim> point = grid.position(index);
        if (!grid.covers(index, fringe) || regions.region_at(point) != grid.region)
          return;
        result.points += weight;
        for (unsigned int d = 0; d < dim; ++d)
        {
          Index<dim> next = index;
          ++next[d];
          rates[d] = std::max(rates[d], 1 / point.distance(grid.position(next)));
        }
      };
      for_each_index(n_samples, look);
      result.largest_rate = rates.norm();
      return result;
    }

    /// Rounds up.
    double two_digits(const double value)
    {
      const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
      return unit * std::ceil(value / unit);
    }

    std::string in_units(const double bytes)
    {
      return bytes < 1e9 ? concatenate(std::round(bytes / 1e6), " MB")
                         : concatenate(std::round(bytes / 1e8) / 10, " GB");
    }

    /// The first number after `label` in a file of the kernel's.
    double read_number(const char *path, const std::string &label)
    {
      std::ifstream file(path);
      for (std::string word; !label.empty() && file >> word && word != label;)
      {
      }
      double number = 0;
      return file >> number ? number : std::numeric_limits<double>::infinity();
    }
  }

  std::ostream &operator<<(std::ostream &stream, const Cost &cost)
  {
    return stream << concatenate(std::fixed, std::setprecision(0), two_digits(cost.points), " points, ",
                                 two_digits(cost.steps), " steps and ")
                  << in_units(cost.bytes);
  }

  template <int dim>
  Cost estimate_cost(const Problem<dim> &problem, const double spacing, const double bytes_for_each_point)
  {
    Discretization discretization = problem.discretization;
    discretization.spacing        = spacing;
    const Regions<dim> regions(problem.scene);
    const int          fringe = OverlapRules<dim>(discretization).fringe;

    // The weights and the divergence of the cures for slow growth.
    const Domain<dim> &domain = regions.domain;
    const int n_cures = domain.is_periodic(0) || problem.end_time > 5 * domain.upper.distance(domain.lower) ? 2 : 0;

    Cost cost = {0, 1. * discretization.order, bytes_of_program};
    for (const ComponentGrid<dim> &grid : lay_out(regions, discretization))
    {
      if (regions.is_conductor(grid.region))
        continue;
      const Material &material  = *problem.materials[regions.materials[grid.region]];
      const auto [points, rate] = survey(regions, grid, fringe);
      const double n_values =
        6 * (1 + material.n_polarizations()) + material.n_levels() + n_cures +
        (grid.is_cartesian ? 0 : (2. * dim - 1) * sizeof(typename StencilGeometry<dim>::Coefficient) / sizeof(double));
      cost.points += points;
      cost.steps =
        std::max(cost.steps, problem.end_time * rate * material.speed() / (courant_number * problem.step_factor));
      cost.bytes += stored_points(grid) * (sizeof(double) * n_values + 1) + bytes_for_each_point * points;

      // Twelve memories for each direction in which a point absorbs, and their padding.
      for (unsigned int d = 0; d < dim; ++d)
        cost.bytes += 1.4 * 12 * sizeof(double) * points * (grid.absorbing[d][0] + grid.absorbing[d][1]) / grid.size[d];

      // A fitted grid has about as many stencils that serve the Cartesian one as it has for itself.
      if (!grid.is_cartesian)
        cost.bytes +=
          bytes_of_stencil * (std::accumulate(grid.size.begin(), grid.size.end(), 1., std::multiplies<>()) - points);
    }
    return cost;
  }

  template <int dim>
  Cost affordable_cost(const Problem<dim> &problem, const double bytes_for_each_point, const double available)
  {
    const Cost cost = estimate_cost(problem, problem.discretization.spacing, bytes_for_each_point);
    if (cost.bytes <= available)
      return cost;

    const std::string complaint = concatenate("Discretization/Grid spacing: the run would need about ",
                                              in_units(cost.bytes), ", and ", in_units(available), " is free. ");
    double            spacing   = problem.discretization.spacing;
    for (double bytes = cost.bytes; bytes > 0.95 * available;)
    {
      spacing = two_digits(spacing * std::max(1.01, std::pow(bytes / available, 1. / dim)));
      AssertThrow(spacing < problem.scene.domain.lower.distance(problem.scene.domain.upper),
                  Error(complaint,
                        "No spacing would fit, since narrow gaps, thin layers, tight curves or metals set the grids."));
      bytes = estimate_cost(problem, spacing, bytes_for_each_point).bytes;
    }
    throw Error(complaint, "A spacing of ", spacing, " would fit.");
  }

  double available_memory(const Processes &processes)
  {
    rlimit address_space = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &address_space);
    const double shared =
      std::min({1024 * read_number("/proc/meminfo", "MemAvailable:"), read_number("/sys/fs/cgroup/memory.max", ""),
                read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", "")});
    return processes.count * processes.min(std::min(shared / processes.count_on_this_machine(),
                                                    static_cast<double>(address_space.rlim_cur)));
  }

  template Cost estimate_cost(const Problem<2> &, double, double);
  template Cost estimate_cost(const Problem<3> &, double, double);
  template Cost affordable_cost(const Problem<2> &, double, double);
  template Cost affordable_cost(const Problem<3> &, double, double);
}
