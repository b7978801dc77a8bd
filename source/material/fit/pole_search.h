#pragma once

#include "material/fit/fit_target.h"
#include "material/fit/least_squares.h"

namespace hime::internal
{
  /// What keeps a fit from having gain.
  enum class PoleKind
  {
    /// No pole has any damping, and all lie outside the range.
    lossless,

    /// Each is passive by itself, and well damped.
    each_passive,

    /// Only their sum is passive. So one can cancel the tail of another, as the edge of a band gap needs.
    sum_passive
  };

  /// Fits poles by least squares, one more at a time. a0 and a1 enter ε linearly, and so do the bounds that keep it
  /// passive, so a search is needed only for b0 and b1. Frequencies are in units of the highest one in the range.
  class PoleSearch
  {
  public:
    /// It starts without poles.
    PoleSearch(const FitTarget &target, PoleKind kind);

    void add_pole();

    /// Gives more weight to the wavelengths at which the errors of the loss and the phase come near these limits, and
    /// fits again. Least squares alone would let the largest error stand.
    void stress(double loss, double phase);

    /// Passive at all frequencies. There is none if it cannot be made so.
    std::optional<LinearMedium> medium() const;

  private:
    struct Sample
    {
      double               wavelength, omega;
      std::complex<double> permittivity;

      /// From an error in ε to the weighted errors along n + ik and across it, and in the loss.
      std::complex<double> along, across;
      double               of_loss;
    };

    /// For each pole two angles, which keep its frequency and its damping within bounds.
    using Angles = Column;

    Pole pole_at(double frequency_angle, double damping_angle) const;

    /// On the permittivity and the a0 and a1 of each pole. Im ε is held above a value at each of the `guards`.
    std::vector<LowerBound> bounds(const std::vector<Pole> &poles, const std::map<double, double> &guards) const;

    /// With the strengths that are best for these angles.
    LinearMedium best_medium(const Angles &angles, double *residuals,
                             const std::map<double, double> &guards = {}) const;

    std::size_t n_residuals(const Angles &angles) const { return 3 * samples.size() + angles.size(); }

    const FitTarget    &target;
    const PoleKind      kind;
    const double        lowest;
    std::vector<Sample> samples;
    Angles              best;
  };
}
