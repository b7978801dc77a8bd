#include "mesh/layout/symmetry.h"
#include "mesh/patches/patch.h"
#include "mesh/patches/quads.h"
#include "mesh/patches/solid/sections.h"

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

namespace hime::internal
{
  namespace
  {
    Canvas canvas_of(const Painting<2> &painting, const PatchPlan &plan)
    {
      const Box<2> box = plan.inner_box();
      Canvas       canvas;
      canvas.faces = painting.faces_between(box.lower[0], box.upper[0]);
      for (const auto &hit : painting.figures_in(box.grown(5 * plan.tolerance())))
        for (const Stroke &stroke : painting.figures[hit.box].strokes())
          canvas.strokes.push_back(stroke.shifted(hit.shift));
      for (const Point<3> &place : plan.discretization.dipoles)
        canvas.dipoles.emplace_back(
          box.center() + shortest_way(painting.scene.domain, box.center(), in_scene<2>(place)), std::nullopt);
      canvas.material_at = [&painting](const Point<2> &point) { return painting.material_at(point); };
      canvas.describe    = [&painting](const Point<2> &point)
      { return std::pair(painting.nearest_body(point), coordinates(point)); };
      canvas.painting = &painting;
      return canvas;
    }

    Quads make_quads(const PatchPlan &plan, Drawing &drawing)
    {
      const CellSizes      sizes(plan, drawing);
      std::optional<Quads> quads = rectangles(plan, drawing, sizes);
      if (!quads)
        quads = triangulate(plan, drawing, sizes);
      add_frame(plan, *quads);

      std::vector<Quads::Quad> &cells = quads->cells;
      for (Quads::Quad &quad : cells)
        quad.material = plan.canvas.material_at(quad.map({0.5, 0.5}));
      cells.erase(std::remove_if(cells.begin(), cells.end(),
                                 [](const Quads::Quad &quad) { return quad.material == perfect_conductor; }),
                  cells.end());
      if (plan.layers_at_lines)
        grade_to_lines(*plan.layers_at_lines, *quads);
      else
      {
        grade_to_skins(plan, *quads);
        grade_to_corners(plan, drawing, *quads);
      }
      std::stable_sort(cells.begin(), cells.end(),
                       [](const auto &a, const auto &b) { return a.material < b.material; });
      return std::move(*quads);
    }

    /// deal.II turns the cells, so that each edge has the same direction in both of its cells.
    std::shared_ptr<const dealii::Triangulation<2>> make_cells(const Quads &quads, std::vector<Patch<2>::Cell> &cells)
    {
      std::vector<Point<2>>                vertices;
      std::map<unsigned int, unsigned int> numbers;
      std::vector<dealii::CellData<2>>     data(quads.cells.size());
      for (std::size_t c = 0; c < data.size(); ++c)
      {
        data[c].material_id = quads.cells[c].material;
        for (unsigned int v = 0; v < 4; ++v)
        {
          const auto [known, is_new] = numbers.try_emplace(quads.cells[c].vertices[v], vertices.size());
          if (is_new)
            vertices.push_back(quads.vertices[known->first]);
          data[c].vertices[v] = known->second;
        }
      }
      const std::vector<dealii::CellData<2>> unturned = data;
      dealii::GridTools::consistently_order_cells(data);

      const std::vector<double> &nodes = NodalBasis::lobatto().points;
      for (std::size_t c = 0; c < data.size(); ++c)
      {
        std::array<Point<2>, 4> corners;
        for (unsigned int v = 0; v < 4; ++v)
          for (unsigned int old = 0; old < 4; ++old)
            if (unturned[c].vertices[old] == data[c].vertices[v])
              corners[v] = dealii::GeometryInfo<2>::unit_cell_vertex(old);

        Patch<2>::Cell &cell = cells.emplace_back(Patch<2>::Cell{quads.cells[c].material, {}});
        for (int q = 0; q < Patch<2>::n_nodes; ++q)
          cell.nodes[q] = quads.cells[c].map(between(corners, {nodes[q % patch_width], nodes[q / patch_width]}));
      }

      auto triangulation = std::make_shared<dealii::Triangulation<2>>();
      if (!data.empty())
        triangulation->create_triangulation(vertices, data, dealii::SubCellData());
      return triangulation;
    }

