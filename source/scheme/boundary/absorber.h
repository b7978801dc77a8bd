#pragma once

#include "base/array_pool.h"
#include "scheme/boundary/absorber_box.h"
#include "scheme/boundary/outer_boundary.h"

#include <map>

namespace hime::internal
{
  /// A perfectly matched absorber around the first grid, in which a derivative across it is divided by
  /// s = 1 + σ / (α + ∂_t). It acts on the field less the incident wave, which so passes it untouched.
  template <int dim>
  class Absorber : public OuterBoundary<dim>
  {
  public:
    Absorber(const Setting<dim> &setting, const Fields &fields);

    void prepare_update(const Fields &fields) override;
    void update(unsigned int tile, const TileState<dim> &state) const override;
    void serialize(Archive &archive) override;

  private:
    /// The indices of a grid from `begin` up to `end`.
    struct Block
    {
      Index<dim> begin, end;
    };

    /// The coefficients at the indices of a direction, less `shift`.
    Stretching stretching(unsigned int direction, double shift, double time_step);

    void add_blocks(const Tile<dim> &tile);
    void add_box(const Tile<dim> &tile, const Block &block, const std::array<bool, dim> &absorbs);

    const Mesh<dim>          &mesh;
    const ComponentGrid<dim> &grid;
    const double              speed, alpha;
    const IncidentField<dim> &incident_field;
    const unsigned int        n_components;

    ArrayPool                   pool;
    std::array<Stretching, dim> at_points, between;
    Components                  scratch;

    /// On each line of the last index, with a halo: at the levels before, at and after that of `prepared_step`.
    std::array<Components, 3>  incident;
    std::optional<std::size_t> prepared_step;

    /// For each component, for how many levels in a row the incident wave has been zero on all lines.
    std::array<std::size_t, 3> dark_levels = {};

    struct Parts
    {
      std::vector<AbsorberBox<dim>> boxes;
      std::vector<Block>            pinned;
    };
    std::map<unsigned int, Parts> of_tiles;
  };
}
