#pragma once

#include <hime/scheme/fields.h>

#include "mesh/mesh.h"

namespace hime::internal
{
  /// Takes the highest degree out of the initial Ez and Pz, in the cells from which the grids interpolate.
  ///
  /// No curl of the elements has that degree, so it would stay for ever, and push the grids like a steady source.
  void remove_frozen_values(const Mesh<2> &mesh, Fields &fields);
}
