#include "geometry/periods.h"
#include "mesh/patches/quads.h"

namespace hime::internal
{
  namespace
  {
    /// An edge between two cells of the frame. It gives the other coordinate at each one across the frame.
    using Rung = std::function<double(double)>;

    Rung straight_rung(const double place)
    {
      return [place](double /*across*/) { return place; };
    }

    /// The surface of a body that passes through a point, if there is one. The frame is crossed along `axis`.
    std::optional<Rung> surface_through(const PatchPlan &plan, const Point<2> &start, const unsigned int axis)
    {
      if (plan.canvas.painting == nullptr)
        return std::nullopt;
      const Painting<2> &painting = *plan.canvas.painting;
      const double       slack = 100 * plan.tolerance(), step = 1e-3 * plan.grid_spacing;
      const Tensor<1, 2> wrapping = wrapping_shift(painting.scene.domain, start, slack);
      for (const auto &hit : painting.index.meeting(Box<2>{start, start}.shifted(wrapping).grown(slack)))
      {
        const auto height = [&figure = painting.figures[hit.box], shift = wrapping - hit.shift](const Point<2> &point)
        { return figure.distance(point + shift); };
        if (std::abs(height(start)) < slack)
          return [=](const double across)
          {
            // The surface is steep and gentle here, so Newton's method needs few steps.
            const Tensor<1, 2> along = step * Point<2>::unit_vector(1 - axis);
            Point<2>           point = start;
            point[axis]              = across;
            for (int iteration = 0; iteration < 6; ++iteration)
              point[1 - axis] -= (height(point) - height(start)) * step / (height(point + along) - height(point));
            return point[1 - axis];
          };
      }
      return std::nullopt;
    }

    /// The rungs that are fixed, by where they start: those on surfaces, and those at the ends of the inner box.
    class Ladder
    {
    public:
      Ladder(const PatchPlan &plan, const std::vector<Point<2>> &starts, const unsigned int axis)
      {
        const Box<2> inner = plan.inner_box();
        for (const Box<2> &box : {inner, plan.zone.box})
          for (const double end : {box.lower[1 - axis], box.upper[1 - axis]})
            fixed[end] = straight_rung(end);
        if (axis == 1)
          for (const double x : plan.canvas.faces)
            fixed[x] = straight_rung(x);
        for (const Point<2> &start : starts)
          if (const auto rung = surface_through(plan, start, axis))
            fixed[start[1 - axis]] = *rung;
      }

      /// Between the fixed ones, the others share the room as they do at their start.
      Rung at(const double start) const
      {
        const auto above =
          std::next(fixed.begin(), std::clamp<std::ptrdiff_t>(std::distance(fixed.begin(), fixed.upper_bound(start)), 1,
                                                              static_cast<std::ptrdiff_t>(fixed.size()) - 1));
        return [start, a = *std::prev(above), b = *above](const double across)
        {
          const double share = (start - a.first) / (b.first - a.first);
          return start + (1 - share) * (a.second(across) - a.first) + share * (b.second(across) - b.first);
        };
      }

    private:
      std::map<double, Rung> fixed;
    };

    void add_side(const PatchPlan &plan, const unsigned int axis, const unsigned int side, Quads &quads)
    {
      const double inner = (side == 0 ? plan.inner_box().lower : plan.inner_box().upper)[axis],
                   outer = (side == 0 ? plan.zone.box.lower : plan.zone.box.upper)[axis];
      const auto place   = [axis](const double across, const double along)
      { return axis == 0 ? Point<2>(across, along) : Point<2>(along, across); };

      // The two ends of each rung, the lower first, by where it starts.
      std::map<double, std::array<unsigned int, 2>> ends;
      std::vector<Point<2>>                         starts;
      for (unsigned int v = 0; v < quads.vertices.size(); ++v)
        if (std::abs(quads.vertices[v][axis] - inner) <= 10 * plan.tolerance())
          ends[starts.emplace_back(quads.vertices[v])[1 - axis]][1 - side] = v;

      const Ladder ladder(plan, starts, axis);
      for (auto &[start, vertices] : ends)
        vertices[side] = quads.add_vertex(place(outer, ladder.at(start)(outer)));

      for (auto below = ends.begin(), above = std::next(below); above != ends.end(); below = above++)
      {
        const auto map = [=, low = ladder.at(below->first), high = ladder.at(above->first)](const Point<2> &unit)
        {
          const double across = std::min(inner, outer) + unit[axis] * std::abs(outer - inner), first = low(across);
          return place(across, first + unit[1 - axis] * (high(across) - first));
        };
        const auto &a = below->second, &b = above->second;
        quads.cells.push_back(
          {axis == 0 ? std::array{a[0], a[1], b[0], b[1]} : std::array{a[0], b[0], a[1], b[1]}, map});
      }
    }
  }

  void add_frame(const PatchPlan &plan, Quads &quads)
  {
    for (unsigned int axis = 0; axis < 2; ++axis)
      for (const unsigned int side : {0, 1})
        if (plan.zone.sides[axis][side] == Zone<2>::Side::overlap)
          add_side(plan, axis, side, quads);
  }
}
