#include <hime/monitor/nodal_view.h>

#include "overset/roles.h"

#include <deal.II/fe/fe_q.h>

namespace hime
{
  using namespace internal;

  template <int dim>
  NodalView<dim>::NodalView(const Overset::Coupling<dim> &coupling)
  {
    constexpr unsigned int n_corners = 1 << dim;
    const Mesh<dim>       &mesh      = coupling.grid().mesh();

    std::vector<Point<dim>>                                     vertices;
    std::vector<std::pair<MaterialId, int>>                     vertex_places;
    std::map<std::pair<unsigned int, Index<dim>>, unsigned int> vertex_numbers;
    std::vector<dealii::CellData<dim>>                          cells;

    const auto add_cell = [&](const Tile<dim> &tile, const int first)
    {
      const ComponentGrid<dim>  &grid = mesh.grids[tile.grid];
      std::array<int, n_corners> offsets;
      for (unsigned int v = 0; v < n_corners; ++v)
      {
        offsets[v] = first;
        for (unsigned int d = 0; d < dim; ++d)
          offsets[v] += ((v >> d) & 1) * tile.strides[d];
        const bool is_ghost = grid.has_face(1) && tile.grid_index(offsets[v])[dim - 1] == grid.size[dim - 1];
        if (is_ghost || !coupling.roles().is_discretized(tile, offsets[v]))
          return;
      }

      dealii::CellData<dim> &cell = cells.emplace_back();
      cell.material_id            = tile.material;
      for (unsigned int v = 0; v < n_corners; ++v)
      {
        const Index<dim> index     = tile.grid_index(offsets[v]);
        const auto [known, is_new] = vertex_numbers.emplace(std::pair(tile.grid, index), vertices.size());
        if (is_new)
        {
          vertices.push_back(grid.position(index));
          vertex_places.emplace_back(tile.material, tile.start + offsets[v]);
        }
        cell.vertices[v] = known->second;
      }

      Tensor<2, dim> edges;
      for (unsigned int d = 0; d < dim; ++d)
        edges[d] = vertices[cell.vertices[1 << d]] - vertices[cell.vertices[0]];
      if (determinant(edges) < 0)
        for (unsigned int v = 0; v < n_corners; v += 2)
          std::swap(cell.vertices[v], cell.vertices[v + 1]);
    };
    for_each_point(mesh, coupling.roles(), add_cell);

    // Each cell of a patch gets a lattice of its own between its Gauss points.
    const auto add_gauss_point = [&](const Tile<dim> &tile, const int offset)
    {
      const unsigned int key            = mesh.grids.size() + tile.number;
      vertex_numbers[{key, {{offset}}}] = vertices.size();
      vertices.push_back(mesh.position(tile, offset));
      vertex_places.emplace_back(tile.material, tile.start + offset);
      for (unsigned int d = 0; d < dim; ++d)
        if (offset / tile.strides[d] % tile.size[d] == 0)
          return;

      dealii::CellData<dim> &cell = cells.emplace_back();
      cell.material_id            = tile.material;
      for (unsigned int v = 0; v < n_corners; ++v)
      {
        int corner = offset;
        for (unsigned int d = 0; d < dim; ++d)
          corner -= (1 - ((v >> d) & 1)) * tile.strides[d];
        cell.vertices[v] = vertex_numbers.at({key, {{corner}}});
      }
    };
    for_each_point(mesh, coupling.roles(), add_gauss_point, mesh.own_patch_tiles);

    if (cells.empty())
      return;
    triangulation.create_triangulation(vertices, cells, dealii::SubCellData());
    dofs.reinit(triangulation);
    dofs.distribute_dofs(dealii::FE_Q<dim>(1));

    places.resize(dofs.n_dofs());
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        places[cell->vertex_dof_index(v, 0)] = vertex_places[cell->vertex_index(v)];
  }

  template <int dim>
  dealii::Vector<double> NodalView<dim>::sum(const GridFunction &function, const unsigned int first,
                                             const unsigned int step) const
  {
    dealii::Vector<double> values(places.size());
    for (unsigned int i = 0; i < places.size(); ++i)
      for (std::size_t c = first; c < function.n_components(places[i].first); c += step)
        values[i] += function.in(places[i].first)[c][places[i].second];
    return values;
  }

  template <int dim>
  dealii::Vector<double> NodalView<dim>::along_axis(const Fields &fields, const GridFunction &function,
                                                    const unsigned int axis) const
  {
    AssertThrow(axis < 3, Error("A field has the axes 0, 1 and 2, but not ", axis, "."));
    if (axis < fields.first_axis || axis >= fields.first_axis + fields.n_components)
      return dealii::Vector<double>(places.size());
    return sum(function, axis - fields.first_axis, fields.n_components);
  }

  template <int dim>
  dealii::Vector<double> NodalView<dim>::electric_field(const Fields &fields, const unsigned int axis) const
  {
    return along_axis(fields, fields.E, axis);
  }

  template <int dim>
  dealii::Vector<double> NodalView<dim>::polarization(const Fields &fields, const unsigned int axis) const
  {
    return along_axis(fields, fields.P, axis);
  }

  template <int dim>
  dealii::Vector<double> NodalView<dim>::population(const Fields &fields, const unsigned int level) const
  {
    return sum(fields.N, level, std::numeric_limits<unsigned int>::max());
  }

  template class NodalView<2>;
  template class NodalView<3>;
}
