#include <hime/geometry/curve.h>
#include <hime/geometry/disk.h>
#include <hime/geometry/ellipsoid.h>
#include <hime/geometry/mesh_region.h>
#include <hime/geometry/prism.h>
#include <hime/geometry/revolution.h>
#include <hime/geometry/slab.h>

#include "overset/quadrature/quadrature.h"
#include "overset/roles.h"
#include "patch/conductor_moments.h"
#include "support/support.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

namespace hime::test
{
  namespace
  {
    constexpr double solid_spacing = 0.05;

    CompositeGrid<3> grids_for(const std::vector<Body<3>> &bodies, const Point<3> &half = {1.6, 1.6, 1.6})
    {
      const Materials materials(4, std::make_shared<Material>(2));
      return {{box<3>(half), bodies}, suited_to(materials, {solid_spacing}), MPI_COMM_WORLD};
    }

    /// For each material, the volume of its cells in the only patch.
    std::map<MaterialId, double> volumes_in(const CompositeGrid<3> &grid, const bool is_turned)
    {
      EXPECT_EQ(grid.mesh().patches.size(), 1);
      const internal::Patch<3> &patch = grid.mesh().patches.at(0);
      EXPECT_EQ(patch.course.is_turned, is_turned);

      std::map<MaterialId, double> sums;
      for (const auto &cell : patch.cells)
        for (int q = 0; q < patch.points_of_cell(); ++q)
        {
          const auto [unit, weight] = patch.gauss_point(q);
          sums[cell.material] += weight * determinant(cell.tangents(unit));
        }
      return sums;
    }

    std::shared_ptr<const Polygon> sharp(const std::vector<Point<2>> &corners)
    {
      return std::make_shared<Polygon>(corners, std::vector<double>());
    }
  }

  TEST(SolidPatches, FollowACoatedRodAndAConeThatPointsAtIt)
  {
    const Point<3> axis = Point<3>(1, 2, -2) / 3;
    const double   r = 0.04, t = 0.004;
    auto           found = volumes_in(
                grids_for(
                  {{"rod", std::make_shared<Cylinder>(Point<3>(), r, 0.2, axis, r), 1, {{t, 2}}},
                   {"cone", std::make_shared<Revolution>(0.11 * axis, -axis, sharp({{0, 0}, {-0.1, 0}, {-0.1, 0.06}})), 3}},
                  {1.7, 1.7, 1.7}),
                true);
    const auto rod = [](const double radius) { return pi * radius * radius * (0.12 + 4 * radius / 3); };
    EXPECT_NEAR(found[1] / rod(r), 1, 1e-6);
    EXPECT_NEAR(found[2] / (rod(r + t) - rod(r)), 1, 1e-6);
    EXPECT_NEAR(found[3] / (pi * 0.06 * 0.06 * 0.1 / 3), 1, 1e-6);
  }

  TEST(SolidPatches, FollowARingAndASphereThatSinkIntoASlab)
  {
    auto found = volumes_in(grids_for({{"slab", std::make_shared<Slab<3>>(0, 1.6), 1},
                                       {"ring",
                                        std::make_shared<Revolution>(Point<3>(), Point<3>(1, 0, 0),
                                                                     std::make_shared<Disk>(Point<2>(0.01, 0.2), 0.03)),
                                        2},
                                       {"sphere", std::make_shared<Sphere>(Point<3>(-0.05, 0, 0), 0.1), 3}}),
                            true);
    EXPECT_NEAR(found[2] / (2 * pi * pi * 0.2 * 0.03 * 0.03), 1, 1e-6);
    EXPECT_NEAR(found[3] / (4 * pi / 3 * 1e-3), 1, 1e-6);
  }

  TEST(SolidPatches, FollowACoatedBoxAHoleAndADriversMeshInAPeriod)
  {
    dealii::Triangulation<2> square;
    dealii::GridGenerator::hyper_rectangle(square, {0.15, -0.3}, {0.3, -0.15});
    auto found = volumes_in(
      grids_for(
        {{"film", std::make_shared<Slab<3>>(0, 0.1), 1},
         {"hole", std::make_shared<Cylinder>(Point<3>(0.05, 0.35, 0.2), 0.1, 0.1), 0},
         {"box", std::make_shared<Cuboid>(Point<3>(-0.1, -0.1, 0), Point<3>(0.1, 0.2, 0.1), 30), 2, {{0.01, 3}}},
         {"mesh", std::make_shared<Prism>(-0.05, 0, std::make_shared<MeshRegion>(square, 0)), 2}},
        {1.6, 0.4, 0.4}),
      false);
    EXPECT_NEAR(found[1], 0.1 * (0.64 - pi * 0.01), 1e-8);
    EXPECT_NEAR(found[2], 0.002 + 0.05 * 0.15 * 0.15, 1e-10);
    EXPECT_NEAR(found[3], 0.12 * (0.02 + 0.6 * 0.01 + pi * 1e-4) - 0.002, 1e-9);
  }

