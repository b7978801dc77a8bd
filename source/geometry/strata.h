#pragma once

#include <hime/geometry/scene.h>
#include <hime/geometry/slab.h>

namespace hime::internal
{
  /// A stretch of x between two planar interfaces or ends of the domain.
  struct Stratum
  {
    double     from, to;
    MaterialId material;
  };

  /// Cuts the domain at the faces of its slabs. If x is periodic, the last stratum may reach around into the next
  /// period. Where slabs overlap, one that lies wholly within another wins, and otherwise the later one. Throws if a
  /// slab lies outside the domain, or leaves it through a periodic end.
  template <int dim>
  std::vector<Stratum> stratify(const Scene<dim> &scene, double tolerance);

  /// Lengths below this are round-off.
  template <int dim>
  double tolerance_of(const Domain<dim> &domain)
  {
    return 1e-12 * (domain.lower.norm() + domain.upper.norm());
  }

  /// Whether a side other than the ends in x is open.
  template <int dim>
  bool has_open_sides(const Domain<dim> &domain)
  {
    return std::any_of(domain.boundaries.begin() + 1, domain.boundaries.end(),
                       [](const auto &ends) { return ends[0] == Boundary::open || ends[1] == Boundary::open; });
  }

  template <int dim>
  bool is_slab(const Body<dim> &body)
  {
    return dynamic_cast<const Slab<dim> *>(body.shape.get()) != nullptr;
  }

  /// The x of the faces of a slab and of its coatings, rising.
  template <int dim>
  std::vector<double> faces_of(const Body<dim> &body)
  {
    const auto         &slab  = dynamic_cast<const Slab<dim> &>(*body.shape);
    std::vector<double> faces = {slab.from, slab.to};
    for (const Coating &coating : body.coatings)
    {
      faces.insert(faces.begin(), faces.front() - coating.thickness);
      faces.push_back(faces.back() + coating.thickness);
    }
    return faces;
  }

  inline double total_thickness(const std::vector<Coating> &coatings)
  {
    double sum = 0;
    for (const Coating &coating : coatings)
      sum += coating.thickness;
    return sum;
  }
}
