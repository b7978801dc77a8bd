#include <hime/excitation/source.h>

#include "excitation/bare/stack_wave.h"
#include "excitation/waveform.h"
#include "input/quantities.h"
#include "input/subjects.h"
#include "input/text.h"

namespace hime
{
  namespace
  {
    Vector3 unit_direction(const Vector3 &direction, const std::string &origin)
    {
      const double largest = std::max({std::abs(direction[0]), std::abs(direction[1]), std::abs(direction[2])});
      AssertThrow(largest > 0, Error(origin, ": must not be zero."));

      // The cosine of a right angle is not quite zero.
      Vector3 scaled;
      for (unsigned int axis = 0; axis < 3; ++axis)
        scaled[axis] = std::abs(direction[axis]) > 1e-12 * largest ? direction[axis] / largest : 0;
      return scaled / scaled.norm();
    }

    Vector3 read_direction(const Entry &entry)
    {
      std::vector<double> values = entry.numbers(entry.parts(",").size() == 2 ? 2 : 3);
      AssertThrow(values.size() == 2 || values.size() == 3,
                  entry.error("needs two or three components, as in \"cos(pi/6), sin(pi/6)\" for 30 degrees."));
      values.resize(3);
      return unit_direction(Vector3({values[0], values[1], values[2]}), entry.origin);
    }

    /// It takes away what rounded digits have left along the direction.
    Vector3 transverse(const Vector3 &polarization, const Vector3 &direction, const std::string &origin)
    {
      const double along = polarization * direction;
      AssertThrow(along == 0 || direction != Vector3({1, 0, 0}),
                  Error(origin, ": the wave travels along x, so the first component must be 0."));
      AssertThrow(std::abs(along) <= 2e-3 * polarization.norm(),
                  Error(origin, ": must be at right angles to the Direction; s and p always are."));
      return polarization - along * direction;
    }

    /// s lies along the layers, and points up z, or else up y. p is s × direction.
    Vector3 direction_of_s(const Vector3 &direction)
    {
      const Vector3 s = internal::Incidence(direction).s;
      return (s[2] != 0 ? s[2] : s[1]) < 0 ? -s : s;
    }

    bool is_s_or_p(const Entry &entry)
    {
      return internal::same_name(entry.value, "s") || internal::same_name(entry.value, "p");
    }

    Vector3 read_polarization(const Entry &entry, const Vector3 &direction)
    {
      if (!is_s_or_p(entry))
        return transverse(entry.point<3>(), direction, entry.origin);
      const Vector3 s = direction_of_s(direction);
      return internal::same_name(entry.value, "s") ? s : cross_product_3d(s, direction);
    }
  }

  PlaneWave::PlaneWave(const Vector3 &polarization, std::function<double(double)> waveform)
    : PlaneWave(polarization, std::move(waveform), Vector3({1, 0, 0}))
  {
  }

  PlaneWave::PlaneWave(const Vector3 &polarization, std::function<double(double)> waveform, const Vector3 &direction)
    : heading(unit_direction(direction, "Direction"))
    , polarization(transverse(polarization, heading, "Polarization"))
    , waveform(std::move(waveform))
  {
  }

  void PlaneWave::declare_parameters(Section &section)
  {
    section.declare("Direction", "1, 0, 0",
                    "Two or three components, of any length. Any other than this needs open sides. With a negative "
                    "first one, the wave comes from the material at the upper end.");
    section.declare("Polarization", "s, p, or the three components of E for a waveform of 1, at right angles to the "
                                    "direction. In 2D, s is along z [field].");
    internal::Waveform::declare_parameters(
      section, "which gives E = polarization * w(t - x/c), with x along the direction, and the c of the material "
               "from which the wave comes");
    section.declare("Amplitude", "", "A factor on the polarization [field, or as in 2 kV/cm].");
    section.declare("Intensity", "",
                    "In its place: the mean over a cycle, where the waveform has the amplitude 1. The polarization "
                    "then gives only the direction [W/cm^2, or as in 3 MW/cm^2].");
    section.declare("Fluence", "",
                    "In place of both, for a pulse with a Duration or a Wavelength range: its energy for each area "
                    "[J/cm^2, or as in 2 mJ/cm^2].");
  }

  PlaneWave::PlaneWave(const Section &section)
    : heading(read_direction(section["Direction"]))
    , polarization(read_polarization(section["Polarization"], heading))
    , is_named(is_s_or_p(section["Polarization"]))
  {
    const internal::Waveform given(section);
    waveform = given.value;
    length   = given.duration;
    omega    = given.omega;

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
    if (const Entry &fluence = section["Fluence"]; !fluence.value.empty())
    {
      AssertThrow(amplitude.value.empty() && power.value.empty(),
                  fluence.error("takes the place of Amplitude and Intensity; leave those out."));
      AssertThrow(given.effective_duration > 0, fluence.error("needs a pulse with a Duration or a Wavelength range."));
      intensity = section.units().read(fluence, Units::Quantity::fluence) / given.effective_duration;
      AssertThrow(intensity > 0 && polarization.norm() > 0,
                  fluence.error("must be positive, and needs a Polarization that is not zero."));
    }
  }

  void PlaneWave::adapt_to(const Entrance &entrance)
  {
    if (omega > 0)
      lead = entrance.x / entrance.speed;

    // Along x, s has been z and p has been y.
    if (is_named && entrance.bloch_vector.norm() > 0 && heading == Vector3({1, 0, 0}))
    {
      const Vector3 s = direction_of_s(heading + entrance.bloch_vector / entrance.bloch_vector.norm());
      polarization    = polarization[2] * s + polarization[1] * cross_product_3d(s, heading);
    }

    if (intensity == 0)
      return;

    const double ratio = !entrance.index_ratio ? 1 : (omega > 0 ? entrance.index_ratio(omega) : 0);
    AssertThrow(ratio > 0, internal::Fault(internal::Subjects::sources,
                                           "in a material with poles, an Intensity needs a Wavelength or a range in "
                                           "which light travels there. Give an Amplitude in its place."));
    polarization *= std::sqrt(2 * intensity / (ratio * entrance.permittivity * entrance.speed)) / polarization.norm();
  }

  HIME_REGISTER(PlaneWave, "plane wave");
}
