#pragma once

#include <hime/excitation/source.h>

namespace hime
{
  /// These are the fields at t = 0, without the incident wave. An empty function stands for zero. A point on an
  /// interface is asked about once for each of its materials.
  template <int dim>
  struct InitialValues
  {
    using Field = std::function<Vector3(const Point<dim> &, MaterialId)>;

    Field E = {}, E_rate = {};

    /// There is one of these for each polarization. A material uses as many as it has.
    std::vector<Field> P = {}, P_rate = {};

    /// The scheme does without H, but the energy needs it. Its curl is the rate of D.
    Field H = {};

    static void declare_parameters(Section &section);

    /// `n_polarizations` is the most that any material has.
    static InitialValues read(const Section &section, unsigned int n_polarizations);
  };

  /// An Excitation holds all that sets the fields going.
  template <int dim>
  struct Excitation
  {
    std::vector<std::shared_ptr<const Source>> sources        = {};
    InitialValues<dim>                         initial_values = {};

    std::vector<const Dipole *> dipoles() const
    {
      std::vector<const Dipole *> found;
      for (const auto &source : sources)
        if (const Dipole *const dipole = source->as_dipole())
          found.push_back(dipole);
      return found;
    }

    bool has_incident_wave() const { return sources.size() > dipoles().size(); }

    Vector3 incident_field(const double retarded_time) const
    {
      Vector3 sum;
      for (const auto &source : sources)
        sum += source->incident_field(retarded_time);
      return sum;
    }
  };
}
