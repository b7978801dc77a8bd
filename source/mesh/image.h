#pragma once

#include <hime/mesh/grid_function.h>

#include <complex>
#include <tuple>

namespace hime::internal
{
  /// How a value beyond the sides of a grid follows from that at its image in the grid. A mirror gives it the sign of
  /// its component, and each period gives it the phase of the Bloch vector.
  class Image
  {
  public:
    static Image reflected(const unsigned int axis, const bool is_magnetic = false)
    {
      Image image;
      image.reflections = (1U << axis) | (is_magnetic ? magnetic : 0);
      return image;
    }

    /// For a point that lies a number of periods above its image.
    static Image shifted(const unsigned int axis, const int n_periods)
    {
      Image image;
      image.periods[axis] = static_cast<signed char>(n_periods);
      return image;
    }

    /// Goes on to the image of the image. No axis has both mirrors and a phase, so the order does not matter.
    Image &operator*=(const Image &other)
    {
      reflections ^= other.reflections;
      for (unsigned int axis = 0; axis < 3; ++axis)
        periods[axis] = static_cast<signed char>(periods[axis] + other.periods[axis]);
      return *this;
    }

    bool operator<(const Image &other) const
    {
      return std::tie(reflections, periods) < std::tie(other.reflections, other.periods);
    }

    bool reflects(const unsigned int axis) const { return ((reflections >> axis) & 1) != 0; }

    double sign(const GridFunction &function, const unsigned int component) const
    {
      bool is_odd = (reflections & magnetic) != 0 && !function.is_scalar();
      for (unsigned int axis = 0; axis < 3; ++axis)
        is_odd = is_odd != (reflects(axis) && function.is_odd(component, axis));
      return is_odd ? -1 : 1;
    }

    /// The same for a vector like E.
    Vector3 of_vector(Vector3 vector) const
    {
      for (unsigned int axis = 0; axis < 3; ++axis)
        if (reflects(axis))
        {
          vector *= -1;
          vector[axis] *= -1;
        }
      return (reflections & magnetic) != 0 ? -vector : vector;
    }

    bool has_phase() const { return periods != decltype(periods){}; }

    /// The sum over the periods of something that one period adds along each axis, such as a length or a phase.
    Vector3 times_periods(Vector3 of_one) const
    {
      for (unsigned int axis = 0; axis < 3; ++axis)
        of_one[axis] *= periods[axis];
      return of_one;
    }

    /// `phases` holds that of one period along each axis.
    std::complex<double> phase_factor(const Vector3 &phases) const
    {
      return std::polar(1., times_periods(phases) * Vector3({1, 1, 1}));
    }

  private:
    static constexpr unsigned char magnetic = 8;

    /// A bit for each axis across which an odd number of mirrors lie, and one that is set if an odd number are
    /// magnetic.
    unsigned char reflections = 0;

    /// They count only along the axes of a Bloch vector.
    std::array<signed char, 3> periods = {};
  };

  /// Multiplies the complex number whose parts lie in two places.
  inline void multiply(double &real, double &imaginary, const std::complex<double> factor)
  {
    std::tie(real, imaginary) =
      std::pair(factor.real() * real - factor.imag() * imaginary, factor.imag() * real + factor.real() * imaginary);
  }
}
