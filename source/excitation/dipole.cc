#include <hime/excitation/source.h>

#include "excitation/waveform.h"

namespace hime
{
  Dipole::Dipole(const Point<3> &position, const Vector3 &polarization, std::function<double(double)> waveform)
    : position(position)
    , polarization(polarization)
    , waveform(std::move(waveform))
  {
  }

  void Dipole::declare_parameters(Section &section)
  {
    section.declare("Position", "Its coordinates, about 12 cells or more from any surface [length].");
    section.declare("Polarization", "The three components of its moment for a waveform of 1. In 2D it is a line along "
                                    "z, and this is the moment of a unit of its length [debye].");
    internal::Waveform::declare_parameters(section,
                                           "which gives the moment polarization * w(t), and should start from zero");
    section.declare("Moment", "", "In place of the debye: a factor on the polarization [debye, or as in 0.1 e nm].");
  }

  Dipole::Dipole(const Section &section)
    : polarization(section["Polarization"].point<3>())
    , place(section["Position"])
  {
    const internal::Waveform given(section);
    waveform = given.value;
    length   = given.duration;

    const Units &units = section.units();
    polarization *= section["Moment"].value.empty() ? units.usual(Units::Quantity::dipole_moment)
                                                    : units.read(section["Moment"], Units::Quantity::dipole_moment);
  }

  void Dipole::adapt_to(const Entrance &entrance)
  {
    position = entrance.dimension == 2 ? in_space(place.point<2>()) : place.point<3>();
  }

  HIME_REGISTER(Dipole, "dipole");
}