    /// The sum of the nodes less the first, each times a factor for each direction.
    template <int dim>
    Tensor<1, dim> weighted_nodes(const typename Patch<dim>::Cell           &cell,
                                  const std::array<NodalBasis::Values, dim> &factors)
    {
      Tensor<1, dim> sum;
      for (int row = 0; row < Patch<dim>::n_nodes / patch_width; ++row)
      {
        Tensor<1, dim> along;
        for (int i = 0; i < patch_width; ++i)
          for (unsigned int d = 0; d < dim; ++d)
            along[d] += factors[0][i] * (cell.nodes[row * patch_width + i][d] - cell.nodes[0][d]);
        sum += factors[1][row % patch_width] * (dim == 3 ? factors[dim - 1][row / patch_width] : 1) * along;
      }
      return sum;
    }

    template <int dim>
    std::array<NodalBasis::Values, dim> values_at(const Point<dim> &unit)
    {
      std::array<NodalBasis::Values, dim> factors;
      for (unsigned int d = 0; d < dim; ++d)
        factors[d] = NodalBasis::lobatto().values(unit[d]);
      return factors;
    }
  }

  template <int dim>
  Patch<dim>::Patch(const Regions<dim> &regions, const unsigned int number, const Discretization &discretization,
                    const double grid_spacing)
    : zone(regions.patching.zones[number])
    , grid_spacing(grid_spacing)
    , triangulation(std::make_shared<dealii::Triangulation<dim>>())
  {
    if (const auto kept = Symmetry<dim>(regions.domain, discretization.mirrors).kept_of(zone))
    {
      zone = *kept;
      if constexpr (dim == 2)
      {
        PatchPlan plan = {zone, discretization, grid_spacing};
        plan.canvas    = canvas_of(*regions.patching.painting, plan);
        fill(plan);
      }
      else
        fill_with_product(*regions.patching.painting, discretization);
    }
    index_cells();
  }

  template <int dim>
  Patch<dim>::Patch(const PatchPlan &plan)
    : grid_spacing(plan.grid_spacing)
  {
    fill(plan);
    index_cells();
  }

  template <int dim>
  void Patch<dim>::fill([[maybe_unused]] const PatchPlan &plan)
  {
    if constexpr (dim == 2)
    {
      Drawing drawing(plan);
      zone          = plan.zone;
      width         = plan.degree + 1;
      triangulation = make_cells(make_quads(plan, drawing), cells);
      for (const Cell &cell : cells)
        for (int q = 0; q < points_of_cell(); ++q)
          if (const Point<2> unit = gauss_point(q).first; !(determinant(cell.tangents(unit)) > 0))
            throw plan.no_mesh_near(cell.position(unit));
      for (const Drawing::Corner &corner : drawing.corners)
        corners.push_back({drawing.vertices[corner.vertex], corner.sectors});
    }
  }

  template <int dim>
  void Patch<dim>::fill_with_product([[maybe_unused]] const Painting<dim>  &painting,
                                     [[maybe_unused]] const Discretization &discretization)
  {
    if constexpr (dim == 3)
    {
      Product product = (zone.drum ? turned_product : swept_product)(painting, zone, discretization, grid_spacing);
      section         = product.section;
      course          = std::move(product.course);
      width           = section->width;

      for (unsigned int layer = 0; layer < course.n_layers(); ++layer)
        for (unsigned int base = 0; base < section->cells.size(); ++base)
        {
          const Patch<2>::Cell &flat = section->cells[base];
          const MaterialId      material =
            course.is_turned
                   ? flat.material
                   : painting.material_at(course.position(flat.position({0.5, 0.5}), course.parameter(layer, 0.5)));
          if (material == perfect_conductor)
            continue;
          auto node = cells.emplace_back(Cell{material, {}, base, layer}).nodes.begin();
          for (const double unit : NodalBasis::lobatto().points)
            for (const Point<2> &place : flat.nodes)
              *node++ = course.position(place, course.parameter(layer, unit));
        }
      std::stable_sort(cells.begin(), cells.end(),
                       [](const Cell &a, const Cell &b)
                       { return std::pair(a.layer, a.material) < std::pair(b.layer, b.material); });

      for (std::size_t c = 0; c < section->corners.size() && course.is_turned; ++c)
        corners.push_back({course.position(section->corners[c].place, 0), section->corners[c].sectors});
    }
  }

  template <int dim>
  void Patch<dim>::index_cells()
  {
    std::vector<Box<dim>> boxes;
    for (const Cell &cell : cells)
      boxes.push_back(cell.box().grown(0.02 * cell.box().radius()));
    index = BoxIndex<dim>(boxes, {Tensor<1, dim>()});
  }

  template <int dim>
  Point<dim> Patch<dim>::Cell::position(const Point<dim> &unit) const
  {
    return nodes[0] + weighted_nodes<dim>(*this, values_at(unit));
  }

