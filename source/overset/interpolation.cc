#include "base/array_pool.h"
#include "base/dispatch.h"
#include "base/text.h"
#include "overset/factored_stencils.h"
#include "overset/interpolation.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>

namespace hime::internal
{
  namespace
  {
    /// The receivers in one material.
    template <int dim>
    struct Rows
    {
      struct Target
      {
        int place, row;
      };

      std::vector<DonorStencil<dim>> stencils;
      std::vector<Target>            targets;

      /// By index in the present grid, since a point may lie in the halos of several tiles.
      std::map<Index<dim>, int> row_numbers;
    };

    /// The offsets in a tile of the points that may be receivers.
    template <int dim>
    std::vector<int> candidates(const Mesh<dim> &mesh, const Roles<dim> &roles, const unsigned int t,
                                const Receivers kind)
    {
      const Tile<dim>          &tile = mesh.tiles[t];
      const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
      if (kind == Receivers::overlap && grid.is_cartesian)
        return {};

      // In 3D the overlaps hold much of the grids, and every other normal line in each direction damps them enough.
      const auto is_sampled = [&](const int offset)
      {
        const Index<dim> index = grid.wrap(tile.grid_index(offset));
        return dim == 2 || (index[0] % 2 == 0 && index[1] % 2 == 0);
      };

      // Ghost lines are set by other means, and the lines that decide on them are left alone.
      const int  margin  = kind == Receivers::overlap ? tile.halo : 0;
      const auto offsets = [&](const std::vector<Run> &runs)
      {
        std::vector<int> result;
        for (const Run &run : runs)
        {
          const int line = tile.first[dim - 1] + run.line;
          if ((grid.has_face(0) && line < margin) || (grid.has_face(1) && line >= grid.size[dim - 1] - margin))
            continue;
          for (int offset = run.begin; offset < run.begin + run.count; ++offset)
            if (kind == Receivers::overlap ? roles.is_discretized(tile, offset) && is_sampled(offset)
                                           : !roles.is_discretized(tile, offset))
              result.push_back(offset);
        }
        return result;
      };

      const TileRuns &runs = roles.runs[t];
      if (kind != Receivers::outer_layers)
        return offsets(kind == Receivers::first_layer ? runs.near : runs.reached);
      const std::vector<int> all = offsets(runs.reached), near = offsets(runs.near);
      std::vector<int>       outer;
      std::set_difference(all.begin(), all.end(), near.begin(), near.end(), std::back_inserter(outer));
      return outer;
    }

    template <int dim>
    void add_receiver(const Mesh<dim> &mesh, const Donors<dim> &donors, const Tile<dim> &tile, const int offset,
                      const Receivers kind, Rows<dim> &rows)
    {
      const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
      const Index<dim>          key  = grid.wrap(tile.grid_index(offset));

      auto known = rows.row_numbers.find(key);
      if (known == rows.row_numbers.end())
      {
        const Point<dim> point   = grid.position(key);
        const bool       is_free = kind == Receivers::overlap;
        const auto       stencil = donors.find(point, grid.region, tile.grid, donors.width / 2 - (is_free ? 1 : 0));
        if (!stencil && is_free)
          return;
        AssertThrow(stencil, Error(grid.particle ? mesh.regions.particles[*grid.particle].label : "Bodies",
                                   ": the grids do not overlap enough near ", coordinates(point),
                                   "; choose a smaller Discretization/Grid spacing."));
        known = rows.row_numbers.emplace(key, rows.stencils.size()).first;
        rows.stencils.push_back(*stencil);
      }
      rows.targets.push_back({tile.start + offset, known->second});
    }
  }

  template <int dim>
  class Interpolation<dim>::Operator
  {
  public:
    Operator(const Mesh<dim> &mesh, const Donors<dim> &donors, const int n_columns, Rows<dim> &&receivers)
      : targets(std::move(receivers.targets))
      , rows(static_cast<int>(receivers.stencils.size()), 0, communicator)
      , columns(n_columns, 0, communicator)
      , matrix(Copy, rows, columns, row_lengths(donors, receivers).data(), true)
      , planes(receivers.stencils.size() + 1)
      , results(pool.allocate(3, receivers.stencils.size()))
    {
      for (int row = 0; row < rows.NumMyElements(); ++row)
      {
        const DonorStencil<dim> &stencil = receivers.stencils[row];
        const Tile<dim>         &tile    = mesh.tiles[stencil.tile];
        const auto               weights = donors.weights(stencil);
        std::copy_n(weights.begin(), dim - 1, planes[row].weights.begin());
        planes[row].stride = tile.strides[1];

        const auto [first, count]                  = planes_in_use(donors, stencil);
        std::array<int, max_stencil_width> indices = {};
        for (int k = 0; k < count; ++k)
          indices[k] = tile.start + stencil.offset + (first + k) * tile.strides[dim - 1];
        check(matrix.InsertMyValues(row, count, &weights[dim - 1][first], indices.data()));
      }
      check(matrix.FillComplete(columns, rows));

      int    *row_starts = nullptr, *indices = nullptr;
      double *values = nullptr;
      check(matrix.ExtractCrsDataPointers(row_starts, indices, values));
      stencils = {rows.NumMyElements(), donors.width, row_starts, indices, values, planes.data()};
    }

