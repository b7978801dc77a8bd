#pragma once

#include "monitor/modes/harmonic_inversion.h"
#include "monitor/sampling/complex_picture.h"

namespace hime::internal
{
  /// The fields of the modes in a band. Their frequencies are known only at the end of a run, so it keeps the first few
  /// values of a BandFilter at each point of a picture, and then separates the modes in those.
  template <int dim>
  class ModeFields
  {
  public:
    static constexpr int n_kept = 64;

    /// The samples lie `interval` apart.
    ModeFields(const Section &section, const Overset::Coupling<dim> &coupling, const Band &band, double interval);

    void open(const std::filesystem::path &stem, const Fields &fields);

    /// For the sample with this number.
    void observe(const Fields &fields, std::size_t sample);

    void serialize(Archive &archive) { sums.serialize(archive); }

    /// Writes a frame for each mode, under its label, in which |E| reaches 1. The signals must start with the first
    /// sample. It writes none and returns false if they are too short to tell the modes apart.
    bool write(const Signals &signals, const std::vector<std::pair<double, Mode>> &labelled_modes);

  private:
    /// The filter lets this much more through on each side of the band.
    const double edge;

    const Entry         entry;
    const Band          band;
    const BandFilter    filter;
    ComplexPicture<dim> picture;
    WeightedSums        sums;
  };
}
