#pragma once

#include <hime/scheme/fields.h>

#include "monitor/sampling/weighted_sums.h"
#include "output/picture.h"

namespace hime::internal
{
  /// Pictures of complex amplitudes of E, which a monitor has summed from samples.
  template <int dim>
  class ComplexPicture
  {
  public:
    using Complex = std::complex<double>;

    /// With `is_complex`, it samples the imaginary part of a field with a Bloch vector too.
    ComplexPicture(const Section &section, const Overset::Coupling<dim> &coupling, const bool is_complex)
      : picture(section, coupling)
      , processes(coupling.grid().mesh().processes)
      , n_parts(is_complex ? 2 : 1)
    {
    }

    /// Starts the files.
    SampleLayout start(const std::filesystem::path &stem, const Fields &fields)
    {
      series.emplace(processes, stem);
      first_axis   = fields.first_axis;
      n_components = fields.n_components;
      return picture.layout(n_parts * n_components);
    }

    void add_sample(const Fields &fields, double *const values) const
    {
      for (unsigned int part = 0; part < n_parts; ++part)
        picture.probes.for_each_value(
          fields.E,
          [&](const std::size_t p, const unsigned int c, const double value)
          { values[(p * n_components + c) * n_parts + part] = value; },
          part == 1);
    }

    /// The largest |E|² on all processes.
    double peak(const std::vector<Complex> &sums) const
    {
      double largest = 0;
      for (std::size_t p = 0; p < picture.probes.size(); ++p)
      {
        double square = 0;
        for (unsigned int c = 0; c < n_components; ++c)
          square += std::norm(component(sums, p, c));
        largest = std::max(largest, square);
      }
      return processes.max(largest);
    }

    /// Adds a frame, with the amplitudes times a factor.
    void write(const double label, const std::vector<Complex> &sums, const Complex factor)
    {
      const std::vector<std::string> names = {"E_real", "E_real", "E_real", "E_imag", "E_imag", "E_imag", "E_squared"};
      std::vector<double>            values(names.size() * picture.probes.size());
      for (std::size_t p = 0; p < picture.probes.size(); ++p)
        for (unsigned int c = 0; c < n_components; ++c)
        {
          const Complex E         = factor * component(sums, p, c);
          double *const own       = &values[p * names.size()];
          own[first_axis + c]     = E.real();
          own[3 + first_axis + c] = E.imag();
          own[6] += std::norm(E);
        }
      picture.write(series.value(), label, names, values.data());
    }

  private:
    Complex component(const std::vector<Complex> &sums, const std::size_t point, const unsigned int c) const
    {
      const Complex *const parts = &sums[(point * n_components + c) * n_parts];
      return n_parts == 1 ? parts[0] : parts[0] + Complex(0, 1) * parts[1];
    }

    const Picture<dim> picture;
    const Processes    processes;
    const unsigned int n_parts;

    std::optional<FrameSeries> series;
    unsigned int               first_axis = 0, n_components = 0;
  };
}
