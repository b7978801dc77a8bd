#include <hime/geometry/ellipsoid.h>

#include "base/index_range.h"
#include "support/support.h"

namespace hime::test
{
  TEST(Ellipsoid, TurnsAboutXThenYThenZ)
  {
    // The long axis goes from y to z, from there to x, and then halfway to y.
    const Point<3>  center(1, 2, 3);
    const Ellipsoid ellipsoid(center, {0.2, 1, 0.3}, {90, 90, 45});
    EXPECT_NEAR(ellipsoid.distance(center + Vector3({1, 1, 0})), std::sqrt(2) - 1, 1e-12);
    EXPECT_NEAR(ellipsoid.distance(center + Vector3({0, 0, 1})), 0.8, 1e-12);
    EXPECT_NEAR(ellipsoid.distance(center), -0.2, 1e-12);
  }

  TEST(Ellipsoid, ItsPatchesInvertAndCoverIt)
  {
    for (const Point<3> &axes : {Point<3>(0.5, 0.5, 0.5), Point<3>(0.55, 0.5, 0.3), Point<3>(0.3, 0.7, 0.35)})
    {
      const Ellipsoid ellipsoid({0.1, 0, -0.2}, axes, {20, 45, 70});
      const auto      check = [&](const Index<3> &index)
      {
        const Point<3> point(0.21 * index[0], 0.19 * index[1], 0.23 * index[2]);
        if (ellipsoid.distance(point) < -0.9 * ellipsoid.smallest_radius())
          return;
        int n_covering = 0;
        for (const auto &patch : ellipsoid.patches())
          if (const auto [parameters, offset] = patch->project(point);
              patch->nearest_needed(parameters).distance(parameters) < 1e-12)
          {
            ++n_covering;
            EXPECT_LT(patch->position(parameters, offset).distance(point), 1e-12) << point;
          }
        EXPECT_GE(n_covering, 1) << point;
      };
      internal::for_each_index(internal::filled<3>(-5), internal::filled<3>(6), check);
    }
  }
}