  TEST(SolidPatches, GiveAConductorInAUniformFluxItsVolumeAsItsMoment)
  {
    const auto expect_volume = [](const CompositeGrid<3> &grid, const unsigned int axis, const double volume)
    {
      const auto weights = internal::conductor_moments(grid.mesh().patches.at(0), axis);
      ASSERT_TRUE(weights);
      Tensor<1, 3> sum;
      for (const auto &weight : *weights)
        sum += weight.vector;
      EXPECT_LT((sum / volume - Point<3>::unit_vector(axis)).norm(), 1e-5);
    };
    const auto turned =
      grids_for({{"rod", std::make_shared<Cylinder>(Point<3>(), 0.05, 0.1, Point<3>(1, 2, -2) / 3), perfect_conductor}},
                {1.7, 1.7, 1.7});
    const auto swept = grids_for(
      {{"box", std::make_shared<Cuboid>(Point<3>(), Point<3>(0.1, 0.2, 0.2)), perfect_conductor}}, {1.6, 0.3, 0.3});
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      expect_volume(turned, axis, pi * 0.05 * 0.05 * 0.1);
      expect_volume(swept, axis, 0.004);
    }

    const auto strip = grids_for(
      {{"box", std::make_shared<Cuboid>(Point<3>(), Point<3>(0.1, 0.6, 0.2)), perfect_conductor}}, {1.6, 0.3, 0.3});
    EXPECT_FALSE(internal::conductor_moments(strip.mesh().patches.at(0), 1));
    expect_volume(strip, 2, 0.012);
  }

  TEST(SolidPatches, ShareTheDomainWithTheGridsInAnIntegral)
  {
    // The drum is cut off exactly if it runs along a coordinate, and else nearly so at its rims.
    for (const auto &[axis, limit] : {std::pair(Point<3>(0, 0, 1), 1e-6), std::pair(Point<3>(1, 1, 0.5), 1e-4)})
    {
      const Overset::Coupling<3> coupling(
        grids_for({{"disk", std::make_shared<Cylinder>(Point<3>(), 0.05, 0.05, axis), 1}}, {1.4, 1.4, 1.4}));
      const auto        &mesh    = coupling.grid().mesh();
      const GridFunction weights = internal::volume_weights(coupling);
      double             sum     = 0;
      internal::for_each_point_with_patches(mesh, coupling.roles(),
                                            [&](const internal::Tile<3> &tile, const int i)
                                            { sum += tile.part_of(weights)[0][i]; });
      EXPECT_NEAR(sum, std::pow(2.8, 3), limit);
    }
  }

  TEST(SolidPatches, TakeSmallBodiesWhereTheyCanBeTurned)
  {
    const auto sphere = [](const double y, const double z, const double radius)
    { return Body<3>("sphere", std::make_shared<Sphere>(Point<3>(0, y, z), radius), 1); };
    EXPECT_EQ(grids_for({sphere(0, 0, 0.4)}).mesh().patches.size(), 0);
    EXPECT_EQ(grids_for({sphere(0, 0, 0.1)}).mesh().patches.size(), 1);
    EXPECT_EQ(grids_for({sphere(0, 0, 0.2), sphere(0.8, 0, 0.2), sphere(0, 0.8, 0.2)}).mesh().patches.size(), 0);

    const CompositeGrid<3> grid =
      grids_for({sphere(-2.5, 0, 0.1), sphere(0, 0, 0.1), sphere(2.5, 0, 0.11)}, {1.3, 3.8, 1.3});
    const auto &patches = grid.mesh().patches;
    ASSERT_EQ(patches.size(), 3);
    EXPECT_TRUE(are_alike(patches[0], patches[1]));
    EXPECT_FALSE(are_alike(patches[0], patches[2]));
  }

  TEST(SolidPatches, SayWhyASceneHasNoMesh)
  {
    const Body<3> rod = {"rod", std::make_shared<Cylinder>(Point<3>(-0.05, 0, 0), 0.05, 0.3, Point<3>(0, 1, 0), 0.05),
                         1};
    const std::string on_slab = error_of([&] { grids_for({{"slab", std::make_shared<Slab<3>>(0, 1), 2}, rod}); });
    EXPECT_CONTAINS(on_slab, "Bodies/rod: needs a patch");
    EXPECT_CONTAINS(on_slab, "the axis does not run along x");
    EXPECT_CONTAINS(
      error_of(
        [&] {
          grids_for({rod, {"box", std::make_shared<Cuboid>(Point<3>(0.2, 0, 0), Point<3>(0.1, 0.1, 0.1)), 1}});
        }),
      "Bodies/box is not round");
    EXPECT_CONTAINS(error_of([] { Cylinder({}, 1, 1, Point<3>(1, 0, 0), 0.6); }), "edge radius");
  }
}
