#include <hime/geometry/mesh_region.h>

#include "base/lagrange.h"
#include "geometry/outline/sketch.h"
#include "input/tables/table.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

namespace hime
{
  using namespace internal;

  namespace
  {
    using MeshLine = dealii::Triangulation<2>::face_iterator;

    /// A polynomial stands for the manifold, which belongs to the triangulation.
    Stroke stroke_along(const MeshLine &line)
    {
      constexpr int           n = 9;
      std::array<Point<2>, n> points;
      const Stroke            chord(line->vertex(0), line->vertex(1));
      bool                    is_straight = true;
      for (int i = 0; i < n; ++i)
      {
        points[i] = line->get_manifold().get_intermediate_point(chord(0), chord(1), i / (n - 1.));
        is_straight &= chord.distance(points[i]) < 1e-12 * (chord.chord() + chord(0).norm());
      }
      const auto through_points = [points](const double s)
      {
        Point<2> sum = points[0];
        for (int i = 1; i < n; ++i)
          sum += lagrange_weight(i, n, s * (n - 1)) * (points[i] - points[0]);
        return sum;
      };
      return is_straight ? chord : Stroke(through_points);
    }

    class MeshLines : public Sketch
    {
    public:
      MeshLines(const dealii::Triangulation<2> &triangulation, const dealii::types::material_id material_id)
      {
        // For each line, the centers of the cells of the region that it bounds.
        std::map<MeshLine, std::vector<Point<2>>> centers;
        for (const auto &cell : triangulation.active_cell_iterators())
        {
          AssertThrow(!cell->is_artificial(), Error("The mesh of a body must be whole on each process."));
          for (unsigned int f = 0; f < cell->n_faces() && cell->material_id() == material_id; ++f)
            for (unsigned int child = 0; child < std::max(1U, cell->face(f)->n_children()); ++child)
              centers[cell->face(f)->has_children() ? cell->face(f)->child(child) : cell->face(f)].push_back(
                cell->center());
        }
        AssertThrow(!centers.empty(), Error("The mesh has no cell with the material id ", material_id, "."));

        for (const auto &[line, around] : centers)
        {
          Stroke stroke     = stroke_along(line);
          stroke.is_of_mesh = true;
          if (cross(stroke(1) - stroke(0), around[0] - stroke(0)) < 0)
            stroke = stroke.part(1, 0);
          stroke.add_gentle_parts(around.size() == 1 ? outline : inner);
        }
        for (const Stroke &stroke : outline)
          boxes.push_back(stroke.box());
      }

      Point<2> position(const Point<1> &parameters, double /*offset*/) const override
      {
        const double      place  = (parameters[0] - std::floor(parameters[0])) * outline.size();
        const std::size_t number = std::min(outline.size() - 1, static_cast<std::size_t>(place));
        return outline[number](place - number);
      }

      std::pair<Point<1>, double> project(const Point<2> &point) const override
      {
        // The lines that meet in the nearest vertex tell the side together.
        double least = std::numeric_limits<double>::max(), place = 0, side = 0;
        for (std::size_t i = 0; i < outline.size(); ++i)
          if (const double slack = 1e-11 * boxes[i].radius();
              point.distance(boxes[i].center()) - boxes[i].radius() < least + slack)
          {
            const double s = outline[i].nearest(point), distance = point.distance(outline[i](s));
            if (distance < least - slack)
              std::tie(least, place, side) = std::tuple(distance, (i + s) / outline.size(), 0.);
            if (distance <= least + slack)
              side += cross(point - outline[i](s), outline[i].tangent(s));
          }
        return {Point<1>(place), std::copysign(least, side)};
      }

      std::vector<Stroke> strokes(double /*offset*/) const override
      {
        std::vector<Stroke> all = outline;
        all.insert(all.end(), inner.begin(), inner.end());
        return all;
      }

      Box<2> box() const override
      {
        Box<2> all = boxes[0];
        for (const Box<2> &each : boxes)
          all = all.joined(each);
        return all;
      }

    private:
      /// The region lies to the left of its outline.
      std::vector<Stroke> outline, inner;
      std::vector<Box<2>> boxes;
    };
  }

  MeshRegion::MeshRegion(const dealii::Triangulation<2> &triangulation, const dealii::types::material_id material_id)
    : lines(std::make_shared<MeshLines>(triangulation, material_id))
  {
  }

  void MeshRegion::declare_parameters(Section &section)
  {
    section.declare_file("File", "A mesh of Gmsh, as text, with triangles or quadrilaterals of the first order. Its "
                                 "coordinates are in the unit of length of the parameters.");
    section.declare("Physical group", "The number of the physical surface whose cells make up the body.");
  }

  MeshRegion::MeshRegion(const Section &section)
  {
    const Entry &file = section["File"], &group = section["Physical group"];
    AssertThrow(!file.value.empty(), section.error("needs a File."));
    std::istringstream       text(read_named_file(file));
    dealii::Triangulation<2> triangulation;
    try
    {
      dealii::GridIn<2>(triangulation).read_msh(text);
    }
    catch (const std::exception &)
    {
      throw file.error("is no mesh that hime can read. Save it from Gmsh as text, in the format 2.2 or 4.1, with "
                       "triangles or quadrilaterals of the first order.");
    }

    std::set<dealii::types::material_id> groups;
    for (const auto &cell : triangulation.active_cell_iterators())
      groups.insert(cell->material_id());
    const auto found =
      std::find_if(groups.begin(), groups.end(), [number = group.number()](const auto id) { return id == number; });
    std::string known;
    for (const dealii::types::material_id each : groups)
      known += concatenate(known.empty() ? "" : ", ", each);
    AssertThrow(found != groups.end(), group.error("the mesh has no such surface, but only ", known, "."));
    lines = std::make_shared<MeshLines>(triangulation, *found);
  }

  HIME_REGISTER(MeshRegion, "mesh");
}
