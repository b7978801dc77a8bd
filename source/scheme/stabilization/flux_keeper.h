#pragma once

#include "scheme/stabilization/stabilizer.h"
#include "scheme/stabilization/static_modes.h"

namespace hime::internal
{
  /// Holds the mean of D along each axis in which a uniform field can stand, by a uniform current. That leaves ∇·D
  /// alone.
  ///
  /// With open ends, what has left through them is added to the mean. A static field then grows only at the rate δ,
  /// so the keeper waits for several crossings of the domain, and a short run pays nothing for it.
  template <int dim>
  class FluxKeeper : public Stabilizer<dim>
  {
  public:
    static unsigned int values_at_each_point(const Outlook<dim> &outlook);

    /// `start` holds rates in place of the level before.
    FluxKeeper(const Setting<dim> &setting, const Fields &start);

    void measure(const Fields &fields, ActiveTiles active, Demands &demands) override;
    void serialize(Archive &archive, const Fields &fields) override;

  private:
    struct Flux
    {
      unsigned int axis;

      /// For the dipole moments of the conductors, which stand in for the D within them, and for the rate at which
      /// the mean leaves through the open ends.
      std::vector<VectorNode> moments = {}, ends = {};

      /// That rate at the last three levels, and its sum over all levels.
      std::array<double, 3> outflow       = {};
      double                total_outflow = 0;

      /// The mean should be `value + rate * t`. The error is that at the last kick.
      double value = 0, rate = 0, error = 0;
    };

    bool flows_out(const Flux &flux) const { return mesh.regions.is_open(0) && flux.axis > 0; }

    /// Returns false if a conductor runs through the period, so that no uniform field can stand along it.
    bool add_moments_in_patches(Flux &flux) const;

    void    set_up();
    Sum     mean(const Flux &flux, const GridFunction &E, const GridFunction &P) const;
    Vector3 mean_of_dipoles(double time) const;
    void    add_outflow(Flux &flux, const Fields &fields) const;

    const Setting<dim> &setting;
    const Mesh<dim>    &mesh;
    const Materials    &materials;
    const unsigned int  first_axis;

    std::vector<Flux>           fluxes;
    std::optional<GridFunction> volumes;
    double                      volume = 1, frequency = 0;

    /// With open ends, `value` and `rate` come from the means at these two steps.
    std::size_t first_step = 0, second_step = 0;
  };
}
