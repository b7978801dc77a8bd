#include <hime/geometry/curve.h>
#include <hime/geometry/disk.h>
#include <hime/geometry/mesh_region.h>
#include <hime/geometry/slab.h>

#include "mesh/mesh.h"
#include "support/support.h"

#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>

#include <numeric>

namespace hime::test
{
  namespace
  {
    /// For each material, the area of its cells.
    std::map<MaterialId, double> areas(const Scene<2> &scene, const double spacing)
    {
      const Overset::Coupling<2>   coupling = couple(scene, spacing);
      std::map<MaterialId, double> sums;
      for (const internal::Patch<2> &patch : coupling.grid().mesh().patches)
        for (const auto &cell : patch.cells)
          for (int q = 0; q < patch.points_of_cell(); ++q)
          {
            const auto [unit, weight] = patch.gauss_point(q);
            EXPECT_GT(determinant(cell.tangents(unit)), 0);
            sums[cell.material] += weight * determinant(cell.tangents(unit));
          }
      return sums;
    }

    std::shared_ptr<const Disk> disk(const double x, const double y, const double radius)
    {
      return std::make_shared<Disk>(Point<2>(x, y), radius);
    }
  }

  TEST(Patches, FollowDisksThatRestOnASlabOrCutEachOther)
  {
    // The second disk is centred on the rim of the first, and both cross a periodic side.
    const Scene<2> scene = {box<2>({1.5, 0.5}),
                            {{"film", std::make_shared<Slab<2>>(0.2, 0.5), 1},
                             {"resting", disk(0, 0.45, 0.2), 2},
                             {"later", disk(-0.2, 0.45, 0.2), 3}}};
    auto           found = areas(scene, 0.04);
    const double   lens  = 0.04 * (2 * pi / 3 - std::sqrt(3) / 2);
    EXPECT_NEAR(found[3], 0.04 * pi, 1e-8);
    EXPECT_NEAR(found[2], 0.04 * pi - lens, 1e-8);
  }

  TEST(Patches, FollowTheCoatingOfASharpPolygon)
  {
    const std::vector<Point<2>> letter_l = {{0, 0}, {0.4, 0}, {0.4, 0.2}, {0.2, 0.2}, {0.2, 0.4}, {0, 0.4}};
    const double                t        = 1e-3;

    // Five corners get a quarter of a circle, and at the sixth two strips overlap.
    auto found = areas(
      {box<2>({1.5, 1.5}), {{"L", std::make_shared<Polygon>(letter_l, std::vector<double>()), 1, {{t, 2}}}}}, 0.04);
    EXPECT_NEAR(found[1], 0.12, 1e-12);
    EXPECT_NEAR(found[2], 1.6 * t + (5 * pi / 4 - 1) * t * t, 1e-11);
  }

  TEST(Patches, FollowTheManifoldsOfADriversMesh)
  {
    // A quarter of a ring, refined once, whose inner half has another material.
    dealii::Triangulation<2> ring;
    dealii::CellData<2>      cell;
    std::iota(cell.vertices.begin(), cell.vertices.end(), 0);
    ring.create_triangulation({{0.1, 0}, {0.3, 0}, {0, 0.1}, {0, 0.3}}, {cell}, {});
    ring.set_all_manifold_ids(0);
    ring.set_manifold(0, dealii::PolarManifold<2>());
    ring.refine_global(1);
    for (const auto &each : ring.active_cell_iterators())
      each->set_material_id(each->center().norm() < 0.2 ? 5 : 6);
    ring.begin_active()->set_refine_flag();
    ring.execute_coarsening_and_refinement();

    auto found = areas(
      {box<2>({1, 1}),
       {{"inner", std::make_shared<MeshRegion>(ring, 5), 1}, {"outer", std::make_shared<MeshRegion>(ring, 6), 2}}},
      0.04);
    EXPECT_NEAR(found[1], pi / 4 * 0.03, 1e-8);
    EXPECT_NEAR(found[2], pi / 4 * 0.05, 1e-8);
    EXPECT_CONTAINS(error_of([&] { MeshRegion(ring, 7); }), "no cell with the material id 7");
  }

  TEST(Patches, AreLeftOutWhereFittedGridsDoWell)
  {
    const Materials materials = {std::make_shared<Material>(), std::make_shared<Material>(4)};
    const auto      n_patches = [&](const std::vector<Body<2>> &bodies) {
      return couple<2>({box<2>({2, 2}), bodies}, materials, {0.04}).grid().mesh().patches.size();
    };
    const Body<2> large = {"large", disk(-1, -1, 0.4), 1};
    EXPECT_EQ(n_patches({large}), 0);
    EXPECT_EQ(n_patches({large, {"speck", disk(1, 1, 0.01), 1}}), 1);
    EXPECT_EQ(n_patches({{"a", disk(-1, -1, 0.01), 1}, {"b", disk(1, 1, 0.01), 1}}), 2);
    EXPECT_EQ(n_patches({{"a", disk(-1.9, 1, 0.01), 1}, {"b", disk(1.9, 1, 0.01), 1}}), 1);
  }

  TEST(Patches, TakeOnlyTheCornersOfALargeBody)
  {
    const Materials materials = {std::make_shared<Material>(), std::make_shared<Material>(4)};
    for (const std::vector<Point<2>> &corners :
         std::vector<std::vector<Point<2>>>{{{-2, -2}, {2, -2}, {2, 2}, {-2, 2}},
                                            {{-3, -1}, {3.2, -3}, {1, 3.3}},
                                            {{-3, -3}, {3, -3.1}, {3, -0.1}, {0, 0.1}, {0.2, 3}, {-3.1, 3}}})
    {
      const Body<2>              body     = {"large", std::make_shared<Polygon>(corners, std::vector<double>()), 1};
      const Overset::Coupling<2> coupling = couple<2>({box<2>({4.5, 4.5}), {body}}, materials, {0.025});
      const auto                &patches  = coupling.grid().mesh().patches;
      EXPECT_EQ(patches.size(), corners.size());
      for (const internal::Patch<2> &patch : patches)
        EXPECT_EQ(patch.corners.size(), 1);
    }
  }

  TEST(Patches, KnowTheExponentsOfCorners)
  {
    const auto exponent = [](const MaterialId inside, const double epsilon)
    {
      return internal::corner_exponent({{0, inside}, {pi / 2, 0}},
                                       [=](const MaterialId m) { return m == 0 ? 1 : epsilon; });
    };
    EXPECT_NEAR(exponent(perfect_conductor, 1), 2. / 3, 1e-6);

    // At a right angle, cos(λπ/2) = |ε - 1| / (2 |ε + 1|).
    for (const double epsilon : {4., 0.1, -10., -3.5})
      EXPECT_NEAR(exponent(1, epsilon), 2 / pi * std::acos(std::abs((epsilon - 1) / (epsilon + 1)) / 2), 1e-6)
        << epsilon;
    EXPECT_NEAR(exponent(1, -2), 0, 1e-6);
  }
}
