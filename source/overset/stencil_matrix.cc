#include "base/simd/dispatch.h"
#include "overset/stencil_matrix.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>

namespace hime::internal
{
  namespace
  {
    /// The first, and their number. A point that lies on a plane needs no other.
    template <int dim>
    std::pair<int, int> planes_in_use(const Donors<dim> &donors, const DonorStencil<dim> &stencil)
    {
      const int nearest = std::clamp(static_cast<int>(stencil.place[dim - 1]), 0, donors.width - 1);
      return stencil.place[dim - 1] == nearest ? std::pair(nearest, 1) : std::pair(0, donors.width);
    }

    void check_epetra(const int code)
    {
      AssertThrow(code == 0, Error("Epetra failed with error code ", code, "."));
    }
  }

  template <int dim>
  StencilMatrix<dim>::StencilMatrix(const Mesh<dim> &mesh, const Donors<dim> &donors,
                                    const std::vector<DonorStencil<dim>> &rows)
    : places(rows.size())
  {
    const Tile<dim> &tile = mesh.tiles[rows.at(0).tile];

    std::vector<int> lengths;
    lengths.reserve(rows.size());
    for (const DonorStencil<dim> &stencil : rows)
      lengths.push_back(planes_in_use(donors, stencil).second);

    const Epetra_SerialComm communicator;
    const Epetra_Map        row_map(static_cast<int>(rows.size()), 0, communicator),
      column_map(static_cast<int>(mesh.block_lengths[tile.material]), 0, communicator);
    matrix = std::make_unique<Epetra_CrsMatrix>(Copy, row_map, column_map, lengths.data(), true);

    for (int row = 0; row < row_map.NumMyElements(); ++row)
    {
      const DonorStencil<dim> &stencil = rows[row];
      std::copy_n(&stencil.place[0], dim - 1, places[row].begin());

      const auto [first, count]                     = planes_in_use(donors, stencil);
      std::array<int, max_stencil_width>    indices = {};
      std::array<double, max_stencil_width> weights = {};
      for (int k = 0; k < count; ++k)
      {
        indices[k] = tile.start + stencil.offset + (first + k) * tile.strides[dim - 1];
        weights[k] = lagrange_weight(first + k, donors.width, stencil.place[dim - 1]);
      }
      check_epetra(matrix->InsertMyValues(row, count, weights.data(), indices.data()));
    }
    check_epetra(matrix->FillComplete(column_map, row_map));

    int    *row_starts = nullptr, *indices = nullptr;
    double *values = nullptr;
    check_epetra(matrix->ExtractCrsDataPointers(row_starts, indices, values));
    stencils = {row_map.NumMyElements(), donors.width, tile.strides[1], row_starts, indices, values, places.data()};
  }

  template <int dim>
  StencilMatrix<dim>::~StencilMatrix() = default;

  template <int dim>
  void StencilMatrix<dim>::evaluate(const Components &values, const Components &subtracted,
                                    const unsigned int n_components, const Components &results) const
  {
    dispatch([&](auto set) { evaluate_stencils<set()>(stencils, values, subtracted, n_components, results); });
  }

  template class StencilMatrix<2>;
  template class StencilMatrix<3>;
}
