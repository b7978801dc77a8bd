#pragma once

#include "excitation/bare/bare_snapshot.h"
#include "scheme/setting.h"

namespace hime::internal
{
  /// What the plane waves have brought into the scene by t = 0.
  template <int dim>
  class InitialWave
  {
  public:
    /// The setting must outlive it.
    explicit InitialWave(const Setting<dim> &setting, bool is_imaginary = false);

    /// Goes to a point of a tile, which may lie in any period.
    void move_to(const Tile<dim> &tile, const Point<dim> &position);

    /// The image of that point in the domain, and the factor on an initial value that is given there.
    Point<dim> in_domain;
    double     factor = 1;

    /// These two return a value there, and its rate.
    std::array<Vector3, 2> electric();
    std::array<Vector3, 2> polarization(unsigned int pole) const;

    Vector3 magnetic() const;

    /// The largest field on the bodies in patches, whose surfaces it would jump across.
    double largest_on_patched_bodies();

  private:
    void move_to(unsigned int stratum, const Point<dim> &point);

    /// That which the waves know of at the present point.
    MaterialId bare_material() const;

    const Setting<dim>         &setting;
    const bool                  is_imaginary;
    std::optional<BareSnapshot> bare;

    Point<dim>   place;
    unsigned int stratum_of_place = 0;
    MaterialId   material         = 0;
    bool         is_scattered     = false;

    /// Without a bare field, neighbours that the wave reaches at the same time share their values.
    double                 last_arrival = std::numeric_limits<double>::infinity();
    std::array<Vector3, 2> values;
  };
}
