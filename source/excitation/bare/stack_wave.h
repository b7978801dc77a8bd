#pragma once

#include "material/linear_medium.h"

namespace hime::internal
{
  /// Flat layers of linear materials, in the order of rising x. The first and the last go on for ever.
  struct Stack
  {
    struct Layer
    {
      double     from, to;
      MaterialId material;

      /// A perfect conductor has neither.
      LinearMedium medium       = {};
      double       permeability = 0;
    };

    std::vector<Layer> layers;

    /// Whether a perfect conductor closes the lower and the upper end instead.
    std::array<bool, 2> is_closed = {};
  };

  /// The unit vectors that go with the direction of a plane wave.
  struct Incidence
  {
    /// A wave along x may have a wave vector along the layers that is the same at all frequencies.
    explicit Incidence(const Vector3 &direction, const Vector3 &lateral = {});

    /// The wave travels along cosine * normal + sine * along. The normal is +x or -x.
    Vector3 normal, along;
    double  cosine, sine;

    /// The size of that wave vector, which then stands for the sine.
    double fixed_lateral;

    /// The directions of E in the two polarizations, or of its part along the layers if the wave vector is fixed.
    Vector3 s, p;
  };

  /// A plane wave of one frequency in a stack, with all that the faces reflect. Fields go as exp(-iωt).
  ///
  /// Each polarization is a scalar u, the component of E or of H along s. In a layer it is a wave that goes on and one
  /// that comes back, each measured at the face that it starts from, so that no exponential grows.
  class StackWave
  {
  public:
    using Complex = std::complex<double>;

    struct Phasor
    {
      std::array<Complex, 3> E = {}, curl = {};
    };

    /// The amplitudes are those of E in s and p, where the first layer on its way begins.
    StackWave(const Stack &stack, const Incidence &incidence, double omega, const std::array<Complex, 2> &amplitudes);

    /// On the line along x through the place where the amplitudes hold. It continues a layer's field beyond its faces.
    Phasor at(unsigned int layer, double x) const;

    /// The wavenumber along the layers.
    Complex lateral;

    double omega;

  private:
    struct LayerWave
    {
      double  start = 0, thickness = 0, permeability = 0;
      Complex permittivity = 0, wavenumber = 0;

      /// For s and p.
      std::array<Complex, 2> onward = {}, back = {};
    };

    /// `way` lists the layers that light reaches, in its order.
    void solve(unsigned int polarization, const std::vector<unsigned int> &way, bool ends_on_conductor,
               Complex amplitude);

    Incidence              incidence;
    std::vector<LayerWave> layers;
  };

  /// exp(i phase). Its growth is bounded, since only waves far too short for a grid grow much beyond a face.
  std::complex<double> propagator(std::complex<double> phase);
}
