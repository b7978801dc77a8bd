#include <hime/base/components.h>

#include "base/simd/dispatch.h"
#include "input/limits.h"
#include "monitor/sampling/sample_products.h"
#include "monitor/sampling/weighted_sums.h"

namespace hime::internal
{
  std::size_t size_of(const SampleLayout &layout)
  {
    std::size_t size = 0;
    for (const auto &[number, count] : layout)
      size += count;
    return size;
  }

  void WeightedSums::resize(SampleLayout pieces, const std::size_t count, const Entry &entry)
  {
    layout             = std::move(pieces);
    n_sums             = count;
    size               = size_of(layout);
    const double bytes = 2. * sizeof(double) * static_cast<double>(size * n_sums);
    AssertThrow(bytes <= Limits::bytes_of_samples,
                entry.error("so many would take ", bytes / 1e9, " GB on one process; the limit is ",
                            Limits::bytes_of_samples / 1e9, "."));
    most_samples = std::clamp<std::size_t>(n_sums / 2, 1, SampleProducts::most_samples);
    samples.resize(most_samples * size + max_simd_width);
    weights.resize(2 * n_sums * SampleProducts::most_samples);
    sums.resize(2 * size * n_sums + max_simd_width);
  }

  void WeightedSums::add_waiting_samples() const
  {
    if (std::all_of(weights.begin(), weights.end(), [](const double weight) { return weight == 0; }))
      return;
    dispatch(
      [&](auto set) {
        add_products<set()>({size, n_samples, 2 * n_sums, samples.data(), weights.data(), sums.data()});
      });
    std::fill(weights.begin(), weights.end(), 0);
  }

  double *WeightedSums::begin_sample()
  {
    if (n_samples == most_samples)
    {
      add_waiting_samples();
      n_samples = 0;
    }
    double *const sample = &samples[n_samples++ * size];
    std::fill_n(sample, size, 0);
    return sample;
  }

  void WeightedSums::take_sample_of(const WeightedSums &other)
  {
    std::copy_n(&other.samples[(other.n_samples - 1) * size], size, begin_sample());
  }

  void WeightedSums::add_sample_to(const std::size_t sum, const Complex weight)
  {
    AssertIndexRange(sum, n_sums);
    AssertIndexRange(n_samples - 1, most_samples);
    weights[2 * sum * SampleProducts::most_samples + n_samples - 1] += weight.real();
    weights[(2 * sum + 1) * SampleProducts::most_samples + n_samples - 1] += weight.imag();
  }

  std::vector<std::complex<double>> WeightedSums::values(const std::size_t sum, const Complex weight) const
  {
    add_waiting_samples();
    const double *const  sample = &samples[(std::max<std::size_t>(n_samples, 1) - 1) * size];
    std::vector<Complex> result(size);
    for (std::size_t i = 0; i < size; ++i)
      result[i] = Complex(sums[2 * sum * size + i], sums[(2 * sum + 1) * size + i]) + weight * sample[i];
    return result;
  }

  void WeightedSums::serialize(Archive &archive)
  {
    add_waiting_samples();
    std::vector<Archive::Piece> pieces;
    std::size_t                 first = 0;
    for (const auto &[number, count] : layout)
    {
      auto &rows = pieces.emplace_back(Archive::Piece{number, {}}).rows;
      for (std::size_t part = 0; part < 2 * n_sums; ++part)
        rows.push_back({sums.data() + part * size + first, count});
      first += count;
    }
    archive.pieces("transforms", pieces);
  }
}
