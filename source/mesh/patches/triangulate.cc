// Gmsh fills the box with triangles. Pairs of them are joined where that gives a good quadrilateral, and then each
// piece is cut from its middle to those of its edges. That leaves only quadrilaterals, none of which touches two
// corners.

#include "mesh/patches/gmsh_triangles.h"
#include "mesh/patches/line_splitting.h"
#include "mesh/patches/quads.h"

namespace hime::internal
{
  namespace
  {
    /// The vertices of a triangle or a quadrilateral, counterclockwise.
    using Piece    = std::vector<unsigned int>;
    using Ends     = std::pair<unsigned int, unsigned int>;
    using LinesMap = std::map<Ends, unsigned int>;

    /// Both directions of each line lead to its number.
    LinesMap lines_by_ends(const Drawing &drawing)
    {
      LinesMap lines;
      for (unsigned int l = 0; l < drawing.lines.size(); ++l)
        for (const unsigned int end : {0, 1})
          lines[{drawing.lines[l].ends[end], drawing.lines[l].ends[1 - end]}] = l;
      return lines;
    }

    /// The largest cosine of an angle, without its sign. It is 1 if the piece is not convex.
    double skew(const Piece &piece, const std::vector<Point<2>> &vertices)
    {
      double worst = 0;
      for (std::size_t i = 0, n = piece.size(); i < n; ++i)
      {
        const Tensor<1, 2> a = vertices[piece[(i + 1) % n]] - vertices[piece[i]],
                           b = vertices[piece[(i + n - 1) % n]] - vertices[piece[i]];
        worst                = std::max(worst, cross(a, b) > 0 ? std::abs(a * b) / (a.norm() * b.norm()) : 1);
      }
      return worst;
    }

    std::vector<Piece> join_pairs(const std::vector<std::array<unsigned int, 3>> &triangles, const LinesMap &lines,
                                  const std::vector<Point<2>> &vertices)
    {
      constexpr double largest_skew = 0.65;

      // For each directed edge, its triangle and the third vertex of that.
      std::map<Ends, std::pair<std::size_t, unsigned int>> owners;
      for (std::size_t t = 0; t < triangles.size(); ++t)
        for (unsigned int i = 0; i < 3; ++i)
          owners[{triangles[t][i], triangles[t][(i + 1) % 3]}] = {t, triangles[t][(i + 2) % 3]};

      std::multimap<long, std::tuple<std::size_t, std::size_t, Piece>> best_first;
      for (const auto &[ends, own] : owners)
        if (const auto other = owners.find({ends.second, ends.first});
            ends.first < ends.second && other != owners.end() && lines.count(ends) == 0)
        {
          const Piece piece = {ends.first, other->second.second, ends.second, own.second};
          if (const double value = skew(piece, vertices); value < largest_skew)
            best_first.insert({std::lround(1e4 * value), {own.first, other->second.first, piece}});
        }

      std::vector<Piece> pieces;
      std::vector<bool>  is_used(triangles.size());
      for (const auto &[value, pair] : best_first)
        if (const auto &[a, b, piece] = pair; !is_used[a] && !is_used[b])
        {
          is_used[a] = is_used[b] = true;
          pieces.push_back(piece);
        }
      for (std::size_t t = 0; t < triangles.size(); ++t)
        if (!is_used[t])
          pieces.emplace_back(triangles[t].begin(), triangles[t].end());
      return pieces;
    }

    /// A smooth map onto a piece, which follows its curved edges. It takes a weight for each vertex.
    class PieceMap
    {
    public:
      using Weights = std::array<double, 4>;

      PieceMap(const Piece &piece, const Drawing &drawing, const LinesMap &lines, const std::vector<Point<2>> &vertices)
      {
        for (std::size_t i = 0; i < piece.size(); ++i)
        {
          corners.push_back(vertices[piece[i]]);
          if (const auto found = lines.find({piece[i], piece[(i + 1) % piece.size()]}); found != lines.end())
            if (const Drawing::Line &line = drawing.lines[found->second]; !line.stroke.is_straight)
              curves.emplace(i, line.ends[0] == piece[i] ? line.stroke : line.stroke.part(1, 0));
        }
      }

      Point<2> operator()(const Weights &weights) const
      {
        const std::size_t n     = corners.size();
        Point<2>          point = corners[0];
        for (std::size_t i = 1; i < n; ++i)
          point += weights[i] * (corners[i] - corners[0]);

        for (const auto &[i, curve] : curves)
        {
          const double own = weights[i], next = weights[(i + 1) % n];
          const double s = n == 3 ? (1 + next - own) / 2 : next + weights[(i + 2) % n];
          if (s > 0 && s < 1)
            point +=
              (n == 3 ? own * next / (s * (1 - s)) : own + next) * (curve(s) - curve(0) - s * (curve(1) - curve(0)));
        }
        return point;
      }

    private:
      std::vector<Point<2>>         corners;
      std::map<std::size_t, Stroke> curves;
    };

