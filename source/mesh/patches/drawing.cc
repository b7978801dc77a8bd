#include "geometry/angles.h"
#include "mesh/patches/drawing.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    BoxIndex<2> index_of(const std::vector<Stroke> &strokes)
    {
      std::vector<Box<2>> boxes;
      boxes.reserve(strokes.size());
      for (const Stroke &stroke : strokes)
        boxes.push_back(stroke.box());
      return {boxes, {Tensor<1, 2>()}};
    }

    /// The four sides, in the order of Line::border.
    std::vector<Stroke> sides_of(const Box<2> &box)
    {
      const Point<2> right(box.upper[0], box.lower[1]), left(box.lower[0], box.upper[1]);
      return {{box.lower, left}, {right, box.upper}, {box.lower, right}, {left, box.upper}};
    }
  }

  Drawing::Drawing(const PatchPlan &plan)
    : plan(plan)
    , box(plan.inner_box())
    , slack(5 * plan.tolerance())
  {
    const std::vector<Stroke> strokes = gather_strokes();
    find_vertices(strokes);

    std::array<std::vector<unsigned int>, 4> borders;
    for (unsigned int s = 0; s < strokes.size(); ++s)
      add_lines(strokes[s], s < borders.size() ? std::optional(s) : std::nullopt);
    for (unsigned int l = 0; l < lines.size(); ++l)
      if (const auto border = lines[l].border)
        borders[*border].push_back(l);
    for (unsigned int side = 0; side < borders.size(); ++side)
      for (std::size_t i = 0; i < borders[side].size() && plan.zone.sides[side / 2][0] == Zone<2>::Side::periodic; ++i)
        lines[borders[side][i]].twin = borders[side ^ 1].at(i);

    drop_loose_vertices();
    find_corners();
  }

  std::vector<Stroke> Drawing::gather_strokes() const
  {
    std::vector<Stroke> strokes = sides_of(box);
    for (const double x : plan.canvas.faces)
      strokes.emplace_back(Point<2>(x, box.lower[1]), Point<2>(x, box.upper[1]));
    strokes.insert(strokes.end(), plan.canvas.strokes.begin(), plan.canvas.strokes.end());
    return strokes;
  }

  void Drawing::find_vertices(const std::vector<Stroke> &strokes)
  {
    for (const Stroke &stroke : strokes)
      for (const double end : {0, 1})
        add_vertex(stroke(end));

    const BoxIndex<2> near = index_of(strokes);
    for (unsigned int s = 0; s < strokes.size(); ++s)
      for (const auto &hit : near.meeting(strokes[s].box().grown(slack)))
        // The shorter one is sampled, lest the samples miss the other.
        if (std::pair(strokes[s].chord(), s) < std::pair(strokes[hit.box].chord(), hit.box))
          for (const Point<2> &point : crossings(strokes[s], strokes[hit.box], plan.tolerance()))
            add_vertex(point);

    for (unsigned int d = 0; d < 2; ++d)
      for (std::size_t v = 0, n = vertices.size(); v < n && plan.zone.sides[d][0] == Zone<2>::Side::periodic; ++v)
        if (const auto side = side_of(vertices[v], d))
        {
          Point<2> image = vertices[v];
          image[d]       = (*side == 0 ? box.upper : box.lower)[d];
          add_vertex(image);
        }
  }

  std::optional<unsigned int> Drawing::side_of(const Point<2> &point, const unsigned int axis) const
  {
    for (const unsigned int side : {0, 1})
      if (std::abs(point[axis] - (side == 0 ? box.lower : box.upper)[axis]) <= slack)
        return side;
    return std::nullopt;
  }

  bool Drawing::is_on_mirror(const Point<2> &point, const unsigned int axis) const
  {
    const auto side = side_of(point, axis);
    return side && plan.zone.is_mirror(axis, *side);
  }

  void Drawing::add_vertex(const Point<2> &point)
  {
    if (!box.grown(slack).contains(point))
      return;
    for (auto known = by_y.lower_bound(point[1] - 2 * slack); known != by_y.upper_bound(point[1] + 2 * slack); ++known)
      if (vertices[known->second].distance(point) <= 2 * slack)
        return;
    by_y.emplace(point[1], vertices.size());
    vertices.push_back(point);
  }

  void Drawing::add_lines(const Stroke &stroke, const std::optional<unsigned int> border)
  {
    std::map<double, unsigned int> stops;
    const Box<2>                   around = stroke.box().grown(2 * slack);
    for (auto known = by_y.lower_bound(around.lower[1]), end = by_y.upper_bound(around.upper[1]); known != end; ++known)
      if (const Point<2> &point = vertices[known->second];
          around.contains(point) && stroke.distance(point) <= 2 * slack)
        stops.emplace(stroke.nearest(point), known->second);

    for (auto from = stops.begin(); from != stops.end() && std::next(from) != stops.end(); ++from)
    {
      const auto         to      = std::next(from);
      Line               line    = {{{from->second, to->second}}, stroke.part(from->first, to->first), border};
      const Point<2>     middle  = line.stroke(0.5);
      const Tensor<1, 2> tangent = line.stroke.tangent(0.5), left = 2 * slack * Point<2>(-tangent[1], tangent[0]);
      for (const unsigned int side : {0, 1})
        line.materials[side] = plan.canvas.material_at(middle + (side == 0 ? left : -left));
      if (border)
        line.materials.fill(line.materials[box.contains(middle + left) ? 0 : 1]);
      else if ((line.materials[0] == line.materials[1] && !stroke.is_of_mesh) || !box.contains(middle))
        continue;

      const std::pair<unsigned int, unsigned int> key = std::minmax(line.ends[0], line.ends[1]);
      const auto [first, last]                        = by_ends.equal_range(key);
      if (std::none_of(first, last,
                       [&](const auto &known) { return lines[known.second].stroke.distance(middle) <= 2 * slack; }))
      {
        by_ends.emplace(key, lines.size());
        lines.push_back(line);
      }
    }
  }

  void Drawing::drop_loose_vertices()
  {
    std::map<unsigned int, unsigned int> numbers;
    const std::vector<Point<2>>          all = std::exchange(vertices, {});
    for (Line &line : lines)
      for (unsigned int &end : line.ends)
      {
        const auto [known, is_new] = numbers.try_emplace(end, vertices.size());
        if (is_new)
          vertices.push_back(all[end]);
        end = known->second;
      }
    by_y.clear();
    by_ends.clear();
  }

  void Drawing::find_corners()
  {
    // A vertex on a periodic side shares its lines with its images.
    std::vector<unsigned int> first_image(vertices.size());
    std::iota(first_image.begin(), first_image.end(), 0);
    for (int pass = 0; pass < 2; ++pass)
      for (const Line &line : lines)
        for (unsigned int end = 0; end < 2 && line.twin; ++end)
          first_image[line.ends[end]] = std::min(first_image[line.ends[end]], first_image[lines[*line.twin].ends[end]]);

    // A wall is a conductor, a mirror adds the images of the lines, and beyond the other sides the lines go on.
    std::vector<std::map<double, MaterialId>> sectors(vertices.size());
    for (const Line &line : lines)
      if (is_surface(line))
        for (const unsigned int end : {0, 1})
        {
          const Tensor<1, 2> way       = (end == 0 ? 1. : -1.) * line.stroke.tangent(end);
          const bool         is_beyond = line.border && (*line.border == 0 || *line.border == 3) == (end == 0);

          // Two lines that touch leave in the same direction, but part further on.
          const Tensor<1, 2> lean    = way + 1e-7 * (line.stroke(0.5) - line.stroke(end)) / line.stroke.chord();
          const Point<2>    &vertex  = vertices[line.ends[end]];
          const MaterialId   own     = is_beyond ? perfect_conductor : line.materials[end],
                           reflected = line.border && !is_beyond ? perfect_conductor : line.materials[1 - end];
          for (const double x : {1, -1})
            for (const double y : {1, -1})
              if ((x > 0 || is_on_mirror(vertex, 0)) && (y > 0 || is_on_mirror(vertex, 1)))
                sectors[first_image[line.ends[end]]][std::atan2(y * lean[1], x * lean[0])] = x == y ? own : reflected;
        }

    const BoxIndex<2> near = index();
    for (unsigned int v = 0; v < vertices.size(); ++v)
    {
      // The field is smooth on a straight interface, and within right angles of a conductor.
      const Sectors around(sectors[first_image[v]].begin(), sectors[first_image[v]].end());
      const auto    spans = [&](const std::size_t i, const double angle) {
        return std::abs(std::remainder(around[(i + 1) % around.size()].first - around[i].first - angle, full_turn)) <
               1e-3;
      };
      bool is_square =
        std::any_of(around.begin(), around.end(), [](const auto &each) { return each.second == perfect_conductor; });
      for (std::size_t i = 0; i < around.size(); ++i)
        is_square &= around[i].second == perfect_conductor ? spans(i, full_turn / 2) || spans(i, 3 * full_turn / 4)
                                                           : spans(i, full_turn / 4);
      if (around.size() < 2 || (around.size() == 2 && spans(0, full_turn / 2)) || is_square)
        continue;

      Corner &corner = corners.emplace_back(Corner{v, 4 * plan.cells_of_grid * plan.discretization.spacing, 0, around});
      for (const auto &hit : near.meeting(Box<2>{vertices[v], vertices[v]}.grown(corner.clearance)))
        if (const Line &line = lines[hit.box]; is_on_mirror(line))
        {
          // The image of the corner lies twice as far away.
          if (!is_on_mirror(vertices[v], *line.border / 2))
            corner.clearance = std::min(corner.clearance, 2 * line.stroke.distance(vertices[v]));
        }
        else if (line.has_end(v))
        {
          const unsigned int other   = line.ends[0] == v ? 1 : 0;
          const Point<2>    &far     = vertices[line.ends[other]];
          const auto         crosses = [&](const unsigned int d)
          { return is_on_mirror(far, d) && std::abs(line.stroke.tangent(other)[1 - d]) < 1e-3; };
          const auto   leaves = [&](const unsigned int d) { return side_of(far, d) && !is_on_mirror(far, d); };
          const double length = (crosses(0) || crosses(1) ? 2 : 1) * line.stroke.chord();
          corner.clearance    = std::min(corner.clearance, length);
          if (!leaves(0) && !leaves(1))
            corner.extent = std::max(corner.extent, length);
        }
        else if (!line.border || plan.zone.sides[*line.border / 2][*line.border % 2] != Zone<2>::Side::overlap)
          corner.clearance = std::min(corner.clearance, line.stroke.distance(vertices[v]));
    }

    // The images of a corner get the same rings.
    std::map<unsigned int, double> extents;
    for (const Corner &corner : corners)
      extents[first_image[corner.vertex]] = std::max(extents[first_image[corner.vertex]], corner.extent);
    for (Corner &corner : corners)
      corner.extent = extents[first_image[corner.vertex]];
  }

  bool Drawing::is_surface(const Line &line) const
  {
    return line.border ? plan.zone.sides[*line.border / 2][*line.border % 2] == Zone<2>::Side::wall
                       : line.materials[0] != line.materials[1];
  }

  BoxIndex<2> Drawing::index() const
  {
    std::vector<Stroke> strokes;
    strokes.reserve(lines.size());
    for (const Line &line : lines)
      strokes.push_back(line.stroke);
    return index_of(strokes);
  }

  unsigned int Drawing::split(const unsigned int line, const double parameter)
  {
    const auto cut = [&](const unsigned int l)
    {
      Line rest       = lines[l];
      rest.stroke     = rest.stroke.part(parameter, 1);
      lines[l].stroke = lines[l].stroke.part(0, parameter);
      rest.ends[0] = lines[l].ends[1] = vertices.size();
      vertices.push_back(rest.stroke(0));
      lines.push_back(rest);
      return static_cast<unsigned int>(lines.size() - 1);
    };

    const unsigned int second = cut(line);
    if (const auto twin = lines[line].twin)
    {
      const unsigned int other = cut(*twin);
      lines[second].twin       = other;
      lines[other].twin        = second;
    }
    return second;
  }
}
