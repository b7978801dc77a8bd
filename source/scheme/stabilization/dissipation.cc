#include "mesh/layout/layout.h"
#include "overset/roles.h"
#include "scheme/stabilization/dissipation.h"

namespace hime::internal
{
  namespace
  {
    /// Times the Courant number. Every overlap lies on a fitted grid. Damping it there costs little accuracy, since
    /// those grids are thin.
    constexpr double on_cartesian_grids = 0.6, on_fitted_grids = 3;

    /// With A = dt² times the largest eigenvalue of the wave operator, a strength D is stable if A + 2 D <= 4.
    double largest_strength(const TimeStep &step, const GridLoad &load)
    {
      constexpr double safety  = 0.8;
      const double     courant = load.crossing_rate * step.size, square = courant * courant;
      Assert(courant <= 1, dealii::ExcMessage("The time step breaks the Courant condition."));
      const double A = step.order == 2 ? 4 * square : 16. / 3 * square - 4. / 3 * square * square;
      return safety * (4 - A) / 2;
    }

    /// The points that may be read are `below` and `above` away at most.
    std::array<double, 7> stencil(const unsigned int order, const double scale, const int below, const int above)
    {
      const int                 reach = static_cast<int>(order) / 2 + 1;
      const std::vector<double> flux =
        order == 2 ? std::vector<double>{1, -3, 3, -1} : std::vector<double>{-1, 5, -10, 10, -5, 1};

      std::array<double, 7> result = {};
      for (const auto &[first, sign] : {std::pair(-reach, -1), {1 - reach, 1}})
        if (first >= -below && first + 2 * reach - 1 <= above)
          for (int j = 0; j < 2 * reach; ++j)
            result[result.size() / 2 + first + j] += sign * scale * flux[j];
      return result;
    }

    template <int dim>
    double sum_of(const Tensor<1, dim> &values)
    {
      double sum = 0;
      for (unsigned int k = 0; k < dim; ++k)
        sum += values[k];
      return sum;
    }

    template <int dim>
    std::vector<Span> outside_absorber(const ComponentGrid<dim> &grid, const Tile<dim> &tile,
                                       const std::vector<Span> &spans)
    {
      std::vector<Span> result;
      for (const Span &span : spans)
      {
        Index<dim> index   = tile.grid_index(span.begin);
        const int  skipped = std::max(0, grid.absorbing[0][0] - index[0]);
        const int  count   = std::min(span.count, grid.size[0] - grid.absorbing[0][1] - index[0]) - skipped;
        index[0] += skipped;
        if (count > 0 && !grid.absorbs(index))
          result.push_back({span.begin + skipped, count, span.line});
      }
      return result;
    }
  }

  double dissipation_strength(const TimeStep &step, const GridLoad &load)
  {
    const double courant = load.crossing_rate * step.size;
    return std::min((load.is_cartesian ? on_cartesian_grids : on_fitted_grids) * courant, largest_strength(step, load));
  }

  template <int dim>
  std::vector<typename Dissipation<dim>::Weights> dissipation_in_absorber(const Setting<dim> &setting,
                                                                          const Tile<dim> &tile, const TimeStep &step)
  {
    const Regions<dim> &regions = setting.mesh.regions;

    // Each stratum would take what suits the fastest one, as far as it has room beside the dissipation across it.
    double fastest = 0, room = std::numeric_limits<double>::infinity();
    for (unsigned int s = 0; s < regions.strata.size(); ++s)
      if (!regions.is_conductor(s) && setting.inverse_spacings[s].norm() > 0)
      {
        const double         speed = setting.materials[regions.materials[s]]->speed();
        const Tensor<1, dim> rates = speed * setting.inverse_spacings[s];
        const GridLoad       load  = {rates.norm(), true};
        fastest                    = std::max(fastest, speed);
        room                       = std::min(room, largest_strength(step, load) -
                                                      dissipation_strength(step, load) * rates[dim - 1] / sum_of(rates));
      }

    const ComponentGrid<dim> &grid  = setting.mesh.grids[tile.grid];
    const auto                usual = [&](const double speed, const unsigned int k)
    { return on_cartesian_grids * speed * step.size / (std::sqrt(dim) * grid.cartesian_step(k)); };
    Tensor<1, dim> strengths;
    for (unsigned int k = 0; k < dim - 1; ++k)
      strengths[k] = usual(fastest, k);
    strengths *= std::min(1., room / sum_of(strengths));

    // The short waves of a slow material need up to this many times its usual rate. Poles slow them by themselves.
    constexpr double most_gain = 2.5;
    const Material  &material  = *setting.materials[tile.material];
    const double     speed = material.is_plain() ? std::min(fastest, most_gain * material.speed()) : material.speed();
    strengths[dim - 1] =
      std::min(usual(speed, dim - 1),
               largest_strength(step, {material.speed() * setting.inverse_spacings[tile.grid].norm(), true}) -
                 sum_of(strengths));

    const int  line = tile.first[dim - 1];
    const bool is_beyond_end =
      line < grid.absorbing[dim - 1][0] || line >= grid.size[dim - 1] - grid.absorbing[dim - 1][1];
    std::vector<typename Dissipation<dim>::Weights> result;
    for (unsigned int k = 0; k < (is_beyond_end ? dim : dim - 1); ++k)
      result.push_back(
        stencil(step.order, step.is_start ? 0 : strengths[k] / (step.size * std::pow(4, step.order / 2 + 1)), 3, 3));
    return result;
  }

