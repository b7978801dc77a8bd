#pragma once

#include <complex>
#include <vector>

namespace hime::internal
{
  /// A dense matrix for LAPACK. The one of deal.II 9.4 cannot return complex eigenvalues of a complex matrix.
  class ComplexMatrix
  {
  public:
    using Complex = std::complex<double>;

    ComplexMatrix(const int n_rows, const int n_columns)
      : n_rows(n_rows)
      , n_columns(n_columns)
      , entries(std::size_t(n_rows) * n_columns)
    {
    }

    Complex &operator()(const int row, const int column) { return entries[std::size_t(column) * n_rows + row]; }
    Complex  operator()(const int row, const int column) const { return entries[std::size_t(column) * n_rows + row]; }

    ComplexMatrix rows(int first, int count) const;

    ComplexMatrix operator*(const ComplexMatrix &other) const;

    /// The left singular vectors, each times its singular value if `are_scaled`. It keeps at most `most`, and none
    /// whose value lies below a share of the largest.
    ComplexMatrix leading_vectors(int most, double least_share, bool are_scaled) const;

    /// The inverse in the sense of least squares, without the singular values below a share of the largest.
    ComplexMatrix pseudoinverse(double least_share) const;

    std::vector<Complex> eigenvalues() const;

    int n_rows, n_columns;

  private:
    struct Decomposition;
    Decomposition decompose(double least_share) const;

    std::vector<Complex> entries;
  };
}
