#pragma once

#include <hime/base/archive.h>
#include <hime/base/section.h>

#include <complex>

namespace hime::internal
{
  /// The sample of a process consists of pieces. Each has a number that does not depend on the processes, and a size.
  using SampleLayout = std::vector<std::pair<std::size_t, std::size_t>>;

  std::size_t size_of(const SampleLayout &layout);

  /// Sums of the samples of a run, each with its own complex weights. A Fourier transform is one of them.
  class WeightedSums
  {
  public:
    using Complex = std::complex<double>;

    /// Throws an error about the entry if they would take too much memory.
    void resize(SampleLayout layout, std::size_t n_sums, const Entry &entry);

    /// Sets the present sample to zero, and returns its values.
    double *begin_sample();

    /// Of sums with the same layout.
    void take_sample_of(const WeightedSums &other);

    void add_sample_to(std::size_t sum, Complex weight);

    /// With the present sample once more, times a weight.
    std::vector<Complex> values(std::size_t sum, Complex weight = 0) const;

    void serialize(Archive &archive);

  private:
    void add_waiting_samples() const;

    SampleLayout layout;
    std::size_t  size = 0, n_sums = 0;

    /// For each sum, the real parts of a whole sample and then the imaginary ones.
    mutable std::vector<double> sums;

    /// Many sums do not fit into the cache, so some samples wait with their weights, and are added in one pass. The
    /// last of them is the present one.
    std::vector<double>         samples;
    mutable std::vector<double> weights;
    std::size_t                 n_samples = 0, most_samples = 1;
  };
}
