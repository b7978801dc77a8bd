#include "input/limits.h"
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
    layout                  = std::move(pieces);
    n_sums                  = count;
    const std::size_t size  = size_of(layout);
    const double      bytes = 2. * sizeof(double) * static_cast<double>(size * n_sums);
    AssertThrow(bytes <= Limits::bytes_of_samples,
                entry.error("so many would take ", bytes / 1e9, " GB on one process; the limit is ",
                            Limits::bytes_of_samples / 1e9, "."));
    sample.resize(size);
    sums.resize(2 * size * n_sums);
  }

  double *WeightedSums::begin_sample()
  {
    std::fill(sample.begin(), sample.end(), 0);
    return sample.data();
  }

  void WeightedSums::add_sample_to(const std::size_t sum, const Complex weight)
  {
    AssertIndexRange(sum, n_sums);
    const std::size_t size = sample.size();
    double *const real = sums.data() + 2 * sum * size, *const imaginary = real + size;
    for (std::size_t i = 0; i < size; ++i)
    {
      real[i] += weight.real() * sample[i];
      imaginary[i] += weight.imag() * sample[i];
    }
  }

  std::vector<std::complex<double>> WeightedSums::values(const std::size_t sum, const Complex weight) const
  {
    const std::size_t    size = sample.size();
    std::vector<Complex> result(size);
    for (std::size_t i = 0; i < size; ++i)
      result[i] = Complex(sums[2 * sum * size + i], sums[(2 * sum + 1) * size + i]) + weight * sample[i];
    return result;
  }

  void WeightedSums::serialize(Archive &archive)
  {
    std::vector<Archive::Piece> pieces;
    std::size_t                 first = 0;
    for (const auto &[number, count] : layout)
    {
      auto &rows = pieces.emplace_back(Archive::Piece{number, {}}).rows;
      for (std::size_t part = 0; part < 2 * n_sums; ++part)
        rows.push_back({sums.data() + part * sample.size() + first, count});
      first += count;
    }
    archive.pieces("transforms", pieces);
  }
}
