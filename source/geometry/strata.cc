#include <hime/geometry/slab.h>

#include "geometry/strata.h"
#include "input/subjects.h"

#include <deque>

namespace hime::internal
{
  namespace
  {
    struct Stack
    {
      std::string         name;
      std::deque<Stratum> layers;
    };

    template <int dim>
    std::vector<Stack> coated_slabs(const Scene<dim> &scene)
    {
      std::vector<Stack> stacks;
      for (const Body<dim> &body : scene.bodies)
        if (const auto *slab = dynamic_cast<const Slab<dim> *>(body.shape.get()))
        {
          auto &layers = stacks.emplace_back(Stack{body.name, {{slab->from, slab->to, body.material}}}).layers;
          for (const auto &[thickness, material] : body.coatings)
          {
            layers.push_front({layers.front().from - thickness, layers.front().from, material});
            layers.push_back({layers.back().to, layers.back().to + thickness, material});
          }
        }
      std::stable_sort(stacks.begin(), stacks.end(),
                       [](const Stack &a, const Stack &b) { return a.layers.front().from < b.layers.front().from; });
      return stacks;
    }
  }

  template <int dim>
  std::vector<Stratum> stratify(const Scene<dim> &scene, const double tolerance)
  {
    const Domain<dim> &domain = scene.domain;
    const double       lower = domain.lower[0], upper = domain.upper[0];

    std::vector<Stratum> strata;
    double               reached = lower;
    const auto           fill_to = [&](const double x, const MaterialId material)
    {
      if (x > reached + tolerance)
        strata.push_back({std::exchange(reached, x), x, material});
    };

    std::string previous;
    for (const auto &[name, layers] : coated_slabs(scene))
    {
      const double from = layers.front().from, to = layers.back().to;
      AssertThrow(from >= lower - tolerance && to <= upper + tolerance,
                  Fault(Subjects::body(name), "leaves the domain; it spans x = ", from, " to ", to, "."));
      AssertThrow(from >= reached - tolerance, Fault(Subjects::body(name), "overlaps ", Subjects::body(previous), "."));
      fill_to(from, domain.material);
      for (const Stratum &layer : layers)
        fill_to(layer.to, layer.material);
      previous = name;
    }
    fill_to(upper, domain.material);

    if (domain.is_periodic(0) && strata.size() > 1 && strata.front().material == strata.back().material)
    {
      strata.back().to = strata.front().to + (upper - lower);
      strata.erase(strata.begin());
    }
    return strata;
  }

  template std::vector<Stratum> stratify(const Scene<2> &, double);
  template std::vector<Stratum> stratify(const Scene<3> &, double);
}
