#pragma once

#include "base/simd/dispatch.h"
#include "material/multilevel_coefficients.h"

namespace hime::internal
{
  /// Hands each row to the kernels for the instruction set in use.
  class KerrResponse : public Response
  {
  public:
    explicit KerrResponse(MultilevelCoefficients coefficients)
      : material(std::move(coefficients))
    {
    }

    void accelerate(const Row &row, const Components &F) const override
    {
      dispatch([&](auto set) { KerrKernels<set()>::accelerate(material, row, F); });
    }

    void advance(const Row &row, const Drive &drive) const override
    {
      dispatch([&](auto set) { KerrKernels<set()>::advance(material, row, drive); });
    }

    void differentiate(const Row &row, const Drive &drive, const Components &E_tt,
                       const Components &E_tttt) const override
    {
      dispatch([&](auto set) { KerrKernels<set()>::differentiate(material, row, drive, E_tt, E_tttt); });
    }

  private:
    MultilevelCoefficients material;
  };
}