  template <int dim>
  Dissipation<dim> dissipation(const Mesh<dim> &mesh, const Tile<dim> &tile, const Tensor<1, dim> &crossing_rates,
                               const TimeStep &step)
  {
    const int reach = static_cast<int>(step.order) / 2 + 1;

    // The directions share the strength in proportion to their rates.
    const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
    const double strength = step.is_start ? 0 : dissipation_strength(step, {crossing_rates.norm(), grid.is_cartesian});
    const double total    = sum_of(crossing_rates);
    const double scale    = total > 0 ? strength / (step.size * std::pow(4, reach) * total) : 0;
    const auto   weights  = [&](const unsigned int k, const int below, const int above)
    { return stencil(step.order, scale * crossing_rates[k], below, above); };

    Dissipation<dim> result;
    for (unsigned int k = 0; k < dim - 1; ++k)
      result.along[k] = weights(k, reach, reach);

    for (int line = tile.first[dim - 1]; line < tile.first[dim - 1] + tile.size[dim - 1]; ++line)
      result.across.push_back(
        weights(dim - 1, grid.has_face(0) ? line : reach, grid.has_face(1) ? grid.size[dim - 1] - 1 - line : reach));
    return result;
  }

  template <int dim>
  BulkSpans bulk_spans(const Mesh<dim> &mesh, const Tile<dim> &tile, const TileSpans &spans, const bool everywhere)
  {
    // In cells. Beyond them lie no donors, and no lines that decide on ghost values.
    constexpr int from_walls = 14, from_faces = 8;

    const ComponentGrid<dim>    &grid      = mesh.grids[tile.grid];
    const double                 reach     = from_walls * grid.smallest_hole / OverlapRules<dim>::cartesian_hole;
    const std::vector<Wall<dim>> walls     = mesh.walls_near(tile, reach);
    const auto                   is_damped = [&](const int offset)
    {
      const Index<dim> index = tile.grid_index(offset);
      return everywhere || (grid.has_face(0) && index[dim - 1] < from_faces) ||
             (grid.has_face(1) && index[dim - 1] >= grid.size[dim - 1] - from_faces) ||
             std::any_of(walls.begin(), walls.end(),
                         [&](const Wall<dim> &wall) { return wall(grid.position(index)) < reach; });
    };

    // Spans are cut where a cache line starts.
    BulkSpans result;
    for (const Span &span : outside_absorber(grid, tile, spans.updated))
      for (int begin = span.begin, end = 0; begin < span.begin + span.count; begin = end)
      {
        end               = std::min(span.begin + span.count, (begin / max_simd_width + 1) * max_simd_width);
        const bool damped = is_damped((begin + end) / 2);
        if (begin > span.begin && result.pieces.back().is_damped == damped)
          result.pieces.back().span.count += end - begin;
        else
          result.pieces.push_back({{begin, end - begin, span.line}, damped});
      }

    std::vector<Span> damped;
    for (const BulkSpans::Piece &piece : result.pieces)
      if (piece.is_damped)
        damped.push_back(piece.span);
    result.reached = along_axes(tile, damped, static_cast<int>(mesh.discretization.order) / 2 + 1);
    return result;
  }

  template std::vector<Dissipation<2>::Weights> dissipation_in_absorber(const Setting<2> &, const Tile<2> &,
                                                                        const TimeStep &);
  template std::vector<Dissipation<3>::Weights> dissipation_in_absorber(const Setting<3> &, const Tile<3> &,
                                                                        const TimeStep &);
  template BulkSpans                            bulk_spans(const Mesh<2> &, const Tile<2> &, const TileSpans &, bool);
  template BulkSpans                            bulk_spans(const Mesh<3> &, const Tile<3> &, const TileSpans &, bool);
  template Dissipation<2> dissipation(const Mesh<2> &, const Tile<2> &, const Tensor<1, 2> &, const TimeStep &);
  template Dissipation<3> dissipation(const Mesh<3> &, const Tile<3> &, const Tensor<1, 3> &, const TimeStep &);
}
