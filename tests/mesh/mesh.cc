#include <hime/geometry/disk.h>

#include "overset/roles.h"
#include "support/support.h"

#include <deal.II/distributed/tria.h>

namespace hime::test
{
  namespace
  {
    Scene<2> coated_disk(const double thickness)
    {
      return {box<2>({2, 2}, Boundary::open), {{"disk", std::make_shared<Disk>(Point<2>(), 1.5), 1, {{thickness, 2}}}}};
    }
  }

  TEST(Mesh, TilesAreTheCellsOfAForestAndNoneLiesInAHole)
  {
    // The finer grid has longer tiles. On both, the hole is wide enough for the tile at its center.
    for (const int n_cells : {640, 1600})
    {
      SCOPED_TRACE(n_cells);
      const CompositeGrid<2> grid(coated_disk(0.1), {4. / n_cells}, MPI_COMM_WORLD);
      const auto            &mesh = grid.mesh();
      EXPECT_NE(dynamic_cast<const dealii::parallel::distributed::Triangulation<2> *>(&grid.tiles()), nullptr);
      ASSERT_EQ(grid.tiles().n_active_cells(), mesh.tiles.size());
      for (const auto &cell : grid.tiles().active_cell_iterators())
      {
        const auto &tile = mesh.tiles[cell->user_index()];
        EXPECT_TRUE(cell->is_locally_owned());
        EXPECT_EQ(cell->material_id(), tile.material);
      }
      EXPECT_FALSE(mesh.tile_at(0, {{n_cells / 2, n_cells / 2}}));
      EXPECT_TRUE(mesh.tile_at(0, {{0, 0}}));
    }
  }

  TEST(Mesh, NoSpacingExceedsTheOneAskedFor)
  {
    const auto  coupling = couple(coated_disk(0.1), 0.05);
    const auto &mesh     = coupling.grid().mesh();
    double      largest  = 0;
    internal::for_each_point(mesh, coupling.roles(),
                             [&](const internal::Tile<2> &tile, const int i)
                             {
                               const auto &grid = mesh.grids[tile.grid];
                               const auto  own  = tile.grid_index(i);
                               for (const Index<2> &step : {Index<2>{{1, 0}}, Index<2>{{0, 1}}})
                                 largest = std::max(
                                   largest, grid.position(own).distance(grid.position(internal::plus(own, step))));
                             });
    EXPECT_NEAR(largest, 0.05, 1e-12);
  }

  TEST(Mesh, AThinCoatingGetsAFinerGridOfItsOwn)
  {
    const CompositeGrid<2> grid(coated_disk(0.01), {0.05}, MPI_COMM_WORLD);
    const auto            &grids = grid.mesh().grids;
    const auto in_coating        = [&](const auto &each) { return grid.mesh().regions.materials[each.region] == 2; };
    ASSERT_EQ(std::count_if(grids.begin(), grids.end(), in_coating), 1);
    EXPECT_EQ(std::find_if(grids.begin(), grids.end(), in_coating)->size[1], 6);
  }
}
