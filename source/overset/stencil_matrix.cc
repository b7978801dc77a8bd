#include "base/simd/dispatch.h"
#include "overset/stencil_matrix.h"

namespace hime::internal
{
  template <int dim>
  StencilMatrix<dim>::StencilMatrix(const Mesh<dim> &mesh, const Donors<dim> &donors,
                                    const std::vector<DonorStencil<dim>> &rows)
    : tile(mesh.tiles[rows.at(0).tile])
    , width(donors.width_on(tile))
  {
    if (tile.patch)
    {
      for (const DonorStencil<dim> &row : rows)
        in_cells.emplace_back(row.offset, donors.weights(row));
      return;
    }

    std::vector<unsigned char> is_read(tile.length / max_simd_width + 1);
    on_grid.reserve(rows.size());
    for (const DonorStencil<dim> &row : rows)
    {
      Assert(row.tile == tile.number && mesh.owns(tile), dealii::ExcInternalError());
      Assert(on_grid.empty() || on_grid.back().first <= row.offset, dealii::ExcInternalError());
      const int  nearest = std::clamp(static_cast<int>(row.place[dim - 1]), 0, width - 1);
      const bool is_flat = row.place[dim - 1] == nearest;
      Stencil   &stencil = on_grid.emplace_back(Stencil{{}, row.offset, is_flat ? nearest : -1});
      std::copy_n(&row.place[0], dim, stencil.place.begin());

      for (int k = is_flat ? nearest : 0; k < (is_flat ? nearest + 1 : width); ++k)
        for (int j = 0; j < (dim == 3 ? width : 1); ++j)
          for (const int i : {0, width - 1})
            is_read[(row.offset + k * tile.strides[dim - 1] + j * tile.strides[1] + i) / max_simd_width] = 1;
    }
    for (std::size_t line = 0; line < is_read.size(); ++line)
      if (is_read[line] != 0)
        lines.push_back(static_cast<int>(line) * max_simd_width);
  }

  template <int dim>
  FactoredStencils<dim> StencilMatrix<dim>::all_stencils() const
  {
    return {
      width, tile.strides, on_grid.data(), on_grid.data() + on_grid.size(), lines.data(), lines.data() + lines.size()};
  }

  template <int dim>
  void StencilMatrix<dim>::evaluate(const Components &values, const unsigned int n_components,
                                    const Components &results) const
  {
    const Components own = values.from(tile.start);
    if (in_cells.empty())
      return dispatch([&](auto set)
                      { StencilKernels<set(), dim>::evaluate(all_stencils(), own, n_components, results); });

    for (unsigned int c = 0; c < n_components; ++c)
      for (std::size_t row = 0; row < in_cells.size(); ++row)
        results[c][row] = contract<dim>(own[c] + in_cells[row].first, in_cells[row].second, tile.strides, width);
  }

  template <int dim>
  void StencilMatrix<dim>::evaluate_sum(std::vector<DonorTerm> &terms, const unsigned int n_components,
                                        const Components &scratch, const Components &results) const
  {
    for (DonorTerm &term : terms)
      term = {term.values.from(tile.start), term.subtracted.from(tile.start), term.factor};

    for (unsigned int c = 0; c < n_components; ++c)
      for (std::size_t row = 0; row < in_cells.size(); ++row)
      {
        results[c][row] = 0;
        for (const auto &[values, subtracted, factor] : terms)
        {
          Assert(subtracted.data == nullptr, dealii::ExcMessage("No overlap with a patch is relaxed."));
          results[c][row] +=
            factor * contract<dim>(values[c] + in_cells[row].first, in_cells[row].second, tile.strides, width);
        }
      }
    if (on_grid.empty())
      return;

    // The spare lanes of a stencil read what earlier slices have left in the scratch, with a weight of zero.
    const FactoredStencils<dim> all = all_stencils();
    for (FactoredStencils<dim> part = all; part.begin != all.end; part.begin = part.end)
    {
      const int start = part.begin->first / max_simd_width * max_simd_width;
      part.end =
        std::partition_point(part.begin, all.end, [&](const Stencil &each) { return each.first < start + slice(); });
      part.lines_begin = std::lower_bound(all.lines_begin, all.lines_end, start);
      part.lines_end   = std::lower_bound(part.lines_begin, all.lines_end, part.end[-1].first + all.reach());

      const Components sums = scratch.from(-start);
      dispatch(
        [&](auto set)
        {
          StencilKernels<set(), dim>::sum_donors(part, terms, n_components, sums);
          part.lines_begin = part.lines_end;
          StencilKernels<set(), dim>::evaluate(part, sums, n_components, results.from(part.begin - all.begin));
        });
    }
  }

  template class StencilMatrix<2>;
  template class StencilMatrix<3>;
}
