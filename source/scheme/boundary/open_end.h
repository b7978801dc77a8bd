#pragma once

#include "base/array_pool.h"
#include "excitation/bare/bare_signals.h"
#include "scheme/boundary/end_modes.h"
#include "scheme/boundary/end_plane.h"
#include "scheme/boundary/open_modes.h"
#include "scheme/boundary/outer_boundary.h"

namespace hime::internal
{
  /// The exact nonlocal condition at one end of a domain with periodic sides. It applies to the field minus the
  /// incident wave, which enters at the lower end.
  template <int dim>
  class OpenEnd
  {
  public:
    /// `fields` has its level before t = 0, with ghost values.
    OpenEnd(const Setting<dim> &setting, unsigned int side, const Fields &fields);

    /// These set the ghost values of E. Call them in this order, once for each level; values travel in between.
    /// Only the first can throw, and does so on all processes.
    void prepare(const Fields &fields) { incident = incident_field(fields.time()); }
    void start(const Fields &fields) { plane.start_gathering(fields.E, 0); }
    void solve(const Fields &fields);
    void finish(Fields &fields) { plane.finish_scattering(fields.E); }

    bool is_active(const ActiveTiles active) const { return active.includes(plane.turn()); }

    void serialize(Archive &archive);

  private:
    /// For each axis, the amplitude of the incident wave at the first point of a line.
    using Amplitude = std::array<std::complex<double>, 3>;

    void set_up_modes(const EndModes<dim> &transform, double step);

    /// On the five lines of OpenState.
    std::array<Amplitude, 5> incident_field(double time);

    /// Transforms a line that has been gathered, less the incident wave.
    void read(unsigned int component, int line_from_first, std::complex<double> wave_on_line, double *result) const;

    const Mesh<dim>          &mesh;
    const unsigned int        side;
    const ComponentGrid<dim> &grid;
    const double              speed;
    const IncidentField<dim> &wave;

    /// With a Bloch vector it stands for the wave, and has both parts on each line.
    std::optional<BareSignals> bare;

    EndPlane<dim>            plane;
    std::array<Amplitude, 5> incident;
    ArrayPool                pool;
    OpenModes                modes = {};

    /// For the components that this process solves for.
    std::map<unsigned int, OpenState>     states;
    std::map<unsigned int, EndModes<dim>> transforms;
  };

  /// The ends of a domain that are open. Their values travel at the same time.
  template <int dim>
  class OpenEnds : public OuterBoundary<dim>
  {
  public:
    OpenEnds(const Setting<dim> &setting, const Fields &fields);

    void prepare_ghosts(const Fields &fields, ActiveTiles active) override;
    void start_ghosts(const Fields &fields, ActiveTiles active) override;
    void finish_ghosts(Fields &fields, ActiveTiles active) override;
    void serialize(Archive &archive) override;

  private:
    template <typename Function>
    void for_each_end(ActiveTiles active, const Function &function);

    std::list<OpenEnd<dim>> ends;
  };
}
