#include "mesh/patches/quads.h"

namespace hime::internal
{
  namespace
  {
    /// The coordinates of the lines of the mesh along an axis. They pass through all vertices.
    std::vector<double> mesh_lines(const PatchPlan &plan, const Drawing &drawing, const CellSizes &sizes,
                                   const unsigned int axis)
    {
      std::vector<double> stops;
      for (const Point<2> &vertex : drawing.vertices)
        stops.push_back(vertex[axis]);
      std::sort(stops.begin(), stops.end());
      stops.erase(std::unique(stops.begin(), stops.end(),
                              [&](const double a, const double b) { return b - a <= 10 * plan.tolerance(); }),
                  stops.end());

      std::vector<double> all = {stops[0]};
      for (std::size_t i = 0; i + 1 < stops.size(); ++i)
      {
        // No cell may touch two corners, or both faces of a metal.
        const auto &sides   = plan.zone.sides[axis];
        const bool  is_free = (i == 0 && sides[0] == Zone<2>::Side::overlap) ||
                             (i + 2 == stops.size() && sides[1] == Zone<2>::Side::overlap) ||
                             (stops.size() == 2 && drawing.corners.empty());
        const double length = stops[i + 1] - stops[i];
        for (const double cut : even_cuts(
               [&](const double s) { return sizes.across(axis, stops[i] + s * length) / length; }, is_free ? 1 : 2))
          all.push_back(stops[i] + cut * length);
        all.push_back(stops[i + 1]);
      }
      return all;
    }
  }

  void Quads::add(const std::array<unsigned int, 4> &corners)
  {
    const std::array<Point<2>, 4> points = {
      {vertices[corners[0]], vertices[corners[1]], vertices[corners[2]], vertices[corners[3]]}};
    cells.push_back({corners, [points](const Point<2> &unit) { return between(points, unit); }});
  }

  std::optional<Quads> rectangles(const PatchPlan &plan, const Drawing &drawing, const CellSizes &sizes)
  {
    const double slack = 10 * plan.tolerance();
    for (const Drawing::Line &line : drawing.lines)
      if (const Tensor<1, 2> way = line.stroke(1) - line.stroke(0);
          !line.stroke.is_straight || std::min(std::abs(way[0]), std::abs(way[1])) > slack)
        return std::nullopt;

    // The lines through a small feature would run through the whole patch.
    if (sizes.smallest() < plan.cell_size() / 10)
      return std::nullopt;
    const std::array<std::vector<double>, 2> lines = {
      {mesh_lines(plan, drawing, sizes, 0), mesh_lines(plan, drawing, sizes, 1)}};
    const Tensor<1, 2> extent = plan.inner_box().upper - plan.inner_box().lower;
    const double       usual  = (extent[0] / plan.cell_size() + 2) * (extent[1] / plan.cell_size() + 2) +
                         12. * drawing.vertices.size() * std::pow(plan.discretization.refinement, 2);
    if (1. * lines[0].size() * lines[1].size() > 2 * usual)
      return std::nullopt;

    Quads                                              quads = {drawing.vertices, {}};
    std::map<std::array<std::size_t, 2>, unsigned int> numbers;
    for (unsigned int v = 0; v < quads.vertices.size(); ++v)
    {
      std::array<std::size_t, 2> place;
      for (unsigned int d = 0; d < 2; ++d)
      {
        place[d] = std::lower_bound(lines[d].begin(), lines[d].end(), quads.vertices[v][d] - slack) - lines[d].begin();
        quads.vertices[v][d] = lines[d].at(place[d]);
      }
      numbers[place] = v;
    }

    const auto vertex = [&](const std::size_t i, const std::size_t j)
    {
      const auto [known, is_new] = numbers.try_emplace({{i, j}}, quads.vertices.size());
      if (is_new)
        quads.add_vertex({lines[0][i], lines[1][j]});
      return known->second;
    };
    for (std::size_t j = 0; j + 1 < lines[1].size(); ++j)
      for (std::size_t i = 0; i + 1 < lines[0].size(); ++i)
        quads.add({{vertex(i, j), vertex(i + 1, j), vertex(i, j + 1), vertex(i + 1, j + 1)}});
    return quads;
  }
}
