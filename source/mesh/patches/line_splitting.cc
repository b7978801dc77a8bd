#include "mesh/patches/line_splitting.h"

namespace hime::internal
{
  namespace
  {
    /// The distance from the middle of a line to the nearest that does not meet it, or its length if that is less.
    double width_of_gap(const Drawing &drawing, const BoxIndex<2> &index, const Drawing::Line &line)
    {
      const Point<2> middle = line.stroke(0.5);
      double         width  = line.stroke.chord();
      for (const auto &hit : index.meeting(Box<2>{middle, middle}.grown(width)))
        if (const Drawing::Line &other = drawing.lines[hit.box];
            !other.has_end(line.ends[0]) && !other.has_end(line.ends[1]))
          width = std::min(width, other.stroke.distance(middle));
      return width;
    }

    bool is_too_long(const PatchPlan &plan, const Drawing &drawing, const BoxIndex<2> &index, const Drawing::Line &line)
    {
      const double refinement = plan.discretization.refinement, gap = width_of_gap(drawing, index, line);
      if (line.stroke.bulge() * refinement * refinement > 0.3 * gap)
        return true;

      // The plasmons of a gap or a film are the shorter the thinner it is. The spacing stands for the frequency. Where
      // two surfaces meet, there must be an end to that.
      const double thinnest = plan.discretization.spacing / 100;
      for (const MaterialId material : line.materials)
        if (!line.border && plan.carries_plasmons(material) &&
            line.stroke.chord() * refinement >
              std::max(6., 24 * plan.discretization.spacing / plan.skin_depth(material)) * std::max(gap, thinnest) &&
            gap < line.stroke.chord())
          return true;
      return false;
    }

    /// Where to split a line, so that a vertex close beside it gets a partner there.
    std::optional<double> foot_of_neighbor(const Drawing &drawing, const BoxIndex<2> &index, const Drawing::Line &line)
    {
      // The triangle on such a vertex would have an angle of more than 140 degrees.
      constexpr double steepest = 0.35;

      std::pair<double, double> flattest = {steepest, 0};
      for (const auto &hit : index.meeting(line.stroke.box().grown(steepest * line.stroke.chord() / 2)))
        for (const unsigned int v : drawing.lines[hit.box].ends)
          if (!line.has_end(v))
          {
            const double   s    = line.stroke.nearest(drawing.vertices[v]);
            const Point<2> foot = line.stroke(s);
            if (const double way = std::min(foot.distance(line.stroke(0)), foot.distance(line.stroke(1))); way > 0)
              flattest = std::min(flattest, {foot.distance(drawing.vertices[v]) / way, s});
          }
      return flattest.first < steepest ? std::optional(flattest.second) : std::nullopt;
    }
  }

  void split_to_size(Drawing &drawing, const CellSizes &sizes)
  {
    for (unsigned int l = 0, n = drawing.lines.size(); l < n; ++l)
    {
      if (drawing.lines[l].twin.value_or(l) < l)
        continue;
      const Stroke stroke = drawing.lines[l].stroke;
      unsigned int rest   = l;
      double       done   = 0;
      for (const double cut : even_cuts([&](const double s) { return 2 * sizes.at(stroke(s)) / stroke.chord(); }, 1))
      {
        rest = drawing.split(rest, (cut - done) / (1 - done));
        done = cut;
      }
    }
  }

  void split_at_gaps(const PatchPlan &plan, Drawing &drawing)
  {
    constexpr int most_rounds = 100;
    for (int round = 0; round < most_rounds; ++round)
    {
      // Partners come first, since a halving would often miss them by a little.
      const BoxIndex<2>              index = drawing.index();
      std::map<unsigned int, double> cuts;
      const auto                     note = [&](const unsigned int l, const double s)
      { cuts.emplace(std::min(l, drawing.lines[l].twin.value_or(l)), s); };
      for (unsigned int l = 0; l < drawing.lines.size(); ++l)
        if (const auto foot = foot_of_neighbor(drawing, index, drawing.lines[l]))
          note(l, *foot);
      for (unsigned int l = 0, n = cuts.empty() ? drawing.lines.size() : 0; l < n; ++l)
        if (is_too_long(plan, drawing, index, drawing.lines[l]) &&
            drawing.lines[l].stroke.chord() > 1e3 * plan.tolerance())
          note(l, 0.5);

      if (cuts.empty())
        return;
      for (const auto &[l, s] : cuts)
        drawing.split(l, s);
    }
  }
}
