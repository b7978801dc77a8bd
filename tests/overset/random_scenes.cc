#include <hime/geometry/disk.h>
#include <hime/geometry/ellipsoid.h>
#include <hime/geometry/slab.h>

#include "overset/probes.h"
#include "support/support.h"

#include <random>

namespace hime::test
{
  namespace
  {
    class Dice
    {
    public:
      explicit Dice(const unsigned int seed)
        : engine(seed)
      {
      }

      double between(const double low, const double high)
      {
        return low + (high - low) * static_cast<double>(engine()) / std::mt19937::max();
      }
      double scale(const double low, const double high) { return low * std::pow(high / low, between(0, 1)); }

    private:
      std::mt19937 engine;
    };

    /// Disks of very different sizes, with thin and thick coatings, close to each other, to the sides and to a slab.
    Scene<2> random_scene(Dice &dice)
    {
      constexpr double narrowest = 0.03;

      Scene<2>        scene = {box<2>({dice.between(0.8, 1.5), dice.between(0.5, 1.2)},
                               dice.between(0, 1) < 0.5 ? Boundary::open : Boundary::periodic)};
      const Point<2> &half  = scene.domain.upper;

      if (dice.between(0, 1) < 0.3)
        scene.bodies.emplace_back("slab", std::make_shared<Slab<2>>(0.1, 0.1 + dice.scale(0.02, 0.5)), 1);
      for (int attempt = 0; attempt < 12; ++attempt)
      {
        const double         core   = dice.scale(0.03, 0.6);
        double               radius = core;
        std::vector<Coating> coatings;
        while (dice.between(0, 1) < 0.35)
          radius += coatings.emplace_back(Coating{dice.scale(0.02, 0.7), 2}).thickness;

        const double   room = radius + narrowest / 2;
        const Point<2> center(dice.between(room - half[0], half[0] - room),
                              dice.between(room - half[1], half[1] - room));
        const auto     is_clear = [&](const Body<2> &body)
        {
          return body.shape->distance(center) - internal::total_thickness(body.coatings) >
                 radius + (body.name == "slab" ? 3 : 1) * narrowest;
        };
        if (room < std::min(half[0], half[1]) && std::all_of(scene.bodies.begin(), scene.bodies.end(), is_clear))
          scene.bodies.emplace_back(std::to_string(attempt), std::make_shared<Disk>(center, core), 1, coatings);
      }
      return scene;
    }

    /// Ellipsoids of any proportions up to two to one, turned at random, some of them coated.
    Scene<3> random_ellipsoids(Dice &dice)
    {
      Scene<3> scene = {box<3>({1.25, 0.75, 0.75}, Boundary::open)};
      for (const double x : {-0.6, 0.6})
      {
        const auto draw = [&](const double low, const double high) {
          return Point<3>{dice.between(low, high), dice.between(low, high), dice.between(low, high)};
        };
        const Point<3> center = draw(-0.03, 0.03) + Vector3({x, 0, 0}), axes = draw(0.22, 0.44), degrees = draw(0, 180);
        scene.bodies.emplace_back(std::to_string(x), std::make_shared<Ellipsoid>(center, axes, degrees), 1);
        if (dice.between(0, 1) < 0.3)
          scene.bodies.back().coatings.push_back({0.07, 2});
      }
      return scene;
    }

    /// Every interpolated point has donors, and every point of the domain can be probed, close to the exact value.
    template <int dim>
    void expect_covered(const Overset::Coupling<dim> &coupling, Dice &dice)
    {
      const auto  &mesh    = coupling.grid().mesh();
      const double spacing = mesh.discretization.spacing;

      const Point<dim> &half   = mesh.regions.domain.upper;
      const auto        smooth = [&](const Point<dim> &point)
      {
        return std::sin(pi * point[0] / half[0]) *
               std::cos(pi * point[1] / half[1] + (dim == 3 ? pi * point[dim - 1] / half[dim - 1] : 0));
      };
      GridFunction function(coupling.grid(), {1, 1, 1});
      internal::for_each_point(mesh, coupling.roles(),
                               [&](const internal::Tile<dim> &tile, const int i)
                               { tile.part_of(function)[0][i] = smooth(mesh.position(tile, i)); });
      coupling.synchronize(function);

      const double tolerance = 3 * std::pow(pi * spacing / half[1], mesh.discretization.order + 1);
      for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
        for (const internal::Span &span : coupling.roles().spans[t].reached)
          if (const auto &tile = mesh.tiles[t]; !coupling.roles().is_discretized(tile, span.begin))
          {
            const int line = tile.first[dim - 1] + span.line;
            if (line >= 0 && line < mesh.grids[tile.grid].size[dim - 1])
            {
              ASSERT_NEAR(tile.part_of(function)[0][span.begin], smooth(mesh.position(tile, span.begin)), tolerance);
            }
          }

      internal::Probes<dim>   probes(coupling);
      std::vector<Point<dim>> points(2000);
      for (Point<dim> &point : points)
      {
        for (unsigned int d = 0; d < dim; ++d)
          point[d] = dice.between(-half[d], half[d]);
        probes.add(point, mesh.regions.region_at(point));
      }
      probes.connect();
      std::size_t n_values = 0;
      probes.for_each_value(function,
                            [&](const std::size_t p, unsigned int, const double value)
                            {
                              ++n_values;
                              ASSERT_NEAR(value, smooth(points[p]), tolerance) << points[p];
                            });
      EXPECT_EQ(n_values, points.size());
    }
  }

  TEST(Overset, GridsRandomDisks)
  {
    for (unsigned int seed = 0; seed < 200; ++seed)
    {
      SCOPED_TRACE(seed);
      Dice           dice(seed);
      const Scene<2> scene = random_scene(dice);
      expect_covered(couple(scene, dice.scale(0.015, 0.1), seed % 4 == 0 ? 2 : 4), dice);
    }
  }

  TEST(Overset, GridsRandomEllipsoids)
  {
    for (unsigned int seed = 0; seed < 8; ++seed)
    {
      SCOPED_TRACE(seed);
      Dice           dice(seed);
      const Scene<3> scene = random_ellipsoids(dice);
      expect_covered(couple(scene, dice.scale(0.04, 0.08), seed % 4 == 0 ? 2 : 4), dice);
    }
  }
}
