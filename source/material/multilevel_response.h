#pragma once

#include <hime/material/multilevel.h>

#include "material/multilevel_coefficients.h"

#include <deal.II/base/aligned_vector.h>

namespace hime::internal
{
  MultilevelCoefficients coefficients(double permittivity, const std::vector<Pole> &poles, const Atoms &atoms,
                                      const TimeStep &step);

  /// Hands each row to the kernels for the instruction set in use.
  class MultilevelResponse : public Response
  {
  public:
    explicit MultilevelResponse(MultilevelCoefficients coefficients);

    void accelerate(const Row &row, const Components &F) const override;
    void advance(const Row &row, const Drive &drive) const override;
    void differentiate(const Row &row, const Drive &drive, const Components &E_tt,
                       const Components &E_tttt) const override;

  private:
    MultilevelCoefficients                material;
    mutable dealii::AlignedVector<double> scratch;
  };
}
