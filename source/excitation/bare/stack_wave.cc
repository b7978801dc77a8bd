#include "excitation/bare/stack_wave.h"

namespace hime::internal
{
  namespace
  {
    constexpr std::complex<double> imaginary_unit(0, 1);

    /// The root that travels onward, or else decays.
    std::complex<double> onward_root(const std::complex<double> square)
    {
      const std::complex<double> root = std::sqrt(square);
      return square.real() < 0 && root.imag() < 0 ? -root : root;
    }
  }

  std::complex<double> propagator(const std::complex<double> phase)
  {
    constexpr double largest_exponent = 7;
    return std::polar(std::exp(std::min(-phase.imag(), largest_exponent)), phase.real());
  }

  Incidence::Incidence(const Vector3 &direction, const Vector3 &lateral)
    : normal({direction[0] < 0 ? -1. : 1., 0, 0})
    , along({0, direction[1], direction[2]})
    , cosine(std::abs(direction[0]))
    , sine(along.norm())
    , fixed_lateral(lateral.norm())
  {
    along = sine > 0 ? along / sine : (fixed_lateral > 0 ? lateral / fixed_lateral : Vector3({0, 1, 0}));
    s     = cross_product_3d(normal, along);
    p     = cross_product_3d(s, direction);
  }

  StackWave::StackWave(const Stack &stack, const Incidence &incidence, const double omega,
                       const std::array<Complex, 2> &amplitudes)
    : omega(omega)
    , incidence(incidence)
    , layers(stack.layers.size())
  {
    const bool                goes_up = incidence.normal[0] > 0;
    std::vector<unsigned int> way;
    Complex                   k = 0;
    for (unsigned int i = 0; i < layers.size(); ++i)
    {
      const unsigned int  number = goes_up ? i : layers.size() - 1 - i;
      const Stack::Layer &layer  = stack.layers[number];
      if (layer.material == perfect_conductor)
        break;

      LayerWave &own = layers[number];
      own = {goes_up ? layer.from : layer.to, layer.to - layer.from, layer.permeability, layer.medium(omega)};
      const Complex square = omega * omega * own.permittivity * own.permeability;
      if (way.empty())
      {
        k       = onward_root(square);
        lateral = incidence.sine * k + incidence.fixed_lateral;
      }

      // At its critical angle the two waves of a layer would be one.
      const Complex across = square - lateral * lateral;
      own.wavenumber       = way.empty() && incidence.fixed_lateral == 0
                               ? incidence.cosine * k
                               : onward_root(std::abs(across) > 1e-14 * std::abs(square) ? across : 1e-14 * square);
      way.push_back(number);
    }

    const bool ends_on_conductor = way.size() < layers.size() || stack.is_closed[goes_up ? 1 : 0];
    solve(0, way, ends_on_conductor, amplitudes[0]);
    solve(1, way, ends_on_conductor, amplitudes[1] * k / (omega * layers[way[0]].permeability));
  }

  void StackWave::solve(const unsigned int polarization, const std::vector<unsigned int> &way,
                        const bool ends_on_conductor, Complex amplitude)
  {
    // Both u and its slope over μ, or over ε for p, are continuous.
    const auto admittance = [&](const LayerWave &layer)
    { return layer.wavenumber / (polarization == 0 ? Complex(layer.permeability) : layer.permittivity); };
    const auto crossing = [](const LayerWave &layer) { return propagator(layer.wavenumber * layer.thickness); };

    // At the far face of each layer.
    std::vector<Complex> reflections(way.size()), transmissions(way.size());
    if (ends_on_conductor)
      reflections.back() = polarization == 0 ? -1 : 1;
    for (std::size_t i = way.size() - 1; i-- > 0;)
    {
      const LayerWave &own = layers[way[i]], &next = layers[way[i + 1]];
      const Complex    echo = reflections[i + 1] * crossing(next) * crossing(next);
      const Complex    here = admittance(own) * (1. + echo), beyond = admittance(next) * (1. - echo);
      reflections[i]   = (here - beyond) / (here + beyond);
      transmissions[i] = 2. * admittance(own) / (here + beyond);
    }

    for (std::size_t i = 0; i < way.size(); ++i)
    {
      LayerWave &own           = layers[way[i]];
      own.onward[polarization] = amplitude;
      amplitude *= crossing(own);
      own.back[polarization] = reflections[i] * amplitude;
      amplitude *= transmissions[i];
    }
  }

  StackWave::Phasor StackWave::at(const unsigned int layer, const double x) const
  {
    const LayerWave &own = layers[layer];
    if (own.permeability == 0)
      return {};

    const double  depth  = incidence.normal[0] * (x - own.start);
    const Complex onward = propagator(own.wavenumber * depth);
    const Complex back   = propagator(own.wavenumber * (own.thickness - depth));

    Phasor result;
    for (unsigned int polarization = 0; polarization < 2; ++polarization)
    {
      const Complex a = own.onward[polarization] * onward, b = own.back[polarization] * back;
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        const Complex field = (a + b) * incidence.s[axis];
        const Complex curl  = imaginary_unit * (lateral * (a + b) * incidence.normal[axis] -
                                               own.wavenumber * (a - b) * incidence.along[axis]);
        result.E[axis] += polarization == 0 ? field : imaginary_unit * curl / (omega * own.permittivity);
        result.curl[axis] += polarization == 0 ? curl : imaginary_unit * omega * own.permeability * field;
      }
    }
    return result;
  }
}
