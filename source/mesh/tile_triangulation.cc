#include "mesh/tile_triangulation.h"

#include <deal.II/distributed/tria.h>

namespace hime::internal
{
  template <int dim>
  std::shared_ptr<const dealii::Triangulation<dim, dim>> triangulate(const std::vector<Tile<dim>> &tiles,
                                                                     const MPI_Comm                communicator)
  {
    AssertThrow(dealii::Utilities::MPI::job_supports_mpi(),
                Error("MPI has not been started; create a dealii::Utilities::MPI::MPI_InitFinalize first."));
    AssertThrow(dealii::Utilities::MPI::n_mpi_processes(communicator) == 1,
                Error("hime runs on one process; start it without mpirun."));

    std::vector<Point<dim>>            vertices;
    std::vector<dealii::CellData<dim>> cells;
    std::map<Index<dim>, unsigned int> vertex_numbers;
    int                                grid_start = 0, reached = 0;
    for (unsigned int t = 0; t < tiles.size(); ++t)
    {
      const Tile<dim> &tile = tiles[t];
      if (t > 0 && tile.grid != tiles[t - 1].grid)
        grid_start = reached + 1;

      dealii::CellData<dim> &cell = cells.emplace_back();
      cell.material_id            = tile.material;
      for (const unsigned int v : dealii::GeometryInfo<dim>::vertex_indices())
      {
        Index<dim> corner = tile.first;
        for (unsigned int d = 0; d < dim; ++d)
          corner[d] += ((v >> d) & 1) != 0 ? tile.size[d] : 0;
        corner[dim - 1] += grid_start;
        reached = std::max(reached, corner[dim - 1]);

        const auto [known, is_new] = vertex_numbers.emplace(corner, vertices.size());
        if (is_new)
          std::copy(corner.begin(), corner.end(), &vertices.emplace_back()[0]);
        cell.vertices[v] = known->second;
      }
    }

    auto triangulation = std::make_shared<dealii::parallel::distributed::Triangulation<dim>>(communicator);
    triangulation->create_triangulation(vertices, cells, dealii::SubCellData());
    return triangulation;
  }

  template std::shared_ptr<const dealii::Triangulation<2>> triangulate(const std::vector<Tile<2>> &, MPI_Comm);
  template std::shared_ptr<const dealii::Triangulation<3>> triangulate(const std::vector<Tile<3>> &, MPI_Comm);
}
