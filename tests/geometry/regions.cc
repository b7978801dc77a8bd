#include <hime/geometry/disk.h>
#include <hime/geometry/slab.h>

#include "geometry/regions.h"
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

  TEST(Regions, MeasureGapsAcrossPeriodicSides)
  {
    const internal::Regions<2> regions({box<2>({2, 1}),
                                        {{"top", std::make_shared<Disk>(Point<2>(0, 0.6), 0.3), 1},
                                         {"bottom", std::make_shared<Disk>(Point<2>(0.6, -0.6), 0.35), 1}}});
    const auto                 neighbors = regions.neighbors(0, 0.5);
    ASSERT_EQ(neighbors.size(), 1);
    EXPECT_NEAR(neighbors[0].gap, 1 - 0.3 - 0.35, 1e-9);
  }
}
