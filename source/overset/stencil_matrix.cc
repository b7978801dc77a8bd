#include "base/simd/dispatch.h"
#include "overset/stencil_matrix.h"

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

  }

  template <int dim>
  StencilMatrix<dim>::StencilMatrix(const Mesh<dim> &mesh, const Donors<dim> &donors,
                                    const std::vector<DonorStencil<dim>> &rows)
    : places(rows.size())
    , strides(mesh.tiles[rows.at(0).tile].strides)
  {
    const Tile<dim> &tile = mesh.tiles[rows[0].tile];
    if (tile.patch)
    {
      for (const DonorStencil<dim> &stencil : rows)
        in_cells.emplace_back(tile.start + stencil.offset, donors.weights(stencil));
      stencils.n_rows = static_cast<int>(rows.size());
      stencils.width  = donors.width_on(tile);
      return;
    }

    row_starts.reserve(rows.size() + 1);
    row_starts.push_back(0);
    for (const DonorStencil<dim> &stencil : rows)
      row_starts.push_back(row_starts.back() + planes_in_use(donors, stencil).second);
    columns.reserve(row_starts.back());
    weights.reserve(row_starts.back());

    for (std::size_t row = 0; row < rows.size(); ++row)
    {
      const DonorStencil<dim> &stencil = rows[row];
      Assert(stencil.tile == tile.number && mesh.owns(tile), dealii::ExcInternalError());
      std::copy_n(&stencil.place[0], dim - 1, places[row].begin());

      const auto [first, count] = planes_in_use(donors, stencil);
      for (int plane = first; plane < first + count; ++plane)
      {
        columns.push_back(tile.start + stencil.offset + plane * tile.strides[dim - 1]);
        weights.push_back(lagrange_weight(plane, donors.width, stencil.place[dim - 1]));
        AssertIndexRange(static_cast<std::size_t>(columns.back()), mesh.block_lengths[tile.material]);
      }
    }
    stencils = {static_cast<int>(rows.size()),
                donors.width,
                tile.strides[1],
                row_starts.data(),
                columns.data(),
                weights.data(),
                places.data()};
  }

  template <int dim>
  void StencilMatrix<dim>::evaluate(const Components &values, const Components &subtracted,
                                    const unsigned int n_components, const Components &results) const
  {
    if (in_cells.empty())
      return dispatch([&](auto set) { evaluate_stencils<set()>(stencils, values, subtracted, n_components, results); });

    Assert(subtracted.data == nullptr, dealii::ExcMessage("No overlap with a patch is relaxed."));
    for (unsigned int c = 0; c < n_components; ++c)
      for (std::size_t row = 0; row < in_cells.size(); ++row)
        results[c][row] = contract<dim>(values[c] + in_cells[row].first, in_cells[row].second, strides, stencils.width);
  }

  template class StencilMatrix<2>;
  template class StencilMatrix<3>;
}
