#include "geometry/strata.h"
#include "input/subjects.h"

namespace hime::internal
{
  namespace
  {
    /// A slab with its coatings. Each material lies between two faces.
    struct CoatedSlab
    {
      std::vector<double>     faces;
      std::vector<MaterialId> materials;

      bool lies_within(const CoatedSlab &other, const double tolerance) const
      {
        return faces.front() >= other.faces.front() - tolerance && faces.back() <= other.faces.back() + tolerance;
      }
    };

    template <int dim>
    std::vector<CoatedSlab> coated_slabs(const Scene<dim> &scene, const double tolerance)
    {
      std::vector<CoatedSlab> stacks;
      for (const Body<dim> &body : scene.bodies)
        if (is_slab(body))
        {
          auto &[faces, materials] = stacks.emplace_back(CoatedSlab{faces_of(body), {body.material}});
          for (const Coating &coating : body.coatings)
          {
            materials.insert(materials.begin(), coating.material);
            materials.push_back(coating.material);
          }
          const double lower = scene.domain.lower[0], upper = scene.domain.upper[0];
          const bool   leaves     = faces.front() < lower - tolerance || faces.back() > upper + tolerance;
          const bool   is_outside = faces.back() <= lower + tolerance || faces.front() >= upper - tolerance;
          AssertThrow(!leaves || !(is_outside || scene.domain.is_periodic(0)),
                      Fault(Subjects::body(body.name), is_outside ? "lies outside" : "leaves",
                            " the domain; it spans x = ", faces.front(), " to ", faces.back(), "."));
        }
      return stacks;
    }

    /// The material that wins at an x, within its stack. There is none between the slabs.
    const MaterialId *layer_at(const std::vector<CoatedSlab> &stacks, const double x, const double tolerance)
    {
      const CoatedSlab *winner = nullptr;
      for (const CoatedSlab &stack : stacks)
        if (x > stack.faces.front() && x < stack.faces.back() &&
            (winner == nullptr || !winner->lies_within(stack, tolerance) || stack.lies_within(*winner, tolerance)))
          winner = &stack;
      if (winner == nullptr)
        return nullptr;
      return &winner->materials[std::upper_bound(winner->faces.begin(), winner->faces.end(), x) -
                                winner->faces.begin() - 1];
    }
  }

  template <int dim>
  std::vector<Stratum> stratify(const Scene<dim> &scene, const double tolerance)
  {
    const Domain<dim>            &domain = scene.domain;
    const double                  lower = domain.lower[0], upper = domain.upper[0];
    const std::vector<CoatedSlab> stacks = coated_slabs(scene, tolerance);

    std::vector<double> faces = {upper};
    for (const CoatedSlab &stack : stacks)
      for (const double face : stack.faces)
        faces.push_back(face > upper + tolerance ? upper : face);
    std::sort(faces.begin(), faces.end());

    std::vector<Stratum> strata;
    const MaterialId    *previous = nullptr;
    double               reached  = lower;
    for (const double x : faces)
      if (x > reached + tolerance)
      {
        const MaterialId *const layer = layer_at(stacks, (reached + x) / 2, tolerance);
        if (std::exchange(previous, layer) != layer || strata.empty())
          strata.push_back({reached, x, layer != nullptr ? *layer : domain.material});
        reached = strata.back().to = x;
      }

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
