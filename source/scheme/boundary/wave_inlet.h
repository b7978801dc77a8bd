#pragma once

#include "excitation/bare/bare_signals.h"
#include "scheme/setting.h"

namespace hime::internal
{
  /// Lets plane waves in through a stretched absorber. The tiles of that hold only the scattered field, and the others
  /// the whole. So a halo that comes from the other kind gains or loses the bare field, and no kernel knows of it.
  /// Without a bare field it does nothing.
  template <int dim>
  class WaveInlet
  {
  public:
    /// The setting must outlive it.
    explicit WaveInlet(const Setting<dim> &setting);

    /// Finds the bare field for the calls below. It may throw, and must be called on all processes.
    void move_to(double time);

    /// Call these once after each exchange of the halos, or of the ghost lines.
    void complete_halos(GridFunction &E, GridFunction &P, double factor = 1) const;
    void complete_ghost_lines(GridFunction &E) const { complete(ghost_rows, E, nullptr, 1); }

  private:
    /// A row of a halo, in the real or the imaginary part. Each point has a signal for E, and on an inner line then one
    /// for each pole.
    struct Crossing
    {
      HaloRow      row;
      unsigned int tile, n_poles;
      double       sign;
      std::size_t  first_signal;
      bool         is_imaginary;
    };

    std::vector<Crossing> find_crossings(HaloLines lines);

    void complete(const std::vector<Crossing> &crossings, GridFunction &E, GridFunction *P, double factor) const;

    const Setting<dim>        &setting;
    std::optional<BareSignals> signals;
    std::vector<Crossing>      inner_rows, ghost_rows;
  };
}
