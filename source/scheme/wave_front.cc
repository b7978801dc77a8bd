#include "base/array_pool.h"
#include "overset/roles.h"
#include "scheme/wave_front.h"

namespace hime::internal
{
  namespace
  {
    bool exceeds(const Components &values, const unsigned int n_components, const int count, const double limit)
    {
      for (unsigned int c = 0; c < n_components; ++c)
        if (std::any_of(values[c], values[c] + count, [=](const double value) { return !(std::abs(value) <= limit); }))
          return true;
      return false;
    }

    /// Whether a step in the dark leaves a tile as it is. One with a pump does not.
    template <int dim>
    bool rests_in_the_dark(const Tile<dim> &tile, const std::vector<Span> &spans, const Response &response,
                           const Fields &fields)
    {
      const unsigned int n_waves  = fields.n_components + fields.P.n_components(tile.material),
                         n_levels = fields.N.n_components(tile.material);
      ArrayPool        pool;
      const Components zero = pool.allocate(n_waves, tile.size[0]), next = pool.allocate(n_waves, tile.size[0]),
                       N = pool.allocate(n_levels, tile.size[0]);
      for (const Span &span : spans)
      {
        const Components initial = tile.part_of(fields.N).from(span.begin);
        for (unsigned int level = 0; level < n_levels; ++level)
          std::copy_n(initial[level], span.count, N[level]);

        response.advance(
          {span.count, fields.n_components, zero, next, zero, next.from(fields.n_components * next.stride), N},
          {zero, zero, zero});
        if (exceeds(next, n_waves, span.count, 0))
          return false;
        for (unsigned int level = 0; level < n_levels; ++level)
          if (!std::equal(N[level], N[level] + span.count, initial[level]))
            return false;
      }
      return true;
    }
  }

  template <int dim>
  WaveFront::WaveFront(const Setting<dim> &setting, const Fields &fields, const double magnitude)
  {
    // The scheme carries traces of a wave a few cells ahead of it.
    constexpr double negligible = 1e-10, cells_ahead = 4;

    const Mesh<dim> &mesh = setting.mesh;
    if (!mesh.regions.is_open(0) || mesh.regions.has_open_sides() || setting.bare || fields.imaginary ||
        !setting.sites.empty() || !mesh.patches.empty())
      return;

    // A driver may wake such a material at any time.
    for (const auto &material : setting.materials)
      if (!material->auxiliary_fields().empty())
        return;

    double lit = mesh.regions.domain.lower[0];
    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim>          &tile     = mesh.tiles[t];
      const ComponentGrid<dim> &grid     = mesh.grids[tile.grid];
      const Material           &material = *setting.materials[tile.material];
      const std::vector<Span>  &spans    = setting.coupling.roles().spans[t].updated;
      speed                              = std::max(speed, material.speed());
      if (!material.is_plain() &&
          !rests_in_the_dark(tile, spans, *material.response({fields.time_step, mesh.discretization.order}), fields))
        lit = std::numeric_limits<double>::infinity();

      for (const Span &span : spans)
        if (const double x = grid.is_cartesian ? mesh.position(tile, span.begin)[0] : grid.box.upper[0]; x > lit)
          for (const GridFunction *function : {&fields.E, &fields.E_before, &fields.P, &fields.P_before})
            if (exceeds(tile.part_of(*function).from(span.begin), function->n_components(tile.material), span.count,
                        negligible * magnitude))
              lit = x;
    }
    speed = mesh.processes.max(speed);
    start = mesh.processes.max(lit) + cells_ahead * mesh.discretization.largest_spacing();
  }

  template WaveFront::WaveFront(const Setting<2> &, const Fields &, double);
  template WaveFront::WaveFront(const Setting<3> &, const Fields &, double);
}
