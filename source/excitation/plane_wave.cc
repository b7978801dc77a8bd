#include <hime/excitation/source.h>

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
    section.declare("Polarization",
                    "The three components of E for a waveform of 1. The wave travels along +x, so the first is 0.");
    section.declare(
      "Waveform",
      "An expression w(t), which gives E = polarization * w(t - x/c), with the c of the material at the lower end.");
  }

  PlaneWave::PlaneWave(const Section &section)
    : polarization(transverse(section["Polarization"].point<3>(), section["Polarization"].origin))
    , waveform([expression = Expression(section["Waveform"].value, "t", section["Waveform"].origin)](const double time)
               { return expression({}, time); })
  {
  }

  HIME_REGISTER(PlaneWave, "plane wave");
}