    void apply(const Components &values, const unsigned int n_components) const
    {
      for (unsigned int c = 0; c < n_components; ++c)
      {
        double *const       own    = values[c];
        const double *const result = evaluate(values, {}, c, n_components);
        for (const auto &[place, row] : targets)
          own[place] = result[row];
      }
    }

    void relax(const Components &now, const Components &before, const unsigned int n_components,
               const double share) const
    {
      for (unsigned int c = 0; c < n_components; ++c)
      {
        double *const       own     = now[c];
        const double *const earlier = before[c];
        const double *const change  = evaluate(now, before, c, n_components);
        for (const auto &[place, row] : targets)
          own[place] += share * (change[row] - (own[place] - earlier[place]));
      }
    }

  private:
    /// The results for a component, which must be asked for in order: they are computed three at a time.
    const double *evaluate(const Components &values, const Components &subtracted, const unsigned int c,
                           const unsigned int n_components) const
    {
      if (c % 3 == 0)
        dispatch(
          [&](auto set)
          {
            evaluate_stencils<set()>(stencils, values.from(c * values.stride), subtracted.from(c * subtracted.stride),
                                     std::min(3U, n_components - c), results);
          });
      return results[c % 3];
    }

    /// The first, and their number. A point that lies on a plane needs no other.
    static std::pair<int, int> planes_in_use(const Donors<dim> &donors, const DonorStencil<dim> &stencil)
    {
      const int nearest = std::clamp(static_cast<int>(stencil.place[dim - 1]), 0, donors.width - 1);
      return stencil.place[dim - 1] == nearest ? std::pair(nearest, 1) : std::pair(0, donors.width);
    }

    static std::vector<int> row_lengths(const Donors<dim> &donors, const Rows<dim> &receivers)
    {
      std::vector<int> lengths;
      lengths.reserve(receivers.stencils.size());
      for (const DonorStencil<dim> &stencil : receivers.stencils)
        lengths.push_back(planes_in_use(donors, stencil).second);
      return lengths;
    }

    static void check(const int code) { AssertThrow(code == 0, Error("Epetra failed with error code ", code, ".")); }

    std::vector<typename Rows<dim>::Target> targets;

    Epetra_SerialComm                                  communicator;
    Epetra_Map                                         rows, columns;
    Epetra_CrsMatrix                                   matrix;
    std::vector<typename FactoredStencils<dim>::Plane> planes;
    FactoredStencils<dim>                              stencils;
    ArrayPool                                          pool;
    Components                                         results;
  };

  template <int dim>
  Interpolation<dim>::Interpolation(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors,
                                    const Receivers receivers)
    : operators(mesh.block_lengths.size())
  {
    std::vector<Rows<dim>> rows(operators.size());
    for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
    {
      const Tile<dim> &tile = mesh.tiles[t];
      if (t > 0 && tile.grid != mesh.tiles[t - 1].grid)
        rows[tile.material].row_numbers.clear();
      for (const int offset : candidates(mesh, roles, t, receivers))
        add_receiver(mesh, donors, tile, offset, receivers, rows[tile.material]);
    }

    for (MaterialId material = 0; material < operators.size(); ++material)
      if (!rows[material].stencils.empty())
        operators[material] =
          std::make_unique<Operator>(mesh, donors, mesh.block_lengths[material], std::exchange(rows[material], {}));
  }

  template <int dim>
  Interpolation<dim>::~Interpolation() = default;

  template <int dim>
  void Interpolation<dim>::apply(GridFunction &function) const
  {
    for (MaterialId material = 0; material < operators.size(); ++material)
      if (operators[material])
        operators[material]->apply(function.in(material), function.n_components(material));
  }

  template <int dim>
  void Interpolation<dim>::relax(GridFunction &now, const GridFunction &before, const std::vector<double> &shares) const
  {
    for (MaterialId material = 0; material < operators.size(); ++material)
      if (operators[material])
        operators[material]->relax(now.in(material), before.in(material), now.n_components(material), shares[material]);
  }

  template class Interpolation<2>;
  template class Interpolation<3>;
}