    /// Whether a map keeps its orientation with room to spare. It may become flat at a vertex, as where two curves
    /// touch.
    bool is_sound(const Quads::Map &map)
    {
      double least = std::numeric_limits<double>::infinity(), most = 0;
      for (const double r : {0.03, 0.5, 0.97})
        for (const double s : {0.03, 0.5, 0.97})
        {
          constexpr double step = 0.02;
          const double area = cross(map({r + step, s}) - map({r - step, s}), map({r, s + step}) - map({r, s - step}));
          least             = std::min(least, area);
          most              = std::max(most, area);
        }
      return least > 5e-3 * most && most > 0;
    }

    /// Cuts a piece into one cell at each vertex. Returns whether all are sound.
    bool add_cells(const Piece &piece, const PieceMap &whole, std::map<Ends, unsigned int> &middles, Quads &quads)
    {
      const std::size_t n       = piece.size();
      const auto        mean_of = [&](const std::size_t first, const std::size_t count)
      {
        PieceMap::Weights weights = {};
        for (std::size_t i = first; i < first + count; ++i)
          weights[i % n] = 1. / count;
        return weights;
      };
      const auto middle = [&](const std::size_t i)
      {
        const auto [known, is_new] =
          middles.try_emplace(std::minmax(piece[i], piece[(i + 1) % n]), quads.vertices.size());
        if (is_new)
          quads.add_vertex(whole(mean_of(i, 2)));
        return known->second;
      };

      const unsigned int center    = quads.add_vertex(whole(mean_of(0, n)));
      bool               are_sound = true;
      for (std::size_t i = 0; i < n; ++i)
      {
        const std::size_t                      before  = (i + n - 1) % n;
        const std::array<PieceMap::Weights, 4> corners = {
          {mean_of(i, 1), mean_of(i, 2), mean_of(before, 2), mean_of(0, n)}};
        const auto map = [whole, corners](const Point<2> &unit)
        {
          PieceMap::Weights weights = {};
          for (unsigned int v = 0; v < 4; ++v)
            for (unsigned int k = 0; k < 4; ++k)
              weights[k] += (v % 2 == 0 ? 1 - unit[0] : unit[0]) * (v < 2 ? 1 - unit[1] : unit[1]) * corners[v][k];
          return whole(weights);
        };
        quads.cells.push_back({{{piece[i], middle(i), middle(before), center}}, map});
        are_sound &= is_sound(quads.cells.back().map);
      }
      return are_sound;
    }

    /// Two lines between the same vertices, of which one is curved, would have the same chord.
    void part_double_lines(Drawing &drawing)
    {
      std::map<Ends, int> counts;
      for (const Drawing::Line &line : drawing.lines)
        ++counts[std::minmax(line.ends[0], line.ends[1])];
      for (unsigned int l = 0, n = drawing.lines.size(); l < n; ++l)
        if (const Drawing::Line &line = drawing.lines[l];
            !line.stroke.is_straight && counts[std::minmax(line.ends[0], line.ends[1])] > 1)
          drawing.split(l, 0.5);
    }
  }

  Quads triangulate(const PatchPlan &plan, Drawing &drawing, const CellSizes &sizes)
  {
    constexpr int most_attempts = 8;

    split_to_size(drawing, sizes);
    part_double_lines(drawing);
    Point<2> trouble =
      drawing.vertices[drawing.corners.empty() ? drawing.vertices.size() - 1 : drawing.corners[0].vertex];
    for (int attempt = 0; attempt < most_attempts; ++attempt)
    {
      split_at_gaps(plan, drawing);
      const LinesMap lines     = lines_by_ends(drawing);
      Quads          quads     = {drawing.vertices, {}};
      const auto     triangles = gmsh_triangles(drawing, CellSizes(plan, drawing, true), quads.vertices);

      std::map<Ends, unsigned int> middles;
      std::set<unsigned int>       to_split;
      bool                         is_whole = !triangles.empty();
      for (const Piece &piece : join_pairs(triangles, lines, quads.vertices))
        if (!add_cells(piece, PieceMap(piece, drawing, lines, quads.vertices), middles, quads))
        {
          is_whole = false;
          trouble  = quads.vertices[piece[0]];
          for (std::size_t i = 0; i < piece.size(); ++i)
            if (const auto found = lines.find({piece[i], piece[(i + 1) % piece.size()]});
                found != lines.end() && !drawing.lines[found->second].stroke.is_straight)
              to_split.insert(found->second);
        }

      // Each line must be an edge of the mesh. If chords cross, shorter ones may not.
      for (unsigned int l = 0; l < drawing.lines.size(); ++l)
        if (const Drawing::Line &line = drawing.lines[l]; middles.count(std::minmax(line.ends[0], line.ends[1])) == 0)
        {
          is_whole = false;
          trouble  = triangles.empty() ? trouble : line.stroke(0.5);
          if (!line.stroke.is_straight || !triangles.empty())
            to_split.insert(l);
        }
      if (is_whole)
        return quads;
      for (const unsigned int l : to_split)
        drawing.split(l, 0.5);
    }
    throw plan.no_mesh_near(trouble);
  }
}
