#include "geometry/angles.h"
#include "mesh/patches/corner_exponent.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace hime::internal
{
  double corner_exponent(const Sectors &sectors, const std::function<std::complex<double>(MaterialId)> &permittivity)
  {
    using Complex = std::complex<double>;

    // The way round starts after a conductor, if there is one.
    const std::size_t n = sectors.size();
    const std::size_t first =
      std::find_if(sectors.begin(), sectors.end(), [](const auto &each) { return each.second == perfect_conductor; }) -
      sectors.begin();
    std::vector<std::pair<double, Complex>> wedges;
    for (std::size_t i = first + 1; i <= first + n; ++i)
    {
      const double angle = std::fmod(sectors[(i + 1) % n].first - sectors[i % n].first + full_turn, full_turn);
      wedges.emplace_back(angle, sectors[i % n].second == perfect_conductor ? 0 : permittivity(sectors[i % n].second));
    }

    // The potential and its flux are carried through the wedges. They must return to themselves, or else the potential
    // must vanish on each conductor. The divisions remove the root at zero.
    const auto mismatch = [&](const Complex exponent)
    {
      const std::array<Complex, 4> identity = {{1, 0, 0, 1}};
      std::array<Complex, 4>       m        = identity;
      Complex                      product  = 1;
      for (const auto &[angle, epsilon] : wedges)
        if (epsilon != 0.)
        {
          const Complex c = std::cos(exponent * angle), s = std::sin(exponent * angle);
          m = {{c * m[0] + s / epsilon * m[2], c * m[1] + s / epsilon * m[3], c * m[2] - s * epsilon * m[0],
                c * m[3] - s * epsilon * m[1]}};
        }
        else if (m != identity)
          product *= std::exchange(m, identity)[1] / exponent;
      return first < n ? product : (m[0] + m[3] - 2.) / (exponent * exponent);
    };

    // The roots come in pairs of opposite sign. The secant method starts all over the strip in which they matter.
    double least = 1;
    for (const double real : {0.1, 0.45, 0.8})
      for (const double imaginary : {-2.5, -1.2, -0.4, 0.05, 0.4, 1.2, 2.5})
      {
        Complex now(real, imaginary), before = 1.01 * now, value_before = mismatch(before);
        for (int iteration = 0; iteration < 30 && std::abs(now) < 10 && std::abs(now - before) > 1e-7; ++iteration)
        {
          const Complex value                 = mismatch(now);
          const Complex step                  = value * (now - before) / (value - value_before);
          std::tie(before, value_before, now) = std::tuple(now, value, now - step);
        }
        if (std::abs(now - before) <= 1e-7)
          least = std::min(least, std::abs(now.real()));
      }
    return least;
  }
}