  template <int dim>
  Tensor<2, dim> Patch<dim>::Cell::tangents(const Point<dim> &unit) const
  {
    const auto     values = values_at(unit);
    Tensor<2, dim> rows;
    for (unsigned int k = 0; k < dim; ++k)
    {
      auto factors = values;
      factors[k]   = NodalBasis::lobatto().slopes(unit[k]);
      rows[k]      = weighted_nodes<dim>(*this, factors);
    }
    return rows;
  }

  template <int dim>
  Box<dim> Patch<dim>::Cell::box() const
  {
    Box<dim> all = {nodes[0], nodes[0]};
    for (const Point<dim> &node : nodes)
      all = all.joined({node, node});
    return all;
  }

  template <int dim>
  std::pair<Point<dim>, double> Patch<dim>::gauss_point(int q) const
  {
    std::pair<Point<dim>, double> point = {{}, 1};
    for (unsigned int d = 0; d < dim; ++d, q /= width)
    {
      point.first[d] = NodalBasis::gauss(width).points[q % width];
      point.second *= NodalBasis::gauss(width).weights[q % width];
    }
    return point;
  }

  template <int dim>
  std::pair<Point<dim>, double> Patch<dim>::nearest_in(const Cell &cell, const Point<dim> &point) const
  {
    if constexpr (dim == 3)
    {
      // The map of the cell itself has no inverse on the axis.
      const auto [place, parameter] = course.invert(point, course.parameter(cell.layer, 0.5));
      const auto [flat, distance]   = section->nearest_in(section->cells[cell.base], place);
      const double way              = (parameter - course.stations[cell.layer]) / course.thickness(cell.layer),
                   unit             = std::clamp(way, 0., 1.);
      return {{flat[0], flat[1], unit},
              std::hypot(distance, (way - unit) * course.thickness(cell.layer) * course.speed(place))};
    }
    else
    {
      // Newton's method, which stays within the cell.
      Point<dim> unit = Box<dim>().grown(0.5).upper;
      for (int iteration = 0; iteration < 20; ++iteration)
      {
        const Tensor<2, dim> tangents = cell.tangents(unit);
        if (!(determinant(tangents) > 0))
          break;
        const Point<dim> before = unit;
        unit += (point - cell.position(unit)) * invert(tangents);
        for (unsigned int d = 0; d < dim; ++d)
          unit[d] = std::clamp(unit[d], 0., 1.);
        if (unit.distance(before) < 1e-9)
          break;
      }
      return {unit, point.distance(cell.position(unit))};
    }
  }

  template <int dim>
  std::optional<std::pair<unsigned int, Point<dim>>> Patch<dim>::locate(const Point<dim> &point,
                                                                        const MaterialId  material) const
  {
    std::optional<std::pair<unsigned int, Point<dim>>> best;
    double                                             least = std::numeric_limits<double>::infinity();
    for (const double reach : {0., 0.1 * grid_spacing, 2 * grid_spacing})
    {
      for (const auto &hit : index.meeting(Box<dim>{point, point}.grown(reach)))
      {
        const Cell &cell = cells[hit.box];
        if (cell.material != material)
          continue;
        if (const auto [unit, distance] = nearest_in(cell, point); distance < least)
          std::tie(least, best) = std::pair(distance, std::pair(hit.box, unit));
        if (least < 1e-10 * grid_spacing)
          return best;
      }
      if (best)
        break;
    }
    return best;
  }

  bool are_alike(const Patch<3> &one, const Patch<3> &other)
  {
    if (one.cells.empty() || other.cells.empty())
      return false;
    const Course   &a = one.course, &b = other.course;
    const Patch<2> &first = *one.section, &second = *other.section;
    const auto      equal = [](const auto &some, const auto &others, const auto &match)
    { return std::equal(some.begin(), some.end(), others.begin(), others.end(), match); };
    const auto same_place = [&](const Point<2> &x, const Point<2> &y)
    { return ((x - first.zone.box.lower) - (y - second.zone.box.lower)).norm() < 1e-11 * one.grid_spacing; };

    return a.is_turned == b.is_turned && a.ends == b.ends && a.highest_mode == b.highest_mode &&
           first.zone.sides == second.zone.sides &&
           equal(a.stations, b.stations,
                 [&](const double x, const double y)
                 { return std::abs((x - a.stations[0]) - (y - b.stations[0])) < 1e-11 * a.thickness(0); }) &&
           equal(one.cells, other.cells,
                 [](const auto &x, const auto &y)
                 { return std::tie(x.material, x.base, x.layer) == std::tie(y.material, y.base, y.layer); }) &&
           equal(first.cells, second.cells,
                 [&](const auto &x, const auto &y) { return equal(x.nodes, y.nodes, same_place); });
  }

  template class Patch<2>;
  template class Patch<3>;
}
