#include "base/text.h"
#include "overset/interpolation.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>
#include <Epetra_Vector.h>

namespace hime::internal
{
  namespace
  {
    /// The interpolated points of one material and stage.
    template <int dim>
    struct Receivers
    {
      struct Target
      {
        int place, row;
      };

      std::vector<DonorStencil<dim>> rows;
      std::vector<Target>            targets;

      /// By grid and index, since a point may lie in the halos of several tiles.
      std::map<std::pair<unsigned int, Index<dim>>, int> row_numbers;
    };

    template <int dim>
    DonorStencil<dim> donors_of(const Mesh<dim> &mesh, const Donors<dim> &donors, const Tile<dim> &tile,
                                const int offset)
    {
      const ComponentGrid<dim> &grid    = mesh.grids[tile.grid];
      const Point<dim>          point   = mesh.position(tile, offset);
      const auto                stencil = donors.find(point, grid.region, tile.grid);
      AssertThrow(stencil, Error(grid.particle ? "Bodies/" + mesh.regions.particles[*grid.particle].name : "Bodies",
                                 ": the grids do not overlap enough near ", coordinates(point),
                                 "; choose a smaller Discretization/Grid spacing."));
      return *stencil;
    }
  }

  template <int dim>
  class Interpolation<dim>::Operator
  {
  public:
    Operator(const Mesh<dim> &mesh, const Donors<dim> &donors, const int n_columns, const Receivers<dim> &receivers)
      : targets(receivers.targets)
      , rows(static_cast<int>(receivers.rows.size()), 0, communicator)
      , columns(n_columns, 0, communicator)
      , matrix(Copy, rows, columns, static_cast<int>(std::pow(donors.width, dim)), true)
      , results(rows)
      , input(View, columns, results.Values())
    {
      std::vector<int>    indices;
      std::vector<double> weights;
      for (int row = 0; row < rows.NumMyElements(); ++row)
      {
        const DonorStencil<dim> &stencil = receivers.rows[row];
        indices.clear();
        weights.clear();
        donors.for_each_weight(stencil,
                               [&](const int offset, const double weight)
                               {
                                 indices.push_back(mesh.tiles[stencil.tile].start + offset);
                                 weights.push_back(weight);
                               });
        check(matrix.InsertMyValues(row, weights.size(), weights.data(), indices.data()));
      }
      check(matrix.FillComplete(columns, rows));
    }

    void apply(double *values)
    {
      input.ResetView(values);
      check(matrix.Multiply(false, input, results));
      for (const auto &[place, row] : targets)
        values[place] = results[row];
    }

  private:
    static void check(const int code) { AssertThrow(code == 0, Error("Epetra failed with error code ", code, ".")); }

    std::vector<typename Receivers<dim>::Target> targets;

    Epetra_SerialComm communicator;
    Epetra_Map        rows, columns;
    Epetra_CrsMatrix  matrix;
    Epetra_Vector     results, input;
  };

  template <int dim>
  Interpolation<dim>::Interpolation(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors)
    : operators(mesh.block_lengths.size())
  {
    std::vector<std::array<Receivers<dim>, 2>> receivers(operators.size());
    for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
    {
      const Tile<dim>          &tile = mesh.tiles[t];
      const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
      std::vector<bool>         is_done(tile.length);

      for (const unsigned int stage : {0, 1})
        for (const Run &run : stage == 0 ? roles.runs[t].near : roles.runs[t].reached)
        {
          const int line = tile.first[dim - 1] + run.line;
          if (!grid.is_periodic(dim - 1) && (line < 0 || line >= grid.size[dim - 1]))
            continue;

          Receivers<dim> &own = receivers[tile.material][stage];
          for (int offset = run.begin; offset < run.begin + run.count; ++offset)
            if (!roles.is_discretized(tile, offset) && !is_done[offset])
            {
              is_done[offset] = true;
              const auto [known, is_new] =
                own.row_numbers.emplace(std::pair(tile.grid, grid.wrap(tile.grid_index(offset))), own.rows.size());
              if (is_new)
                own.rows.push_back(donors_of(mesh, donors, tile, offset));
              own.targets.push_back({tile.start + offset, known->second});
            }
        }
    }

    for (MaterialId material = 0; material < operators.size(); ++material)
      for (const unsigned int stage : {0, 1})
        if (!receivers[material][stage].rows.empty())
          operators[material][stage] =
            std::make_unique<Operator>(mesh, donors, mesh.block_lengths[material], receivers[material][stage]);
  }

  template <int dim>
  Interpolation<dim>::~Interpolation() = default;

  template <int dim>
  void Interpolation<dim>::apply(GridFunction &function, const unsigned int n_stages) const
  {
    for (MaterialId material = 0; material < operators.size(); ++material)
      for (unsigned int stage = 0; stage < n_stages; ++stage)
        if (const auto &matrix = operators[material][stage])
          for (unsigned int c = 0; c < function.n_components(material); ++c)
            matrix->apply(function.in(material)[c]);
  }

  template class Interpolation<2>;
  template class Interpolation<3>;
}
