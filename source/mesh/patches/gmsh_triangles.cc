#include "mesh/patches/gmsh_triangles.h"

#include <gmsh.h>

#include <clocale>

namespace hime::internal
{
  namespace
  {
    /// Gmsh has one state for the whole process, which a driver may use too. So this never ends it, works in a model
    /// of its own, and puts the options back.
    class GmshModel
    {
    public:
      GmshModel()
      {
        static const bool is_started = []
        {
          const std::string locale = std::setlocale(LC_ALL, nullptr);
          gmsh::initialize(0, nullptr, false);
          std::setlocale(LC_ALL, locale.c_str());
          return true;
        }();
        static_cast<void>(is_started);

        for (auto &[name, value] : options)
          swap_option(name, value);
        gmsh::model::getCurrent(previous);
        gmsh::model::add("hime patch");
      }

      GmshModel(const GmshModel &)            = delete;
      GmshModel &operator=(const GmshModel &) = delete;

      ~GmshModel()
      {
        gmsh::model::mesh::removeSizeCallback();
        gmsh::model::remove();
        gmsh::model::setCurrent(previous);
        for (auto option = options.rbegin(); option != options.rend(); ++option)
          swap_option(option->first, option->second);
      }

    private:
      static void swap_option(const std::string &name, double &value)
      {
        double before = 0;
        gmsh::option::getNumber(name, before);
        gmsh::option::setNumber(name, std::exchange(value, before));
      }

      std::string previous;

      // The usual shaking of the points, and the merging of close ones, would spoil the narrowest gaps.
      std::vector<std::pair<std::string, double>> options = {
        {"General.Terminal", 0},         {"General.NumThreads", 1},    {"Geometry.AutoCoherence", 0},
        {"Geometry.Tolerance", 1e-14},   {"Mesh.RandomFactor", 1e-13}, {"Mesh.Algorithm", 5},
        {"Mesh.MeshSizeFromPoints", 0},  {"Mesh.MeshSizeFactor", 1},   {"Mesh.MeshSizeExtendFromBoundary", 0},
        {"Mesh.ElementOrder", 1},        {"Mesh.RecombineAll", 0},     {"Mesh.SubdivisionAlgorithm", 0},
        {"Mesh.ToleranceEdgeLength", 0}, {"Mesh.MeshSizeMin", 0},      {"Mesh.MeshSizeMax", 1e22}};
    };

    /// The tag of each vertex and line is one more than its number.
    void draw(const Drawing &drawing, const std::vector<Point<2>> &lone_points, const Point<2> &origin,
              const double unit)
    {
      int        n_points  = 0;
      const auto add_point = [&](const Point<2> &point)
      { return gmsh::model::geo::addPoint((point - origin)[0] / unit, (point - origin)[1] / unit, 0, 0, ++n_points); };
      std::for_each(drawing.vertices.begin(), drawing.vertices.end(), add_point);
      std::vector<int> lone_tags(lone_points.size());
      std::transform(lone_points.begin(), lone_points.end(), lone_tags.begin(), add_point);

      // The loop goes round counterclockwise, so it takes two of the sides backwards.
      std::vector<int>                      inner, loop;
      std::map<std::pair<int, double>, int> around;
      for (int l = 0; l < static_cast<int>(drawing.lines.size()); ++l)
      {
        const Drawing::Line &line = drawing.lines[l];
        gmsh::model::geo::addLine(line.ends[0] + 1, line.ends[1] + 1, l + 1);
        gmsh::model::geo::mesh::setTransfiniteCurve(l + 1, 2);
        if (const auto border = line.border)
        {
          const int place = std::array{3, 1, 0, 2}[*border], sign = place < 2 ? 1 : -1;
          around[{place, sign * line.stroke(0)[1 - *border / 2]}] = sign * (l + 1);
        }
        else
          inner.push_back(l + 1);
      }
      loop.reserve(around.size());
      for (const auto &[place, tag] : around)
        loop.push_back(tag);

      const int surface = gmsh::model::geo::addPlaneSurface({gmsh::model::geo::addCurveLoop(loop)});
      gmsh::model::geo::synchronize();
      gmsh::model::mesh::embed(1, inner, 2, surface);
      if (!lone_tags.empty())
        gmsh::model::mesh::embed(0, lone_tags, 2, surface);
    }
  }

  std::vector<std::array<unsigned int, 3>> gmsh_triangles(const Drawing &drawing, const CellSizes &sizes,
                                                          std::vector<Point<2>> &vertices)
  {
    // Gmsh works best on lengths near 1.
    const Point<2>  origin   = drawing.vertices[0];
    const double    unit     = sizes.largest;
    const auto      place_of = [&](const double x, const double y) { return origin + unit * Point<2>(x, y); };
    const GmshModel model;

    std::vector<std::size_t>            tags, corners;
    std::vector<double>                 coordinates, parameters;
    std::map<std::size_t, unsigned int> numbers;
    try
    {
      draw(drawing, sizes.lone_points, origin, unit);
      gmsh::model::mesh::setSizeCallback([&](int /*dim*/, int /*tag*/, const double x, const double y, double /*z*/)
                                         { return 2 * sizes.at(place_of(x, y)) / unit; });
      gmsh::model::mesh::generate(2);

      for (unsigned int v = 0; v < drawing.vertices.size(); ++v)
      {
        gmsh::model::mesh::getNodes(tags, coordinates, parameters, 0, v + 1, false, false);
        numbers[tags.at(0)] = v;
      }
      gmsh::model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
      for (std::size_t i = 0; i < tags.size(); ++i)
        if (numbers.try_emplace(tags[i], vertices.size()).second)
          vertices.push_back(place_of(coordinates[3 * i], coordinates[3 * i + 1]));

      constexpr int            triangle = 2;
      std::vector<std::size_t> elements;
      gmsh::model::mesh::getElementsByType(triangle, elements, corners);
    }
    catch (...)
    {
      // What Gmsh throws differs between its versions.
      return {};
    }

    std::vector<std::array<unsigned int, 3>> triangles;
    for (std::size_t i = 0; i < corners.size(); i += 3)
    {
      auto &[a, b, c] =
        triangles.emplace_back(std::array{numbers[corners[i]], numbers[corners[i + 1]], numbers[corners[i + 2]]});
      if (cross(vertices[b] - vertices[a], vertices[c] - vertices[a]) < 0)
        std::swap(b, c);
    }
    return triangles;
  }
}
