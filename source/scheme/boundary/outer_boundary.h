#pragma once

#include <hime/scheme/fields.h>

#include "scheme/setting.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// A condition on the open sides of the domain. It may update points of its own, or set ghost values, or both.
  /// Periodic sides and flat conductors need none, since the halos hold their images.
  ///
  /// A new kind derives from this, and make_outer_boundaries() says where it applies. In each step the functions are
  /// called in their order here, on all processes. Only those that are said to may throw.
  template <int dim>
  class OuterBoundary
  {
  public:
    virtual ~OuterBoundary() = default;

    /// Called before a step. It may throw, on all processes.
    virtual void prepare_update(const Fields & /*fields*/) {}

    /// Brings its own points on a tile to the next level, after all others on that tile.
    virtual void update(unsigned int /*tile*/, const TileState<dim> & /*state*/) const {}

    /// Called at the new level, while no message is on its way. It may throw, on all processes.
    virtual void prepare_ghosts(const Fields & /*fields*/, ActiveTiles /*active*/) {}

    /// These two set the ghost values of E. Messages may travel in between.
    virtual void start_ghosts(const Fields & /*fields*/, ActiveTiles /*active*/) {}
    virtual void finish_ghosts(Fields & /*fields*/, ActiveTiles /*active*/) {}

    virtual void serialize(Archive &archive) = 0;
  };

  template <int dim>
  using OuterBoundaries = std::vector<std::unique_ptr<OuterBoundary<dim>>>;

  /// Throws if an open side lies in a material that its grid does not suit.
  template <int dim>
  void check_outer_materials(const Mesh<dim> &mesh, const Materials &materials);

  /// Those that a scene needs. `fields` has its level before t = 0, with ghost values.
  template <int dim>
  OuterBoundaries<dim> make_outer_boundaries(const Setting<dim> &setting, const Fields &fields);
}
