#include <hime/geometry/disk.h>
#include <hime/geometry/ellipsoid.h>
#include <hime/geometry/manifold.h>
#include <hime/monitor/point_values.h>

#include "support/support.h"

#include <deal.II/grid/manifold_lib.h>

#include <random>

namespace hime::test
{
  namespace
  {
    /// A surface in space, with the polar angle and the azimuth as its chart.
    class AngularChart : public dealii::ChartManifold<2, 3, 2>
    {
    public:
      explicit AngularChart(std::function<Point<3>(double, double)> surface)
        : ChartManifold(Tensor<1, 2>({0, 2 * pi}))
        , surface(std::move(surface))
      {
      }

      std::unique_ptr<Manifold> clone() const override { return std::make_unique<AngularChart>(surface); }
      Point<3> push_forward(const Point<2> &angles) const override { return surface(angles[0], angles[1]); }
      Point<2> pull_back(const Point<3> & /*point*/) const override { throw Error("A shape needs no pull-back."); }

    private:
      std::function<Point<3>(double, double)> surface;
    };

    template <int dim>
    void expect_same_distances(const Shape<dim> &shape, const Shape<dim> &exact, const double tolerance)
    {
      std::mt19937                           random(1);
      std::uniform_real_distribution<double> coordinate(-1.2, 1.2);
      for (int sample = 0; sample < 2000; ++sample)
      {
        Point<dim> point;
        for (unsigned int d = 0; d < dim; ++d)
          point[d] = coordinate(random);

        // Deep inside, where no fitted grid reaches, several points of the surface are about as near.
        ASSERT_NEAR(shape.distance(point), exact.distance(point), exact.distance(point) > -0.2 ? tolerance : 1e-2)
          << point;
      }
    }
  }

  TEST(Manifold, GivesAnOutline)
  {
    const Point<2> center(0.1, -0.2);
    const auto     shape = shape_from_manifold(dealii::PolarManifold<2>(center), 0.6);
    expect_same_distances<2>(*shape, Disk(center, 0.6), 1e-8);
    EXPECT_NEAR(shape->smallest_radius(), 0.6, 0.01);
  }

  TEST(Manifold, GivesASurface)
  {
    const Ellipsoid ellipsoid({0.1, 0, 0}, {0.5, 0.7, 0.9});
    for (const double turn : {1., -1.})
    {
      const auto shape = shape_from_manifold(AngularChart(
        [turn](const double theta, const double phi)
        {
          return Point<3>(0.1 + 0.5 * std::sin(theta) * std::cos(phi), turn * 0.7 * std::sin(theta) * std::sin(phi),
                          0.9 * std::cos(theta));
        }));
      expect_same_distances<3>(*shape, ellipsoid, 1e-10);
      EXPECT_NEAR(shape->smallest_radius() / ellipsoid.smallest_radius(), 1, 0.02);

      for (const auto &patch : shape->patches())
      {
        const auto [parameters, offset] = patch->project(patch->position({0.3, 0.6}, 0.1));
        EXPECT_LT(parameters.distance({0.3, 0.6}) + std::abs(offset - 0.1), 1e-10);
      }
    }
  }

  TEST(Manifold, GivesABodyThatScattersAsTheBuiltInShapeDoes)
  {
    const auto field_behind = [](const std::shared_ptr<const Shape<3>> &shape)
    {
      const auto    pulse = std::make_shared<PlaneWave>(Vector3({0, 1, 0}), [](const double t)
                                                     { return std::exp(-8 * std::pow(t - 1.9, 2)); });
      Integrator<3> integrator({box<3>({1, 1, 1}, Boundary::open), {{"ball", shape, 1}}},
                               {std::make_shared<Material>(), std::make_shared<Material>(2)}, {{pulse}}, {0.08},
                               MPI_COMM_WORLD);
      advance_to(integrator, 2.4);
      return std::pair(integrator.time(),
                       PointValues<3>(integrator.coupling(), {{0.3, 0.1, 0.2}}).electric_field(integrator.fields())[0]);
    };
    const auto [time, field]             = field_behind(shape_from_manifold(dealii::PolarManifold<3>(), 0.5));
    const auto [expected_time, expected] = field_behind(std::make_shared<Sphere>(Point<3>(), 0.5));
    ASSERT_NEAR(time, expected_time, 1e-6);
    EXPECT_GT(expected.norm(), 0.3);
    EXPECT_LT((field - expected).norm(), 1e-4);
  }

  TEST(Manifold, IsRefusedIfItDoesNotCloseSmoothly)
  {
    const AngularChart ring(
      [](const double theta, const double phi)
      {
        return Point<3>((2 + std::cos(2 * theta)) * std::cos(phi), (2 + std::cos(2 * theta)) * std::sin(phi),
                        std::sin(2 * theta));
      });
    const AngularChart spindle(
      [](const double theta, const double phi)
      { return Point<3>(std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), theta); });
    EXPECT_CONTAINS(error_of([&] { shape_from_manifold(ring); }), "an opening or a tip");
    EXPECT_CONTAINS(error_of([&] { shape_from_manifold(spindle); }), "an opening or a tip");
    EXPECT_CONTAINS(error_of([] { shape_from_manifold(dealii::CylindricalManifold<3>()); }), "must be periodic");
  }
}
