// Compares sparse direct solvers on a matrix like that of a patch's skeleton. It prints the time of a solve, over that
// of hime.

#include "base/parallel/processes.h"
#include "mesh/patches/cell_basis.h"
#include "patch/solvers/sparse_factors.h"

#include <deal.II/base/mpi.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <chrono>
#include <iostream>

namespace
{
  using hime::internal::patch_degree;
  using hime::internal::SparseFactors;

  /// The unknowns on the edges of each of n by n cells are all coupled. Returns the number of unknowns too.
  std::pair<int, std::vector<SparseFactors::Entry>> skeleton(const int n)
  {
    std::map<std::pair<int, int>, int>    numbers;
    std::map<std::pair<int, int>, double> sums;
    for (int cell = 0; cell < n * n; ++cell)
    {
      std::vector<int> own;
      for (int j = 0; j <= patch_degree; ++j)
        for (int i = 0; i <= patch_degree; ++i)
          if (i % patch_degree == 0 || j % patch_degree == 0)
            own.push_back(
              numbers.try_emplace({cell % n * patch_degree + i, cell / n * patch_degree + j}, numbers.size())
                .first->second);
      for (const int row : own)
        for (const int column : own)
          sums[{row, column}] += row == column ? 30 : -1;
    }

    std::vector<SparseFactors::Entry> entries;
    entries.reserve(sums.size());
    for (const auto &[place, value] : sums)
      entries.push_back({place.first, place.second, value});
    return {numbers.size(), entries};
  }

  /// The least of some tries.
  double seconds_of(const std::function<void()> &solve)
  {
    double least = std::numeric_limits<double>::infinity();
    for (int attempt = 0; attempt < 50; ++attempt)
    {
      const auto start = std::chrono::steady_clock::now();
      solve();
      least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return least;
  }

  void compare(const int n)
  {
    const auto [size, entries] = skeleton(n);
    std::vector<SparseFactors::Entry> upper;
    std::copy_if(entries.begin(), entries.end(), std::back_inserter(upper),
                 [](const auto &entry) { return entry.row <= entry.column; });
    const auto own = hime::internal::rounded_factors(size, upper, 1e-14, hime::internal::Processes(MPI_COMM_SELF));
    const std::vector<double> ones(size, 1);
    const double              unit = seconds_of(
      [&]
      {
        std::vector<double> values = ones;
        own->solve(values.data());
      });

    dealii::DynamicSparsityPattern places(size);
    for (const auto &[row, column, value] : entries)
      places.add(row, column);
    dealii::SparsityPattern pattern;
    pattern.copy_from(places);
    dealii::SparseMatrix<double> matrix(pattern);
    for (const auto &[row, column, value] : entries)
      matrix.set(row, column, value);

    dealii::SparseDirectUMFPACK umfpack;
    umfpack.initialize(matrix);
    const dealii::Vector<double> given(ones.begin(), ones.end());
    dealii::Vector<double>       found(size);
    std::cout << "| " << n * n << " | " << seconds_of([&] { umfpack.vmult(found, given); }) / unit;

    dealii::TrilinosWrappers::SparseMatrix shared;
    shared.reinit(matrix);
    dealii::TrilinosWrappers::MPI::Vector right_side(dealii::complete_index_set(size), MPI_COMM_SELF),
      solution(right_side);
    right_side = 1;
    for (const char *const name : {"Amesos_Klu", "Amesos_Mumps"})
    {
      dealii::SolverControl                  control;
      dealii::TrilinosWrappers::SolverDirect amesos(
        control, dealii::TrilinosWrappers::SolverDirect::AdditionalData(false, name));
      amesos.initialize(shared);
      std::cout << " | " << seconds_of([&] { amesos.solve(solution, right_side); }) / unit;
    }
    std::cout << " |" << std::endl;
  }
}

int main(int argc, char **argv)
try
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::cout.precision(2);
  std::cout << "| Cells | UMFPACK | KLU, through Trilinos | MUMPS, through Trilinos |\n";
  for (const int n : {18, 56})
    compare(n);
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
