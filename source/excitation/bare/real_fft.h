#pragma once

#include <deal.II/base/aligned_vector.h>

#include <fftw3.h>

#include <complex>
#include <memory>

namespace hime::internal
{
  /// The transforms between real samples and their spectrum, as FFTW defines them. Each overwrites both arrays.
  class RealFft
  {
  public:
    explicit RealFft(const int size)
      : samples(size)
      , spectrum(size / 2 + 1)
      , forward(fftw_plan_dft_r2c_1d(size, samples.data(), bins(), FFTW_ESTIMATE), fftw_destroy_plan)
      , backward(fftw_plan_dft_c2r_1d(size, bins(), samples.data(), FFTW_ESTIMATE), fftw_destroy_plan)
    {
    }

    void find_spectrum() { fftw_execute(forward.get()); }
    void find_samples() { fftw_execute(backward.get()); }

    dealii::AlignedVector<double>               samples;
    dealii::AlignedVector<std::complex<double>> spectrum;

  private:
    fftw_complex *bins() { return reinterpret_cast<fftw_complex *>(spectrum.data()); }

    const std::unique_ptr<fftw_plan_s, void (*)(fftw_plan)> forward, backward;
  };
}
