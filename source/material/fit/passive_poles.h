#pragma once

#include "material/linear_medium.h"

namespace hime::internal
{
  struct IndexSample
  {
    double               omega;
    std::complex<double> index;
    double               weight;

    /// A further factor on the part of the error at right angles to the index: for a transparent material, that of k.
    double weight_of_phase = 1;
  };

  /// Fits poles to n + ik by least squares, one more at a time. Each is passive by itself, and none lies far above the
  /// highest frequency of the samples, which should be about 1.
  class PassivePoles
  {
  public:
    /// It starts without poles.
    explicit PassivePoles(std::vector<IndexSample> samples);

    void add_pole();

    LinearMedium medium() const;

  private:
    /// For each pole two angles, which keep its frequency and its damping within bounds.
    using Angles = std::vector<double>;

    /// With the strengths that are best for these angles. Fills two residuals for each sample.
    LinearMedium best_medium(const Angles &angles, double *residuals) const;

    /// Moves the angles to a local minimum, and returns the squared residual there.
    double descend(Angles &angles, int most_iterations) const;

    std::size_t n_residuals(const Angles &angles) const { return 2 * samples.size() + angles.size(); }

    const std::vector<IndexSample> samples;
    Angles                         best;
  };
}
