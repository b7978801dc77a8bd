#include "mesh/partition/tile_triangulation.h"

#include <deal.II/distributed/tria.h>

namespace hime::internal
{
  template <int dim>
  std::shared_ptr<const dealii::Triangulation<dim, dim>>
  distribute(std::vector<Tile<dim>> &tiles, const std::vector<Bundle<dim>> &bundles,
             const std::vector<unsigned int> &chosen, const Processes &processes)
  {
    std::map<unsigned int, std::vector<unsigned int>> shares;
    for (std::size_t b = 0; b < bundles.size(); ++b)
      shares[chosen[b]].insert(shares[chosen[b]].end(), bundles[b].tiles.begin(), bundles[b].tiles.end());

    // The cells do not touch, or deal.II would put them in an order of its own.
    std::vector<Point<dim>>            vertices;
    std::vector<dealii::CellData<dim>> cells;
    std::vector<unsigned int>          numbers, weights;
    for (const auto &[owner, share] : shares)
      for (const unsigned int t : share)
      {
        // p4est cuts after the first cell at which the sum of the weights reaches a share.
        numbers.push_back(t);
        weights.push_back(t == share.back() ? processes.count : 0);
        dealii::CellData<dim> &cell = cells.emplace_back();
        cell.material_id            = tiles[t].material;
        for (const unsigned int v : dealii::GeometryInfo<dim>::vertex_indices())
        {
          cell.vertices[v] = vertices.size();
          vertices.push_back(dealii::GeometryInfo<dim>::unit_cell_vertex(v) + 2. * t * Point<dim>::unit_vector(0));
        }
      }

    processes.check();
    auto triangulation = std::make_shared<dealii::parallel::distributed::Triangulation<dim>>(processes.communicator);
    if (tiles.empty())
      return triangulation;
    triangulation->create_triangulation(vertices, cells, dealii::SubCellData());
    if (processes.count > 1)
    {
      const boost::signals2::scoped_connection weighing(
        triangulation->signals.weight.connect([&](const auto &cell, auto) { return weights[cell->index()]; }));
      triangulation->repartition();
    }

    std::vector<double> owners(tiles.size());
    for (const auto &cell : triangulation->active_cell_iterators())
    {
      cell->set_user_index(numbers[cell->index()]);
      owners[cell->user_index()] = cell->is_locally_owned() ? processes.rank : 0;
    }
    processes.sum(owners.data(), owners.size());
    for (const Bundle<dim> &bundle : bundles)
      for (const unsigned int t : bundle.tiles)
      {
        AssertThrow(owners[t] == owners[bundle.tiles[0]], Error("p4est has parted the two sides of an interface."));
        tiles[t].owner = static_cast<unsigned int>(owners[t]);
      }
    return triangulation;
  }

  template std::shared_ptr<const dealii::Triangulation<2>> distribute(std::vector<Tile<2>> &,
                                                                      const std::vector<Bundle<2>> &,
                                                                      const std::vector<unsigned int> &,
                                                                      const Processes &);
  template std::shared_ptr<const dealii::Triangulation<3>> distribute(std::vector<Tile<3>> &,
                                                                      const std::vector<Bundle<3>> &,
                                                                      const std::vector<unsigned int> &,
                                                                      const Processes &);
}
