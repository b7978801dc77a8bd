#include <hime/geometry/curve.h>
#include <hime/geometry/disk.h>
#include <hime/geometry/ellipsoid.h>

#include "overset/quadrature/quadrature.h"
#include "overset/roles.h"
#include "support/support.h"

namespace hime::test
{
  namespace
  {
    /// For each material.
    template <int dim, typename Function>
    std::array<double, 3> integrals(const Overset::Coupling<dim> &coupling, const Function &function)
    {
      const GridFunction    weights = internal::volume_weights(coupling);
      const auto           &mesh    = coupling.grid().mesh();
      std::array<double, 3> sums    = {};
      internal::for_each_point(mesh, coupling.roles(),
                               [&](const internal::Tile<dim> &tile, const int i) {
                                 sums[tile.material] += tile.part_of(weights)[0][i] * function(mesh.position(tile, i));
                               });
      return sums;
    }
  }

  TEST(Quadrature, CountsEachRegionOnce)
  {
    // The ellipse crosses a periodic side, and the grid reaches beyond the open end next to the disk.
    const Scene<2> scene = {box<2>({1, 0.6}, Boundary::open),
                            {{"ellipse", std::make_shared<Ellipse>(Point<2>(0.3, 0.5), Point<2>(0.5, 0.3), 20), 1},
                             {"disk", std::make_shared<Disk>(Point<2>(-0.65, 0), 0.27), 1, {{0.03, 2}}}}};
    const auto     areas = integrals(couple(scene, 0.03), [](const Point<2> &) { return 1; });
    EXPECT_NEAR(areas[0] + areas[1] + areas[2], 2.4, 1e-8);
    EXPECT_NEAR(areas[1], pi * (0.5 * 0.3 + 0.27 * 0.27), 1e-8);
    EXPECT_NEAR(areas[2], pi * (0.3 * 0.3 - 0.27 * 0.27), 1e-8);
  }

  TEST(Quadrature, HasTheOrderOfTheScheme)
  {
    const Scene<2> scene = {box<2>({1, 1}), {{"disk", std::make_shared<Disk>(Point<2>(), 0.6), 1}}};
    const auto     error = [&](const double spacing)
    {
      const auto sums =
        integrals(couple(scene, spacing), [](const Point<2> &x) { return std::cos(3 * pi * x[0] + 4 * pi * x[1]); });
      const double exact = 2 * 0.6 / 5 * std::cyl_bessel_j(1, 5 * pi * 0.6);
      return std::abs(sums[1] - exact) + std::abs(sums[0] + exact);
    };
    EXPECT_LT(error(0.0125), 1e-7);
    EXPECT_GT(rate(error(0.025), error(0.0125)), 4);
  }

  TEST(Quadrature, MeasuresASphere)
  {
    const auto coupling =
      couple<3>({box<3>({1, 1, 1}), {{"sphere", std::make_shared<Sphere>(Point<3>(0.1, 0, 0), 0.7), 1}}}, 0.07);
    const auto volumes = integrals(coupling, [](const Point<3> &) { return 1; });
    EXPECT_NEAR(volumes[1], 4 * pi / 3 * std::pow(0.7, 3), 1e-7);
    EXPECT_NEAR(volumes[0] + volumes[1], 8, 1e-7);

    double area = 0;
    for (const internal::WeightedPoint &point : internal::face_weights(coupling, {0, 0, true}))
      area += point.weight;
    EXPECT_NEAR(area, 4 * pi * 0.49, 1e-5);
  }
}
