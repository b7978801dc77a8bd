#include <hime/excitation/source.h>

#include "geometry/box.h"

namespace hime
{
  GaussianBeam::GaussianBeam(const Vector3 &polarization, std::function<double(double)> waveform,
                             const Vector3 &direction, const Focus &focus)
    : PlaneWave(polarization, std::move(waveform), direction)
    , own_focus(focus)
  {
    AssertThrow(focus.waist > 0, Error("The waist of a beam must be positive."));
  }

  void GaussianBeam::declare_parameters(Section &section)
  {
    PlaneWave::declare_parameters(section);
    section.declare("Focus", "Where the beam would be narrowest if the material from which it comes filled all space. "
                             "Its field there is that of the plane wave with the same entries [length].");
    section.declare("Waist", "The distance from the focus at which the field has fallen to 1/e [length].");
  }

  GaussianBeam::GaussianBeam(const Section &section)
    : PlaneWave(section)
    , own_focus{{}, section["Waist"].positive_number()}
    , place(section["Focus"])
  {
  }

  void GaussianBeam::adapt_to(const Entrance &entrance)
  {
    if (!place.value.empty())
      own_focus.place = entrance.dimension == 2 ? in_space(place.point<2>()) : place.point<3>();

    // Its slanted waves meet a corner of the domain sooner than the one along its axis does.
    const internal::Box<3> domain   = {entrance.corners[0], entrance.corners[1]};
    const double           farthest = own_focus.place.distance(domain.center()) + domain.radius();
    Entrance               sooner   = entrance;
    sooner.x                        = travel_direction() * own_focus.place - farthest;
    PlaneWave::adapt_to(sooner);
  }

  HIME_REGISTER(GaussianBeam, "gaussian beam");
}
