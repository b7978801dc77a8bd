#pragma once

#include <hime/excitation/excitation.h>
#include <hime/scheme/fields.h>

#include "base/array_pool.h"
#include "mesh/mesh.h"
#include "scheme/open_modes.h"

struct fftw_plan_s;

namespace hime::internal
{
  /// The exact nonlocal condition at one end of a domain with periodic sides. It applies to the field minus the
  /// incident wave, which enters at the lower end.
  template <int dim>
  class OpenEnd
  {
  public:
    /// `fields` has its level before t = 0, with ghost values.
    OpenEnd(const Mesh<dim> &mesh, unsigned int side, double speed, const Excitation<dim> &excitation,
            const Fields &fields);

    /// Sets the ghost values of E. Call it once for each level.
    void apply(Fields &fields);

  private:
    using Plan = std::shared_ptr<fftw_plan_s>;

    void set_up_modes(double step);

    /// On the five lines of OpenState.
    std::array<Vector3, 5> incident_field(double time) const;

    /// Calls `function(row in E, first mode, count)` for each row of a line of OpenState.
    template <typename Function>
    void for_each_row(const GridFunction &E, unsigned int component, int line, const Function &function) const;

    /// Transforms a line of E, minus a constant.
    void read(const GridFunction &E, unsigned int component, int line, double incident, double *modes) const;

    const Mesh<dim>          &mesh;
    const unsigned int        side;
    const ComponentGrid<dim> &grid;
    const double              speed;
    const Excitation<dim>     excitation;

    std::vector<const Tile<dim> *> tiles;
    ArrayPool                      pool;
    OpenModes                      modes;
    std::vector<OpenState>         states;
    Plan                           forward, backward;

    /// One line, gathered from the tiles.
    double *in_space = nullptr;
  };
}
