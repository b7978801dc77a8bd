#include "geometry/painting/forms.h"
#include "mesh/patches/cell_sizes.h"
#include "mesh/patches/solid/sections.h"

namespace hime::internal
{
  namespace
  {
    /// The field is singular at an edge, so the cells beside it shrink in layers.
    constexpr int fewest_layers = 2;

    /// The planes of constant x at which a material may change, with the ends of the zone. Each has the thickness of
    /// the thinnest body whose edges lie in it, which is infinite if there is none.
    using Stops = std::map<double, double>;

    void add_stop(const double x, const double thickness, const double tolerance, Stops &stops)
    {
      const auto near  = stops.lower_bound(x - tolerance);
      double    &known = near != stops.end() && near->first <= x + tolerance ? near->second : stops[x] = thickness;
      known            = std::min(known, thickness);
    }

    /// Each cell of the section comes back in all layers, so a stroke may turn twice as far as a gentle one.
    std::vector<Stroke> joined_in_pairs(const std::vector<Stroke> &gentle)
    {
      std::vector<Stroke> strokes;
      for (std::size_t i = 0; i < gentle.size(); ++i)
      {
        const auto both = i + 1 < gentle.size() ? gentle[i].joined(gentle[i + 1]) : std::nullopt;
        strokes.push_back(both.value_or(gentle[i]));
        i += both ? 1 : 0;
      }
      return strokes;
    }

    /// Gives each column of materials along x a number, under which the section knows it as a material.
    class Columns
    {
    public:
      Columns(const Painting<3> &painting, const Stops &stops, const Discretization &of_scene)
        : discretization(of_scene)
        , painting(painting)
        , of_scene(of_scene)
      {
        discretization.media.clear();
        for (auto below = stops.begin(), above = std::next(below); above != stops.end(); below = above++)
          heights.push_back((below->first + above->first) / 2);
      }

      MaterialId at(const Point<2> &place)
      {
        std::vector<MaterialId> column;
        column.reserve(heights.size());
        for (const double x : heights)
          column.push_back(painting.material_at({x, place[0], place[1]}));

        const auto [known, is_new] = numbers.try_emplace(column, numbers.size());
        if (is_new)
        {
          Discretization::Medium &finest = discretization.media.emplace_back();
          for (const MaterialId material : column)
          {
            finest.normal_spacing  = std::min(finest.normal_spacing, of_scene.medium(material).normal_spacing);
            finest.surface_spacing = std::min(finest.surface_spacing, of_scene.medium(material).surface_spacing);
          }
        }
        return known->second;
      }

      /// Its media are those of the columns.
      Discretization discretization;

    private:
      const Painting<3>                            &painting;
      const Discretization                         &of_scene;
      std::vector<double>                           heights;
      std::map<std::vector<MaterialId>, MaterialId> numbers;
    };

    /// The cells along x grow with the distance from each edge, metal and dipole, as those of a section do.
    std::vector<double> stations_between(const Stops &stops, const std::vector<std::pair<double, double>> &spots,
                                         const PatchPlan &plan)
    {
      const double refinement = plan.discretization.refinement;
      const auto   size_at    = [&](const double x)
      {
        double size = plan.cell_size();
        for (const auto &[place, own] : spots)
          size = std::min(size, (own + swept_slope * std::abs(x - place)) / refinement);
        return size;
      };

      std::vector<double> stations = {stops.begin()->first};
      for (auto below = stops.begin(), above = std::next(below); above != stops.end(); below = above++)
      {
        const double from = below->first, length = above->first - from;
        const bool   has_lower_edge = std::isfinite(below->second), has_upper_edge = std::isfinite(above->second);
        std::vector<double> cuts = even_cuts([&](const double s) { return size_at(from + s * length) / length; },
                                             has_lower_edge && has_upper_edge ? 2 : 1);
        cuts.insert(cuts.begin(), 0);
        cuts.push_back(1);
        for (int layer = 0; layer < plan.layers_at_lines.value(); ++layer)
        {
          if (has_lower_edge)
            cuts.insert(cuts.begin() + 1, ratio_at_edges * cuts[1]);
          if (has_upper_edge)
            cuts.insert(cuts.end() - 1, 1 - ratio_at_edges * (1 - cuts.end()[-2]));
        }
        for (std::size_t i = 1; i < cuts.size(); ++i)
          stations.push_back(from + cuts[i] * length);
      }
      return stations;
    }
  }

  Product swept_product(const Painting<3> &painting, const Zone<3> &zone, const Discretization &discretization,
                        const double grid_spacing)
  {
    constexpr double none      = std::numeric_limits<double>::infinity();
    const double     tolerance = 1e-7 * discretization.spacing, frame = swept_degree * grid_spacing;
    const Box<3>     inner = zone.core(Point<3>(frame, frame, frame));

    Stops  stops;
    Canvas canvas;
    for (const double x : {zone.box.lower[0], inner.lower[0], inner.upper[0], zone.box.upper[0]})
      add_stop(x, none, tolerance, stops);
    for (const double x : painting.faces_between(inner.lower[0], inner.upper[0]))
      add_stop(x, none, tolerance, stops);
    for (const auto &hit : painting.figures_in(zone.box))
    {
      const Sweep sweep = sweep_of(painting.figures[hit.box]).value();
      for (const Stroke &stroke : joined_in_pairs(sweep.outline.strokes()))
        canvas.strokes.push_back(stroke.shifted(Point<2>(hit.shift[1], hit.shift[2])));
      for (const double offset : sweep.outline.offsets)
        for (const double x : {sweep.from - offset + hit.shift[0], sweep.to + offset + hit.shift[0]})
          if (x > inner.lower[0] + tolerance && x < inner.upper[0] - tolerance)
            add_stop(x, sweep.to - sweep.from, tolerance, stops);
    }

    Columns   columns(painting, stops, discretization);
    PatchPlan plan = {{{{zone.box.lower[1], zone.box.lower[2]}, {zone.box.upper[1], zone.box.upper[2]}},
                       {{zone.sides[1], zone.sides[2]}}},
                      columns.discretization,
                      grid_spacing,
                      canvas,
                      fewest_layers + static_cast<int>(std::floor(std::log2(discretization.refinement) + 0.6)),
                      swept_degree};

    std::vector<std::pair<double, double>> spots;
    for (const auto &[dipole, gap] : dipoles_in(painting, zone, discretization))
    {
      plan.canvas.dipoles.emplace_back(Point<2>(dipole[1], dipole[2]), gap);
      spots.emplace_back(dipole[0], gap / CellSizes::cells_to_dipole);
    }
    plan.canvas.material_at = [&](const Point<2> &place) { return columns.at(place); };

    Course course;
    course.frame[0][1] = course.frame[1][2] = course.frame[2][0] = 1;
    course.ends                                                  = zone.sides[0];
    course.degree                                                = swept_degree;
    describe_places(painting, course, zone.box.center()[0], plan.canvas);
    const auto section = std::make_shared<Patch<2>>(plan);

    // The section has met all columns by now.
    double skin_depth = none;
    for (MaterialId column = 0; column < columns.discretization.media.size(); ++column)
      skin_depth = std::min(skin_depth, plan.skin_depth(column));
    for (const auto &[x, thickness] : stops)
      if (x > inner.lower[0] + tolerance && x < inner.upper[0] - tolerance)
        spots.emplace_back(x, std::isfinite(thickness) ? std::min(thickness / 2, 3 * skin_depth) : 1.5 * skin_depth);
    course.stations = stations_between(stops, spots, plan);
    return {section, course};
  }
}
