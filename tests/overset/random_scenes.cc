#include <hime/geometry/disk.h>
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
  }

  /// Every interpolated point has donors, and every point of the domain can be probed, close to the exact value.
  TEST(Overset, GridsRandomScenes)
  {
    for (unsigned int seed = 0; seed < 200; ++seed)
    {
      SCOPED_TRACE(seed);
      Dice           dice(seed);
      const Scene<2> scene   = random_scene(dice);
      const double   spacing = dice.scale(0.015, 0.1);

      const auto  coupling = couple(scene, spacing, seed % 4 == 0 ? 2 : 4);
      const auto &mesh     = coupling.grid().mesh();

      const Point<2> &half   = scene.domain.upper;
      const auto      smooth = [&](const Point<2> &point)
      { return std::sin(pi * point[0] / half[0]) * std::cos(pi * point[1] / half[1]); };
      GridFunction function(coupling.grid(), {1, 1, 1});
      internal::for_each_point(mesh, coupling.roles(),
                               [&](const internal::Tile<2> &tile, const int i)
                               { tile.part_of(function)[0][i] = smooth(mesh.position(tile, i)); });
      coupling.synchronize(function);

      const double tolerance = 3 * std::pow(pi * spacing / half[1], mesh.discretization.order + 1);
      for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
        for (const internal::Run &run : coupling.roles().runs[t].reached)
          if (const auto &tile = mesh.tiles[t]; !coupling.roles().is_discretized(tile, run.begin))
          {
            const int line = tile.first[1] + run.line;
            if (line >= 0 && line < mesh.grids[tile.grid].size[1])
            {
              ASSERT_NEAR(tile.part_of(function)[0][run.begin], smooth(mesh.position(tile, run.begin)), tolerance);
            }
          }

      internal::Probes<2> probes(coupling);
      for (std::size_t p = 0; p < 2000; ++p)
      {
        const Point<2> point(dice.between(-half[0], half[0]), dice.between(-half[1], half[1]));
        probes.add(point, mesh.regions.region_at(point));
        ASSERT_NEAR(probes.value(p, function, 0), smooth(point), tolerance) << point;
      }
    }
  }
}
