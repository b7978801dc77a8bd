#include <hime/excitation/source.h>

#include "excitation/waveform.h"
#include "input/quantities.h"

namespace hime
{
  namespace
  {
    Vector3 transverse(const Vector3 &polarization, const std::string &origin)
    {
      AssertThrow(polarization[0] == 0, Error(origin, ": the wave travels along x, so the first component must be 0."));
      return polarization;
    }
  }

  PlaneWave::PlaneWave(const Vector3 &polarization, std::function<double(double)> waveform)
    : polarization(transverse(polarization, "Polarization"))
    , waveform(std::move(waveform))
  {
  }

  void PlaneWave::declare_parameters(Section &section)
  {
    section.declare(
      "Polarization",
      "The three components of E for a waveform of 1. The wave travels along +x, so the first is 0 [field].");
    internal::Waveform::declare_parameters(
      section, "which gives E = polarization * w(t - x/c), with the c of the material at the lower end");
    section.declare("Amplitude", "", "A factor on the polarization [field, or as in 2 kV/cm].");
    section.declare("Intensity", "",
                    "In its place: the mean over a cycle, where the waveform has the amplitude 1. The polarization "
                    "then gives only the direction [W/cm^2, or as in 3 MW/cm^2].");
  }

  PlaneWave::PlaneWave(const Section &section)
    : polarization(transverse(section["Polarization"].point<3>(), section["Polarization"].origin))
  {
    const internal::Waveform given(section);
    waveform           = given.value;
    length             = given.duration;
    starts_at_entrance = !given.is_expression;

    const Entry &amplitude = section["Amplitude"], &power = section["Intensity"];
    AssertThrow(amplitude.value.empty() || power.value.empty(),
                section.error("needs either Amplitude or Intensity, not both."));
    for (const Entry &component : section["Polarization"].parts(","))
      AssertThrow(amplitude.value.empty() ||
                    internal::split_off_unit(component.value, Units::Quantity::field).unit.empty(),
                  amplitude.error("multiplies a Polarization that has a unit already; leave one of the two out."));
    if (!amplitude.value.empty())
      polarization *= section.units().read(amplitude, Units::Quantity::field);
    if (!power.value.empty())
    {
      intensity = section.units().read(power, Units::Quantity::intensity);
      AssertThrow(intensity > 0 && polarization.norm() > 0,
                  power.error("must be positive, and needs a Polarization that is not zero."));
    }
  }

  void PlaneWave::adapt_to(const Entrance &entrance)
  {
    if (starts_at_entrance)
      lead = entrance.x / entrance.speed;
    if (intensity > 0)
      polarization *= std::sqrt(2 * intensity / (entrance.permittivity * entrance.speed)) / polarization.norm();
  }

  HIME_REGISTER(PlaneWave, "plane wave");
}
