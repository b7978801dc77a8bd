#include <hime/base/error.h>

#include "monitor/modes/complex_matrix.h"

#include <deal.II/lac/lapack_templates.h>

namespace hime::internal
{
  using LapackInteger = dealii::types::blas_int;

  /// The matrix is left × values × right.
  struct ComplexMatrix::Decomposition
  {
    ComplexMatrix       left, right;
    std::vector<double> values;
  };

  ComplexMatrix ComplexMatrix::rows(const int first, const int count) const
  {
    ComplexMatrix part(count, n_columns);
    for (int column = 0; column < n_columns; ++column)
      for (int row = 0; row < count; ++row)
        part(row, column) = (*this)(first + row, column);
    return part;
  }

  ComplexMatrix ComplexMatrix::operator*(const ComplexMatrix &other) const
  {
    AssertDimension(n_columns, other.n_rows);
    ComplexMatrix product(n_rows, other.n_columns);
    for (int column = 0; column < other.n_columns; ++column)
      for (int k = 0; k < n_columns; ++k)
        for (int row = 0; row < n_rows; ++row)
          product(row, column) += (*this)(row, k) * other(k, column);
    return product;
  }

  ComplexMatrix::Decomposition ComplexMatrix::decompose(const double least_share) const
  {
    const LapackInteger m = n_rows, n = n_columns, least = std::min(m, n), most = std::max(m, n);
    Decomposition       result = {ComplexMatrix(m, least), ComplexMatrix(least, n), std::vector<double>(least)};
    if (least == 0)
      return result;

    // These sizes are what LAPACK asks for, with room for its blocks.
    const LapackInteger        size = least * (least + 66) + 64 * most;
    std::vector<Complex>       copy = entries, work(size);
    std::vector<double>        real_work(std::size_t(least) * (5 * least + 2 * most + 7));
    std::vector<LapackInteger> integer_work(8 * std::size_t(least));
    LapackInteger              fault = 0;
    dealii::gesdd("S", &m, &n, copy.data(), &m, result.values.data(), result.left.entries.data(), &m,
                  result.right.entries.data(), &least, work.data(), &size, real_work.data(), integer_work.data(),
                  &fault);
    AssertThrow(fault == 0, Error("The singular values of a signal could not be found."));

    const double limit = least_share * result.values[0];
    result.values.erase(
      std::find_if(result.values.begin(), result.values.end(), [&](const double value) { return value <= limit; }),
      result.values.end());
    return result;
  }

  ComplexMatrix ComplexMatrix::leading_vectors(const int most, const double least_share, const bool are_scaled) const
  {
    const Decomposition parts = decompose(least_share);
    ComplexMatrix       vectors(n_rows, std::min(most, static_cast<int>(parts.values.size())));
    for (int column = 0; column < vectors.n_columns; ++column)
      for (int row = 0; row < n_rows; ++row)
        vectors(row, column) = (are_scaled ? parts.values[column] : 1) * parts.left(row, column);
    return vectors;
  }

  ComplexMatrix ComplexMatrix::pseudoinverse(const double least_share) const
  {
    const auto [left, right, values] = decompose(least_share);
    ComplexMatrix inverse(n_columns, n_rows);
    for (int k = 0; k < static_cast<int>(values.size()); ++k)
      for (int column = 0; column < n_rows; ++column)
        for (int row = 0; row < n_columns; ++row)
          inverse(row, column) += std::conj(right(k, row) * left(column, k)) / values[k];
    return inverse;
  }

  std::vector<std::complex<double>> ComplexMatrix::eigenvalues() const
  {
    AssertDimension(n_rows, n_columns);
    const LapackInteger  n = n_rows, one = 1, size = 64 * n;
    std::vector<Complex> copy = entries, values(n), work(size);
    std::vector<double>  real_work(2 * std::size_t(n));
    Complex              no_vectors;
    LapackInteger        fault = 0;
    if (n > 0)
      dealii::geev("N", "N", &n, copy.data(), &n, values.data(), &no_vectors, &one, &no_vectors, &one, work.data(),
                   &size, real_work.data(), &fault);
    AssertThrow(fault == 0, Error("The frequencies in a signal could not be found."));
    return values;
  }
}
