#include "geometry/scene_sample.h"
#include "input/subjects.h"
#include "mesh/layout/layout.h"
#include "mesh/layout/zones.h"
#include "mesh/stencil_geometry.h"
#include "mesh/tile.h"
#include "mesh/tiling.h"
#include "scheme/stabilization/stabilizers.h"
#include "scheme/start/time_step.h"
#include "simulation/checks/cost.h"
#include "simulation/checks/fine_grids.h"
#include "simulation/checks/patch_cost.h"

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
    double stored_points(const ComponentGrid<dim> &grid, const Regions<dim> &regions,
                         const Discretization &discretization)
    {
      Index<dim> size, n_blocks;
      double     n_tiles = 1;
      for (unsigned int d = 0; d < dim; ++d)
      {
        n_blocks[d] = Tiling<dim>::count_blocks(grid, regions, discretization, d, grid.size[d]);
        for (const Stretch &stretch : grid.stretches[d])
          n_blocks[d] = std::max(n_blocks[d], stretch.lines > 0 ? 3 : 1);
        size[d] = (grid.size[d] + n_blocks[d] - 1) / n_blocks[d];
        n_tiles *= n_blocks[d];
      }
      // Tiles overlap by the lines of their halos beyond an edge.
      const Tile<dim> tile(0, 0, {}, size, grid.lone_directions(n_blocks));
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

    /// The layout refuses cells that are too many to count, but cannot tell what asked for them.
    template <int dim>
    std::vector<ComponentGrid<dim>> lay_out_or_blame(const Problem<dim> &problem, const Regions<dim> &regions,
                                                     const Discretization &discretization)
    {
      try
      {
        return lay_out(regions, discretization);
      }
      catch (const TooManyCells &)
      {
        if (const auto cause = cause_of_fine_grids(problem))
          throw cause->followed_by(" They are too many.");
        throw;
      }
    }

    /// Lays the grids out, and passes each on with its own cost.
    template <int dim>
    void for_each_grid(const Problem<dim> &problem, const Regions<dim> &regions, const double spacing,
                       const double                                                         bytes_for_each_point,
                       const std::function<void(const ComponentGrid<dim> &, const Cost &)> &use)
    {
      Discretization discretization = problem.discretization;
      discretization.spacing        = spacing;
      const int fringe              = OverlapRules<dim>(discretization).fringe;

      const unsigned int of_stabilizers =
        Stabilizers<dim>::values_at_each_point({regions, problem.materials, discretization, problem.end_time});

      for (const ComponentGrid<dim> &grid : lay_out_or_blame(problem, regions, discretization))
      {
        if (regions.is_conductor(grid.region))
          continue;
        const Material &material  = *problem.materials[regions.materials[grid.region]];
        const auto [points, rate] = survey(regions, grid, fringe);
        const double n_values =
          (regions.domain.has_bloch_vector() ? 2 : 1) *
            (6 * (1 + material.n_polarizations()) + material.n_levels() + of_stabilizers) +
          material.auxiliary_fields().size() +
          (grid.is_cartesian && !grid.has_stretch()
             ? 0
             : (2. * dim - 1) * sizeof(typename StencilGeometry<dim>::Coefficient) / sizeof(double));
        Cost cost = {points, problem.end_time * rate * material.speed() / (courant_number * problem.step_factor),
                     stored_points(grid, regions, discretization) * (sizeof(double) * n_values + 1) +
                       bytes_for_each_point * points};

        // A matched absorber has twelve memories for each direction in which a point absorbs, and their padding.
        for (unsigned int d = 0; d < dim && !grid.has_stretch(); ++d)
          cost.bytes +=
            1.4 * 12 * sizeof(double) * points * (grid.absorbing[d][0] + grid.absorbing[d][1]) / grid.size[d];

        // A fitted grid has about as many stencils that serve the Cartesian one as it has for itself.
        if (!grid.is_cartesian)
          cost.bytes +=
            bytes_of_stencil * (std::accumulate(grid.size.begin(), grid.size.end(), 1., std::multiplies<>()) - points);
        use(grid, cost);
      }
    }

    /// The memory of a scene with so many bodies that their layout would take long, judged from a few of them.
    template <int dim>
    class SampledMemory
    {
    public:
      static constexpr std::size_t n_picks = 32, fewest_bodies = 8 * n_picks;

      explicit SampledMemory(const Problem<dim> &problem)
        : problem(problem)
        , sample(problem.scene, n_picks)
      {
      }

      double bytes(const double spacing, const double bytes_for_each_point, const std::size_t n_bodies) const
      {
        double                      total    = bytes_of_program;
        std::array<double, n_picks> of_picks = {};

        // The figures in the patches share their cost evenly, and the others are the particles.
        Discretization discretization = problem.discretization;
        discretization.spacing        = spacing;
        const Regions<dim> regions    = divide(sample.scene, discretization);
        const double       of_patches = cost_of_patches(problem, regions, discretization, bytes_for_each_point).bytes;
        total += of_patches;

        std::vector<std::optional<std::size_t>> picks;
        for (std::size_t f = 0; f < sample.picks.size(); ++f)
          if (of_patches == 0 || !regions.patching.holds_body[regions.patching.painting->figures[f].body])
            picks.push_back(sample.picks[f]);
          else if (const auto pick = sample.picks[f])
            of_picks[*pick] += of_patches / static_cast<double>(sample.picks.size() - regions.particles.size());

        for_each_grid<dim>(problem, regions, spacing, bytes_for_each_point,
                           [&](const ComponentGrid<dim> &grid, const Cost &cost)
                           {
                             total += cost.bytes;
                             if (const auto pick = grid.particle ? picks[*grid.particle] : std::nullopt)
                               of_picks[*pick] += cost.bytes;
                           });

        // The costliest may be the only ones of their kind, so they stand for no others.
        constexpr std::size_t n_usual = n_picks - 4;
        std::sort(of_picks.begin(), of_picks.end());
        const double usual = std::accumulate(of_picks.begin(), of_picks.begin() + n_usual, 0.) / n_usual;
        return total + usual * static_cast<double>(n_bodies - sample.scene.bodies.size());
      }

    private:
      const Problem<dim>    &problem;
      const SceneSample<dim> sample;
    };

    /// Throws, with a spacing for which `bytes_at` is within what is available, or else with what prevents one.
    template <int dim>
    [[noreturn]] void refuse(const Problem<dim> &problem, double bytes, const double available,
                             const std::function<double(double)> &bytes_at)
    {
      const std::string need =
        concatenate("would need about ", in_units(bytes), ", and ", in_units(available), " is free.");
      const Fault  complaint(Subjects::grid_spacing, "the run ", need);
      const auto   cause   = cause_of_fine_grids(problem);
      double       spacing = problem.discretization.spacing;
      const double largest = problem.scene.domain.lower.distance(problem.scene.domain.upper);
      for (int n_without_gain = 0; bytes > 0.95 * available;)
      {
        // If even twice the spacing saves nothing, something else sets the grids.
        spacing = two_digits(spacing * std::max(n_without_gain > 0 ? 2 : 1.01, std::pow(bytes / available, 1. / dim)));
        AssertThrow(
          spacing < largest && n_without_gain < 2,
          cause ? cause->followed_by(" The run ", need)
                : complaint.followed_by(
                    " No spacing would fit, since narrow gaps, thin layers, tight curves or metals set the grids."));
        const double before = std::exchange(bytes, bytes_at(spacing));
        n_without_gain      = bytes > 0.999 * before ? n_without_gain + 1 : 0;
      }
      throw complaint.followed_by(cause ? " " : "", cause ? cause->what() : "", " A spacing of ", spacing,
                                  " would fit.");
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
    Cost       total = {0, 1. * problem.discretization.order, bytes_of_program};
    const auto add   = [&](const Cost &cost) {
      total = {total.points + cost.points, std::max(total.steps, cost.steps), total.bytes + cost.bytes};
    };

    Discretization discretization = problem.discretization;
    discretization.spacing        = spacing;
    const Regions<dim> regions    = divide(problem.scene, discretization);
    for_each_grid<dim>(problem, regions, spacing, bytes_for_each_point,
                       [&](const ComponentGrid<dim> & /*grid*/, const Cost &cost) { add(cost); });
    add(cost_of_patches(problem, regions, discretization, bytes_for_each_point));
    return total;
  }

  template <int dim>
  void refuse_by_sample(const Problem<dim> &problem, const std::size_t n_bodies, const double bytes_for_each_point,
                        const double available)
  {
    if (n_bodies < SampledMemory<dim>::fewest_bodies)
      return;
    const SampledMemory<dim> memory(problem);
    const auto sampled = [&](const double spacing) { return memory.bytes(spacing, bytes_for_each_point, n_bodies); };

    // Only a clear case is left to the sample.
    if (const double bytes = sampled(problem.discretization.spacing); bytes > 1.3 * available)
      refuse(problem, bytes, available, sampled);
  }

  template <int dim>
  Cost affordable_cost(const Problem<dim> &problem, const double bytes_for_each_point, const double available)
  {
    refuse_by_sample(problem, problem.scene.bodies.size(), bytes_for_each_point, available);
    const Cost cost = estimate_cost(problem, problem.discretization.spacing, bytes_for_each_point);
    if (cost.bytes > available)
      refuse(problem, cost.bytes, available,
             [&](const double spacing) { return estimate_cost(problem, spacing, bytes_for_each_point).bytes; });
    return cost;
  }

  template <int dim>
  std::optional<std::string> warning_about(const Cost &cost, const Problem<dim> &problem)
  {
    // The same domain with nothing in it.
    const Domain<dim> &domain     = problem.scene.domain;
    const double       spacing    = problem.discretization.largest_spacing();
    double             plain_work = problem.end_time * problem.units.speed_of_light() * std::sqrt(dim) /
                        (courant_number * problem.step_factor * spacing);
    for (unsigned int d = 0; d < dim; ++d)
      plain_work *= std::ceil((domain.upper[d] - domain.lower[d]) / spacing);

    // Less than this many updates of a point take some minutes at most.
    constexpr double little_work = 1e10;
    const double     work        = cost.points * cost.steps;
    const auto cause = work > little_work && work > 300 * plain_work ? cause_of_fine_grids(problem) : std::nullopt;
    if (!cause)
      return std::nullopt;
    return concatenate(cause->what(), " The run takes about ", two_digits(work / plain_work),
                       " times as long as an empty domain would.");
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

  template Cost                       estimate_cost(const Problem<2> &, double, double);
  template Cost                       estimate_cost(const Problem<3> &, double, double);
  template void                       refuse_by_sample(const Problem<2> &, std::size_t, double, double);
  template void                       refuse_by_sample(const Problem<3> &, std::size_t, double, double);
  template Cost                       affordable_cost(const Problem<2> &, double, double);
  template Cost                       affordable_cost(const Problem<3> &, double, double);
  template std::optional<std::string> warning_about(const Cost &, const Problem<2> &);
  template std::optional<std::string> warning_about(const Cost &, const Problem<3> &);
}
