#include "geometry/scene_sample.h"

#include <map>
#include <numeric>

namespace hime::internal
{
  template <int dim>
  SceneSample<dim>::SceneSample(const Scene<dim> &whole, const std::size_t count)
  {
    scene.domain = whole.domain;
    std::vector<const Body<dim> *> bodies;
    std::vector<Point<dim>>        places;
    for (const Body<dim> &body : whole.bodies)
      if (const auto *closed = dynamic_cast<const ClosedShape<dim> *>(body.shape.get()))
      {
        bodies.push_back(&body);
        places.push_back(closed->patches()[0]->position({}, 0));
      }
      else
        scene.bodies.push_back(body);
    const std::size_t n_bodies = bodies.size();

    // Steps of the golden ratio fall in with no period of the list.
    constexpr double                                  golden_ratio = 0.6180339887498949;
    std::map<std::size_t, std::optional<std::size_t>> chosen;
    std::vector<std::size_t>                          nearest(n_bodies);
    std::iota(nearest.begin(), nearest.end(), 0);
    for (std::size_t pick = 0; pick < count && n_bodies > 1; ++pick)
    {
      const auto body = static_cast<std::size_t>(std::fmod((pick + 0.5) * golden_ratio, 1.) * n_bodies);
      chosen[body]    = pick;
      std::partial_sort(
        nearest.begin(), nearest.begin() + 2, nearest.end(),
        [&](const std::size_t a, const std::size_t b)
        { return std::pair(places[a].distance(places[body]), a) < std::pair(places[b].distance(places[body]), b); });
      chosen.emplace(nearest[1], std::nullopt);
    }

    for (const auto &[body, pick] : chosen)
    {
      scene.bodies.push_back(*bodies[body]);
      picks.insert(picks.end(), 1 + bodies[body]->holes.size(), pick);
    }
  }

  template struct SceneSample<2>;
  template struct SceneSample<3>;
}
