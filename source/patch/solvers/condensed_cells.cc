#include "base/simd/dispatch.h"
#include "patch/solvers/condensed_cells.h"

namespace hime::internal
{
  CondensedCells::CondensedCells(const CellLayout &layout, Skeleton given, const Precision precision,
                                 const std::optional<Point<2>> &phases)
    : layout(layout)
    , skeleton(std::move(given))
    , n_parts(phases ? 2 : 1)
  {
    const Point<2> phase = phases.value_or(Point<2>());
    shifts = {{1, std::polar(1., phase[0]), std::polar(1., phase[1]), std::polar(1., phase[0] + phase[1])}};
    for (const int unknown : skeleton.inner)
      inner_places.push_back(unknown * max_simd_width);
    for (const int unknown : skeleton.outer)
      outer_places.push_back(unknown * max_simd_width);
    for (unsigned int cell = 0; cell < layout.slots.size(); ++cell)
      for (const int unknown : skeleton.outer)
        link_places.push_back(layout.place(cell, unknown));

    cells = {static_cast<int>(inner_places.size()),
             static_cast<int>(outer_places.size()),
             layout.places_of_cell * max_simd_width,
             inner_places.data(),
             outer_places.data(),
             nullptr,
             nullptr};
    if (precision == Precision::rounded)
    {
      rounded_dense.resize(layout.size(cells.n_entries()));
      cells.rounded_entries = rounded_dense.data();
    }
    else
    {
      dense.resize(layout.size(cells.n_entries()));
      cells.entries = dense.data();
    }
  }

  void CondensedCells::add_cell(const unsigned int cell, const dealii::FullMatrix<double> &matrix,
                                std::vector<SparseFactors::Entry> &entries)
  {
    const std::size_t n_inner = skeleton.inner.size(), n_outer = skeleton.outer.size();
    const auto        part = [&](const std::vector<int> &rows, const std::vector<int> &columns)
    {
      dealii::FullMatrix<double> result(rows.size(), columns.size());
      for (std::size_t i = 0; i < rows.size(); ++i)
        for (std::size_t j = 0; j < columns.size(); ++j)
          result(i, j) = matrix(rows[i], columns[j]);
      return result;
    };

    // With the inner matrix as L Lᵀ, what is left on the skeleton stays symmetric and definite despite round-off.
    dealii::FullMatrix<double> root, half(n_inner, n_outer), left(n_outer);
    root.cholesky(part(skeleton.inner, skeleton.inner));
    root.gauss_jordan();
    root.mmult(half, part(skeleton.inner, skeleton.outer));
    half.Tmmult(left, half);

    int        next  = 0;
    const auto store = [&](const double value)
    {
      const std::ptrdiff_t place = layout.place(cell, next++, cells.n_entries());
      if (dense.empty())
        rounded_dense[place] = static_cast<float>(value);
      else
        dense[place] = value;
    };
    constexpr std::size_t rows = Condensation::rows;
    for (std::size_t i = 0; i < n_inner; i += rows)
      for (std::size_t j = 0; j < i + rows; ++j)
        for (std::size_t r = i; r < i + rows; ++r)
          store(j <= r ? root(r, j) : 0);
    for (std::size_t o = 0; o < n_outer; o += rows)
      for (std::size_t j = 0; j < n_inner; ++j)
        for (std::size_t r = o; r < o + rows; ++r)
          store(half(j, r));

    const Skeleton::Link *const links = &skeleton.links[cell * n_outer];
    for (std::size_t i = 0; i < n_outer; ++i)
      for (std::size_t j = 0; j < n_outer; ++j)
      {
        // A complex entry is a block that turns and stretches.
        const std::complex<double> entry = std::conj(factor_of(links[i])) * factor_of(links[j]) *
                                           (matrix(skeleton.outer[i], skeleton.outer[j]) - left(i, j));
        for (int a = 0; a < n_parts; ++a)
          for (int b = 0; b < n_parts; ++b)
          {
            const int  row = n_parts * links[i].number + a, column = n_parts * links[j].number + b;
            const bool is_there =
              links[i].sign * links[j].sign != 0 && (a == b || links[i].is_shifted != links[j].is_shifted);
            if (row <= column && is_there)
              entries.push_back({row, column, a == b ? entry.real() : (a - b) * entry.imag()});
          }
      }
  }

  void CondensedCells::condense(const VectorParts &parts, double *const right_side) const
  {
    for (CellVector *const values : parts)
      dispatch([&](auto set) { CellKernels<set()>::condense(cells, layout.n_batches, values->data()); });

    const CellVector &real = *parts.front(), &imaginary = *parts.back();
    for (std::size_t i = 0; i < link_places.size(); ++i)
      if (const Skeleton::Link &link = skeleton.links[i]; n_parts == 1)
        right_side[link.number] += link.sign * real[link_places[i]];
      else
      {
        const auto value = std::conj(factor_of(link)) * std::complex(real[link_places[i]], imaginary[link_places[i]]);
        right_side[2 * link.number] += value.real();
        right_side[2 * link.number + 1] += value.imag();
      }
  }

  void CondensedCells::expand(const double *const solution, const VectorParts &parts) const
  {
    CellVector &real = *parts.front(), &imaginary = *parts.back();
    for (std::size_t i = 0; i < link_places.size(); ++i)
      if (const Skeleton::Link &link = skeleton.links[i]; n_parts == 1)
        real[link_places[i]] = link.sign * solution[link.number];
      else
      {
        const auto value     = factor_of(link) * std::complex(solution[2 * link.number], solution[2 * link.number + 1]);
        real[link_places[i]] = value.real();
        imaginary[link_places[i]] = value.imag();
      }

    for (CellVector *const values : parts)
      dispatch([&](auto set) { CellKernels<set()>::expand(cells, layout.n_batches, values->data()); });
  }
}
