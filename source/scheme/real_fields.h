#pragma once

#include <hime/scheme/fields.h>

#include <boost/container/static_vector.hpp>

#include <complex>

namespace hime::internal
{
  /// The real fields of which the state of a run consists: the fields themselves, and any imaginary part. They meet
  /// only where a value crosses a periodic side, so most of the scheme treats each by itself.
  template <typename FieldsType>
  boost::container::static_vector<FieldsType *, 2> real_fields(FieldsType &fields)
  {
    if (fields.imaginary)
      return {&fields, fields.imaginary.get()};
    return {&fields};
  }

  template <int dim>
  struct TileState;

  /// For each of them, what the kernels know of each tile.
  template <int dim>
  using StatesOfFields = std::vector<const std::vector<TileState<dim>> *>;

  /// The place of one of them in that list.
  inline unsigned int number_of(const Fields &fields)
  {
    return fields.is_imaginary ? 1 : 0;
  }

  /// The part of a complex number that belongs to one of them.
  inline double part_for(const Fields &fields, const std::complex<double> value)
  {
    return fields.is_imaginary ? value.imag() : value.real();
  }
}
