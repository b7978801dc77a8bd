#pragma once

#include <hime/base/types.h>

#include <map>
#include <vector>

namespace hime::internal
{
  template <int dim>
  class Mesh;

  /// Tiles that meet on interfaces, and so must have one owner.
  template <int dim>
  struct Bundle
  {
    std::vector<unsigned int> tiles;

    /// The work in a step, in points of a Cartesian grid in vacuum.
    double cost = 1;

    /// The values that it gives to other bundles in a step, and those that it takes from them, by their numbers.
    std::map<unsigned int, double> gives = {}, takes = {};

    /// Those of its body, if it has one, and of itself.
    Point<dim> body_center = {}, center = {};
  };

  /// Judged from samples, before any hole is cut. One process needs no costs.
  template <int dim>
  std::vector<Bundle<dim>> weighed_bundles(const Mesh<dim> &mesh, unsigned int n_processes);
}
