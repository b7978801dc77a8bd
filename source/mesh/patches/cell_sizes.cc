#include "mesh/patches/cell_sizes.h"

namespace hime::internal
{
  CellSizes::CellSizes(const PatchPlan &plan, const Drawing &drawing, const bool are_lines_split)
    : largest(plan.cell_size())
    , slope((plan.layers_at_lines ? swept_slope : 0.9) / plan.discretization.refinement)
  {
    // The field varies over the clearance of a corner, the length of a line, and the skin depth of a metal.
    constexpr double share_of_feature = 0.5, skin_depths = 3;
    const auto       add = [&](const Point<2> &place, const double size)
    {
      if (size / plan.discretization.refinement < largest)
        spots.push_back({place, size / plan.discretization.refinement});
    };

    for (const Drawing::Corner &corner : drawing.corners)
    {
      double size = share_of_feature * corner.clearance;
      for (const auto &[angle, material] : corner.sectors)
        size = std::min(size, skin_depths * plan.skin_depth(material));
      add(drawing.vertices[corner.vertex], size);
    }
    for (const Drawing::Line &line : drawing.lines)
      if (are_lines_split ? !line.border : !line.stroke.is_straight)
        for (const double s : {0., 0.5, 1.})
          add(line.stroke(s),
              1.05 * share_of_feature * line.stroke.chord() * (are_lines_split ? plan.discretization.refinement : 1));

    for (const auto &[dipole, known_gap] : plan.canvas.dipoles)
    {
      // A dipole spoils the field in a few cells, which must lie well clear of any surface.
      double gap = plan.cells_of_grid * plan.discretization.spacing, room = gap;
      for (const Drawing::Line &line : drawing.lines)
      {
        room = std::min(room, line.stroke.distance(dipole));
        if (drawing.is_surface(line))
          gap = std::min(gap, line.stroke.distance(dipole));
      }
      for (const Point<2> &other : lone_points)
        room = std::min(room, other.distance(dipole));

      const double size = std::max(known_gap.value_or(gap), 1e-4 * plan.discretization.spacing) / cells_to_dipole;
      if (plan.zone.box.grown(plan.tolerance()).contains(dipole))
        add(dipole, size);
      if (plan.inner_box().contains(dipole))
        add_squares(dipole, size / plan.discretization.refinement, room);
    }

    const Box<2> box = plan.inner_box();
    for (unsigned int d = 0; d < 2; ++d)
      for (std::size_t i = 0, n = spots.size(); i < n && plan.zone.sides[d][0] == Zone<2>::Side::periodic; ++i)
        for (const double sign : {-1, 1})
          spots.emplace_back(Spot(spots[i])).place[d] += sign * (box.upper[d] - box.lower[d]);

    std::vector<Box<2>> reaches;
    for (const auto &[place, size] : spots)
      reaches.push_back(Box<2>{place, place}.grown((largest - size) / slope));
    index = BoxIndex<2>(reaches, {Tensor<1, 2>()});
  }

  void CellSizes::add_squares(const Point<2> &center, const double size, const double room)
  {
    for (const auto &[radius, turn] : {std::pair(1.5 * size, 0.), {4 * size, 0.5}})
      for (int corner = 0; corner < 4 && 1.6 * radius < room && radius < largest; ++corner)
      {
        const double angle = (corner + turn) * dealii::numbers::PI_2;
        lone_points.push_back(center + radius * Point<2>(std::cos(angle), std::sin(angle)));
      }
  }

  double CellSizes::at(const Point<2> &point) const
  {
    double size = largest;
    for (const auto &hit : index.meeting({point, point}))
      size = std::min(size, spots[hit.box].size + slope * point.distance(spots[hit.box].place));
    return size;
  }

  double CellSizes::across(const unsigned int axis, const double coordinate) const
  {
    Box<2> line      = Box<2>().grown(std::numeric_limits<float>::max());
    line.lower[axis] = line.upper[axis] = coordinate;

    double size = largest;
    for (const auto &hit : index.meeting(line))
      size = std::min(size, spots[hit.box].size + slope * std::abs(coordinate - spots[hit.box].place[axis]));
    return size;
  }

  double CellSizes::smallest() const
  {
    double size = largest;
    for (const Spot &spot : spots)
      size = std::min(size, spot.size);
    return size;
  }

  std::vector<double> even_cuts(const std::function<double(double)> &share, const int fewest)
  {
    // The number of cells up to each of many places.
    std::vector<double> places = {0}, counts = {0};
    while (places.back() < 1)
    {
      const double step = std::min(1 - places.back(), std::min(share(places.back()), 1.) / 8);
      counts.push_back(counts.back() + step / share(places.back() + step / 2));
      places.push_back(step < 1 - places.back() ? places.back() + step : 1);
    }

    const int           n = std::max(fewest, static_cast<int>(std::ceil(counts.back() - 0.1)));
    std::vector<double> cuts;
    for (int i = 1; i < n; ++i)
    {
      const double      wanted = counts.back() * i / n;
      const std::size_t above  = std::upper_bound(counts.begin(), counts.end(), wanted) - counts.begin();
      cuts.push_back(places[above] - (places[above] - places[above - 1]) * (counts[above] - wanted) /
                                       (counts[above] - counts[above - 1]));
    }
    return cuts;
  }
}
