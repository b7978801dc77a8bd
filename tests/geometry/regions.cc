#include <hime/geometry/curve.h>
#include <hime/geometry/disk.h>
#include <hime/geometry/slab.h>

#include "mesh/layout/zones.h"
#include "support/support.h"

namespace hime::test
{
  TEST(Regions, KnowTheMaterialAtEachPoint)
  {
    const internal::Regions<2> regions({box<2>({2, 1}),
                                        {{"disk", std::make_shared<Disk>(Point<2>(-1, 0), 0.3), 1, {{0.1, 2}}},
                                         {"slab", std::make_shared<Slab<2>>(0.5, 1), 3, {{0.2, 4}}}}});
    for (const auto &[x, material] :
         {std::pair(-1.9, 0U), {-1.35, 2}, {-1., 1}, {0., 0}, {0.4, 4}, {0.7, 3}, {1.1, 4}, {1.9, 0}, {3., 1}})
      EXPECT_EQ(regions.materials[regions.region_at({x, 0.})], material) << x;
    EXPECT_EQ(regions.region_at({-1.9, 0.}), regions.region_at({1.9, 0.}));
  }

  TEST(Regions, LineHolesAndFillThemWithWhatSurroundsTheBody)
  {
    const auto disk = [](const double x, const double radius)
    { return std::make_shared<Disk>(Point<2>(x, 0), radius); };
    Scene<2> scene = {
      box<2>({4, 4}),
      {{"speck", disk(-4, 0.1), 5}, {"ring", disk(4, 2), 2, {{0.1, 3}, {0.2, 4}}}, {"host", disk(4, 3), 1}}};
    scene.bodies[1].holes = {disk(4, 1)};

    const internal::Regions<2> regions(scene);
    for (const auto &[radius, material] :
         {std::pair(0.05, 5U), {0.5, 1}, {0.8, 4}, {0.95, 3}, {1.5, 2}, {2.05, 3}, {2.2, 4}, {2.5, 1}, {3.5, 0}})
      for (const double x : {4 - radius, radius - 4})
        EXPECT_EQ(regions.materials[regions.region_at({x, 0.})], material) << x;
    EXPECT_NEAR(regions.neighbors(regions.outer_face(0), 1).at(0).gap, 0.6, 1e-9);
  }

  TEST(Regions, ABodyWithinAnotherWinsAndOtherwiseTheLaterOne)
  {
    const auto square = [](const double x, const double size)
    { return std::make_shared<Rectangle>(Point<2>(x, 0), Point<2>(size, size)); };
    const Scene<2> scene = {box<2>({4, 4}),
                            {{"small", square(-1, 0.2), 1},
                             {"large", square(-0.5, 2), 2},
                             {"film", std::make_shared<Slab<2>>(0, 2), 3},
                             {"slit", square(1.5, 1), 0},
                             {"cover", std::make_shared<Slab<2>>(1.9, 3), 4},
                             {"coated", square(-3, 0.4), 5, {{0.1, 6}}}}};

    const internal::Regions<2> regions = internal::divide(scene, {0.05});
    for (const auto &[x, y, material] : {std::tuple(-1., 0., 1U),
                                         {-0.5, 0, 2},
                                         {0.3, 0, 3},
                                         {1.5, 0, 0},
                                         {1.5, 0.6, 3},
                                         {1.95, 0, 4},
                                         {1.95, 3.9, 4},
                                         {-3, 8, 5},
                                         {-2.74, 0.26, 6},
                                         {-2.72, 0.28, 0}})
      EXPECT_EQ(regions.materials[regions.region_at({x, y})], material) << x << ' ' << y;
    using Pairs = std::set<std::pair<unsigned int, unsigned int>>;
    EXPECT_EQ(regions.patching.painting->overlaps, Pairs({{1, 2}, {2, 4}, {3, 4}}));
  }

  TEST(Regions, MeasureGapsAcrossPeriodicSides)
  {
    const internal::Regions<2> regions({box<2>({2, 1}),
                                        {{"top", std::make_shared<Disk>(Point<2>(0, 0.6), 0.3), 1},
                                         {"bottom", std::make_shared<Disk>(Point<2>(0.6, -0.6), 0.35), 1}}});
    const auto                 neighbors = regions.neighbors(regions.outer_face(0), 0.5);
    ASSERT_EQ(neighbors.size(), 1);
    EXPECT_NEAR(neighbors[0].gap, 1 - 0.3 - 0.35, 1e-9);
  }
}
