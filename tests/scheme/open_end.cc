#include <hime/monitor/point_values.h>

#include "scheme/boundary/open_modes.h"
#include "support/support.h"

namespace hime::test
{
  namespace
  {
    /// A ring spreads from near the middle, so that waves meet both ends at every angle up to grazing. Returns how
    /// much the field in a short domain differs from that in one whose ends the ring does not reach, relative to the
    /// largest field at the ends.
    double reflection(const double spacing, const unsigned int order)
    {
      constexpr double half_length = 1, end_time = 4;

      InitialValues<2> values;
      values.E = [](const Point<2> &point, MaterialId)
      {
        const Tensor<1, 2> r = point - Point<2>(0.1, 0.05);
        return Vector3({-10 * r[1], 10 * r[0], 1}) * std::exp(-40 * r.norm_square());
      };

      const Materials             glass = {std::make_shared<Material>(1.5, 1.2)};
      std::list<Integrator<2>>    integrators;
      std::vector<PointValues<2>> probes;
      std::vector<Point<2>>       points;
      for (int i = 0; i < 20; ++i)
        for (const double x : {-half_length, half_length, -0.7, 0.7})
          points.emplace_back(x, -1 + 0.1 * i);

      for (const double half : {half_length, half_length + end_time / 2})
      {
        const auto coupling = couple<2>({box<2>({half, 1}, Boundary::open)}, spacing, order);
        integrators.emplace_back(coupling, glass, Excitation<2>{{}, values});
        probes.emplace_back(coupling, points);
      }

      double difference = 0, arriving = 0;
      while (integrators.front().time() < end_time)
      {
        for (Integrator<2> &integrator : integrators)
          integrator.advance();
        const auto bounded = probes[0].electric_field(integrators.front().fields()),
                   far     = probes[1].electric_field(integrators.back().fields());
        for (std::size_t p = 0; p < points.size(); ++p)
          for (unsigned int c = 0; c < 3; ++c)
          {
            const double unbounded = far[p][c];
            difference             = std::max(difference, std::abs(bounded[p][c] - unbounded));
            arriving               = std::max(arriving, p % 4 < 2 ? std::abs(unbounded) : 0);
          }
      }
      std::cout << "h = " << spacing << ": " << difference / arriving << '\n';
      return difference / arriving;
    }
  }

  TEST(OpenEnd, PolesSumToTheBesselKernel)
  {
    const internal::KernelPoles poles = internal::bessel_kernel_poles();
    for (int i = 0; i < 1400; ++i)
    {
      const double t   = 1e-3 * std::pow(1.01, i);
      double       sum = 0;
      for (int j = 0; j < internal::KernelPoles::count; ++j)
        sum += (poles.weights[j] * std::exp(poles.rates[j] * t)).real();
      EXPECT_NEAR(sum, std::cyl_bessel_j(1, t) / t, 4e-6) << t;
    }
  }

  TEST(OpenEnd, ReflectsLittleAtAnyAngle)
  {
    EXPECT_GT(rate(reflection(0.025, 4), reflection(0.0125, 4)), 3.7);
    EXPECT_LT(reflection(0.00625, 4), 1e-5);
  }

  TEST(OpenEnd, ConvergesAtOrderTwo)
  {
    EXPECT_GT(rate(reflection(0.025, 2), reflection(0.0125, 2)), 1.8);
  }

  TEST(OpenEnd, LetsInAWaveThatHasPartlyEntered)
  {
    const auto waveform = [](const double t) { return std::exp(-4 * (t - 1.6) * (t - 1.6)) * std::sin(5 * t); };
    const auto error    = [&](const double spacing)
    {
      const auto    coupling = couple<2>({box<2>({1, 0.1}, Boundary::open)}, spacing);
      Integrator<2> integrator(
        coupling, {std::make_shared<Material>(2.25)},
        {{std::make_shared<PlaneWave>(Vector3({0, 0, 1}), [&](const double t) { return waveform(t); })}});
      const PointValues<2> probe(coupling, {{0.83, 0.01}});

      double largest = 0;
      for (; integrator.time() < 8; integrator.advance())
        largest = std::max(largest, std::abs(probe.electric_field(integrator.fields())[0][2] -
                                             waveform(integrator.time() - 1.5 * 0.83)));
      return largest;
    };
    EXPECT_LT(error(0.01), 1e-5);
    EXPECT_GT(rate(error(0.02), error(0.01)), 3.8);
  }
}
