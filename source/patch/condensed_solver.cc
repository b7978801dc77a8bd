#include "base/simd/dispatch.h"
#include "patch/condensed_solver.h"

namespace hime::internal
{
  CondensedSolver::CondensedSolver(const CurlSpace                                               &space,
                                   const std::function<dealii::FullMatrix<double>(unsigned int)> &cell_matrix,
                                   const std::optional<double>                                    phase)
    : space(space)
    , skeleton(space)
    , n_parts(phase ? 2 : 1)
    , shift(std::polar(1., phase.value_or(0)))
    , inverses(space.n_batches * skeleton.inner.size() * skeleton.inner.size() * max_simd_width)
    , couplings(space.n_batches * skeleton.inner.size() * skeleton.outer.size() * max_simd_width)
    , right_side(n_parts * skeleton.size)
  {
    for (const int unknown : skeleton.inner)
      inner_places.push_back(unknown * max_simd_width);
    for (const int unknown : skeleton.outer)
      outer_places.push_back(unknown * max_simd_width);

    std::vector<SparseCholesky::Entry> entries;
    for (unsigned int cell = 0; cell < space.patch.cells.size(); ++cell)
    {
      condense(cell, cell_matrix(cell), entries);
      for (const int unknown : skeleton.outer)
        link_places.push_back(space.place(cell, unknown));
    }
    factors.emplace(right_side.size(), entries);
  }

  void CondensedSolver::condense(const unsigned int cell, const dealii::FullMatrix<double> &matrix,
                                 std::vector<SparseCholesky::Entry> &entries)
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
    dealii::FullMatrix<double> root, inverse(n_inner), half(n_inner, n_outer), coupling(n_inner, n_outer),
      left(n_outer);
    root.cholesky(part(skeleton.inner, skeleton.inner));
    root.gauss_jordan();
    root.Tmmult(inverse, root);
    root.mmult(half, part(skeleton.inner, skeleton.outer));
    root.Tmmult(coupling, half);
    half.Tmmult(left, half);

    const std::size_t batch = space.slots[cell] / max_simd_width, lane = space.slots[cell] % max_simd_width;
    for (std::size_t i = 0; i < n_inner; ++i)
    {
      for (std::size_t j = 0; j < n_inner; ++j)
        inverses[((batch * n_inner + j) * n_inner + i) * max_simd_width + lane] = inverse(j, i);
      for (std::size_t o = 0; o < n_outer; ++o)
        couplings[((batch * n_outer + o) * n_inner + i) * max_simd_width + lane] = coupling(i, o);
    }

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

  void CondensedSolver::solve(const Parts &parts)
  {
    const Condensation cells = {static_cast<int>(inner_places.size()),
                                static_cast<int>(outer_places.size()),
                                space.n_blocks * values_of_batch,
                                inner_places.data(),
                                outer_places.data(),
                                inverses.data(),
                                couplings.data()};
    for (CurlSpace::Vector *const values : parts)
      dispatch([&](auto set) { CellKernels<set()>::condense(cells, space.n_batches, values->data()); });

    CurlSpace::Vector &real = *parts.front(), &imaginary = *parts.back();
    std::fill(right_side.begin(), right_side.end(), 0);
    for (std::size_t i = 0; i < link_places.size(); ++i)
      if (const Skeleton::Link &link = skeleton.links[i]; n_parts == 1)
        right_side[link.number] += link.sign * real[link_places[i]];
      else
      {
        const auto value = std::conj(factor_of(link)) * std::complex(real[link_places[i]], imaginary[link_places[i]]);
        right_side[2 * link.number] += value.real();
        right_side[2 * link.number + 1] += value.imag();
      }
    const double *const solution = factors->solve(right_side);
    for (std::size_t i = 0; i < link_places.size(); ++i)
      if (const Skeleton::Link &link = skeleton.links[i]; n_parts == 1)
        real[link_places[i]] = link.sign * solution[link.number];
      else
      {
        const auto value     = factor_of(link) * std::complex(solution[2 * link.number], solution[2 * link.number + 1]);
        real[link_places[i]] = value.real();
        imaginary[link_places[i]] = value.imag();
      }

    for (CurlSpace::Vector *const values : parts)
      dispatch([&](auto set) { CellKernels<set()>::expand(cells, space.n_batches, values->data()); });
  }
}
