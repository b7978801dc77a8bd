#include "base/index_range.h"
#include "excitation/bare/beam_rays.h"
#include "geometry/angles.h"
#include "input/subjects.h"

#include <map>

namespace hime::internal
{
  namespace
  {
    /// A Gaussian has fallen to 1e-6 after the first number of its widths, and to 1e-5 after the second. That is for
    /// 3D, where the count of the waves grows with its fourth power.
    constexpr double widths_in_2d = 3.7, widths_in_3d = 3.4;

    /// No wave lies further from the axis than this sine, or nearer to the slabs than this one.
    constexpr double largest_sine = 0.95, grazing = 0.05;

    /// A pulse still has some light this many times beyond the upper end of its band.
    constexpr double beyond_band = 1.3;

    constexpr std::size_t most_rays = 5000;

    /// The shares of the rays in the field at the focus.
    class Weights
    {
    public:
      explicit Weights(const double waist)
        : waist(waist)
      {
      }

      double operator()(const std::size_t ray, const double k)
      {
        const auto gaussian        = [&](const double sine) { return std::exp(-std::pow(k * waist * sine / 2, 2)); };
        const auto [known, is_new] = sums.try_emplace(k, std::numeric_limits<double>::min());
        for (std::size_t r = 0; r < sines.size() && is_new; ++r)
          known->second += gaussian(sines[r]);
        return gaussian(sines[ray]) / known->second;
      }

      std::vector<double> sines;

    private:
      const double waist;

      /// By wavenumber. All rays ask for the same few.
      std::map<double, double> sums;
    };
  }

  Point<3> first_corner(const Box<3> &box, const Vector3 &direction)
  {
    Point<3> corner;
    for (unsigned int axis = 0; axis < 3; ++axis)
      corner[axis] = (direction[axis] < 0 ? box.upper : box.lower)[axis];
    return corner;
  }

  std::vector<Ray> rays_of_beam(const Source &source, const SourceBand &band, const Stack &stack, const Box<3> &domain,
                                const Box<3> &reach, const unsigned int dim)
  {
    const Point<3>      focus = source.focus().value().place;
    const double        waist = source.focus().value().waist;
    const Vector3       axis  = source.travel_direction();
    const Incidence     incidence(axis);
    const Stack::Layer &first      = axis[0] < 0 ? stack.layers.back() : stack.layers.front();
    const double        speed      = 1 / std::sqrt(first.medium.permittivity * first.permeability);
    const auto          wavenumber = [first](const double omega)
    { return omega * std::sqrt(first.medium(omega) * first.permeability).real(); };
    AssertThrow(band.typical > 0 && wavenumber(band.typical) > 0,
                Fault(Subjects::sources, "a beam needs a Waveform that oscillates, and can travel where it enters."));

    // What a face reflects of a copy must miss the reach too.
    const bool    has_faces = stack.layers.size() > 1 || stack.is_closed[0] || stack.is_closed[1];
    const Vector3 way       = reach.center() - focus;
    const double  echo      = has_faces ? 2 * (reach.upper - reach.lower)[0] : 0;
    const double  across    = (way - (way * axis) * axis).norm() + reach.radius() + echo * incidence.sine;
    const double  along     = std::abs(way * axis) + reach.radius() + echo;

    const double widths_of_tail = dim == 2 ? widths_in_2d : widths_in_3d;
    const double spread         = std::max(1., band.highest / band.typical);
    const double lowest         = wavenumber(band.typical) / spread / (dim == 2 ? beyond_band : 1);
    const double highest        = wavenumber(band.typical) * spread * beyond_band;
    const double step =
      full_turn / highest / (across + widths_of_tail * std::hypot(waist, 2 * along / (highest * waist)));
    const double widest = std::min(largest_sine, 2 * widths_of_tail / (lowest * waist));
    AssertThrow(std::pow(2 * widest / step, dim - 1) < most_rays,
                Fault(Subjects::sources, "the beam would take more than ", most_rays,
                      " plane waves, since the domain is so much wider than its Waist, or so far from its Focus."));

    const auto       weights = std::make_shared<Weights>(waist);
    std::vector<Ray> rays;
    const int        count = static_cast<int>(widest / step), count_along_s = dim == 3 ? count : 0;
    for (int i = -count; i <= count; ++i)
      for (int j = -count_along_s; j <= count_along_s; ++j)
        if (const double sine = step * std::hypot(i, j); sine <= widest)
          if (const Vector3 direction = std::sqrt(1 - sine * sine) * axis + step * (i * incidence.p + j * incidence.s);
              !has_faces || direction * incidence.normal > grazing)
          {
            weights->sines.push_back(sine);
            rays.push_back({direction, {}, (axis - direction) * focus / speed});
          }
    AssertThrow(!rays.empty(),
                Fault(Subjects::sources, "the beam grazes the slabs; give its Direction a larger first component."));

    for (std::size_t r = 0; r < rays.size(); ++r)
    {
      // Poles act on each wave from its own first corner on, but all must be in step at the focus.
      const Vector3 &direction = rays[r].direction;
      const double   detour =
        axis * (focus - first_corner(domain, axis)) - direction * (focus - first_corner(domain, direction));
      rays[r].filter = [=](const double omega)
      {
        const double k = wavenumber(omega);
        return std::polar((*weights)(r, k), (k - omega / speed) * detour);
      };
      rays[r].lead_of_filter = widths_of_tail * waist * weights->sines[r] / speed;
    }
    return rays;
  }
}
