#include "base/index_range.h"
#include "mesh/layout/symmetry.h"
#include "mesh/patches/patch.h"
#include "mesh/patches/quads.h"

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

namespace hime::internal
{
  namespace
  {
    Quads make_quads(const PatchPlan &plan, Drawing &drawing)
    {
      const CellSizes      sizes(plan, drawing);
      std::optional<Quads> quads = rectangles(plan, drawing, sizes);
      if (!quads)
        quads = triangulate(plan, drawing, sizes);
      add_frame(plan, *quads);

      std::vector<Quads::Quad> &cells = quads->cells;
      for (Quads::Quad &quad : cells)
        quad.material = plan.painting.material_at(quad.map({0.5, 0.5}));
      cells.erase(std::remove_if(cells.begin(), cells.end(),
                                 [](const Quads::Quad &quad) { return quad.material == perfect_conductor; }),
                  cells.end());
      grade_to_skins(plan, *quads);
      grade_to_corners(plan, drawing, *quads);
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
        for (int q = 0; q < Patch<2>::points_of_cell; ++q)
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
      auto           node = cell.nodes.begin();
      for_each_index(filled<dim>(patch_width),
                     [&](const Index<dim> &index)
                     {
                       double weight = 1;
                       for (unsigned int d = 0; d < dim; ++d)
                         weight *= factors[d][index[d]];
                       sum += weight * (*node++ - cell.nodes[0]);
                     });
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
  {
    const auto kept = Symmetry<dim>(regions.domain, discretization.mirrors).kept_of(zone);
    zone            = kept.value_or(zone);
    if (!kept)
      triangulation = std::make_shared<dealii::Triangulation<dim>>();
    else if constexpr (dim == 2)
    {
      const PatchPlan plan = {*regions.patching.painting, zone, discretization, grid_spacing};
      Drawing         drawing(plan);
      triangulation = make_cells(make_quads(plan, drawing), cells);
      for (const Cell &cell : cells)
        for (int q = 0; q < points_of_cell; ++q)
          if (!(determinant(cell.tangents(gauss_point(q).first)) > 0))
            throw plan.no_mesh_near(cell.nodes[q]);
      for (const Drawing::Corner &corner : drawing.corners)
        corners.push_back({drawing.vertices[corner.vertex], corner.sectors});
    }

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
  std::pair<Point<dim>, double> Patch<dim>::gauss_point(int q)
  {
    std::pair<Point<dim>, double> point = {{}, 1};
    for (unsigned int d = 0; d < dim; ++d, q /= patch_width)
    {
      point.first[d] = NodalBasis::gauss().points[q % patch_width];
      point.second *= NodalBasis::gauss().weights[q % patch_width];
    }
    return point;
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
        if (const double distance = point.distance(cell.position(unit)); distance < least)
          std::tie(least, best) = std::pair(distance, std::pair(hit.box, unit));
        if (least < 1e-10 * grid_spacing)
          return best;
      }
      if (best)
        break;
    }
    return best;
  }

  template class Patch<2>;
  template class Patch<3>;
}
