#pragma once

#include <hime/excitation/excitation.h>
#include <hime/scheme/fields.h>

#include "base/array_pool.h"
#include "mesh/mesh.h"
#include "scheme/boundary/layer_box.h"

#include <map>

namespace hime::internal
{
  /// Perfectly matched layers around the first grid, in which a derivative across the layer is divided by
  /// s = 1 + σ / (α + ∂_t). They act on the field less the incident wave, which so passes them untouched.
  template <int dim>
  class AbsorbingLayers
  {
  public:
    /// Throws if a conducting side would reflect the incident wave into them.
    AbsorbingLayers(const Mesh<dim> &mesh, double speed, double lowest_frequency, const Excitation<dim> &excitation,
                    const Fields &fields);

    /// Before a step. Only this can throw, and does so on all processes.
    void prepare(const Fields &fields);

    /// Brings the points of a tile that lie in a layer to the next level, after its bulk.
    void sweep(unsigned int tile, const TileState<dim> &state) const;

    void serialize(Archive &archive);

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
    const Excitation<dim>     excitation;
    const unsigned int        n_components;

    ArrayPool                   pool;
    std::array<Stretching, dim> at_points, between;
    Components                  scratch;

    /// On each line of the last index, with a halo: at the levels before, at and after that of `prepared_step`.
    std::array<Components, 3>  incident;
    std::optional<std::size_t> prepared_step;

    struct Parts
    {
      std::vector<LayerBox<dim>> boxes;
      std::vector<Block>         pinned;
    };
    std::map<unsigned int, Parts> of_tiles;
  };
}
