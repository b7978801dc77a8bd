#pragma once

#include <hime/excitation/excitation.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

namespace hime
{
  /// Makes one of the InitialValues from a deal.II function, which has three components, or in 2D the two in the plane.
  template <int dim>
  typename InitialValues<dim>::Field field_from_function(std::shared_ptr<const dealii::Function<dim>> function)
  {
    AssertThrow(function && (function->n_components == 3 || function->n_components == dim),
                Error("A function for initial values needs 3 components", dim == 2 ? ", or the 2 in the plane." : "."));
    return [function = std::move(function)](const Point<dim> &point, MaterialId /*material*/)
    {
      dealii::Vector<double> values(function->n_components);
      function->vector_value(point, values);
      Vector3 field;
      std::copy(values.begin(), values.end(), &field[0]);
      return field;
    };
  }

}
