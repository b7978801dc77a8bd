// A static field, and t times it, both solve the wave equation. Next to a curved surface the truncation error
// δ = O(h^p) splits that double root into ±sqrt(δ), so one grows. Each such field is measured by a sum over D that
// Maxwell's equations conserve, and a damped spring pulls that sum back, with a force that is O(h^p) too.

#pragma once

#include <hime/material/material.h>
#include <hime/scheme/fields.h>

#include "mesh/mesh.h"
#include "overset/quadrature/quadrature.h"

namespace hime::internal
{
  /// A point of a grid function.
  struct VectorNode
  {
    MaterialId material;
    int        place;
    Vector3    vector;
  };

  inline void append(std::vector<VectorNode> &nodes, const std::vector<VectorNode> &more)
  {
    nodes.insert(nodes.end(), more.begin(), more.end());
  }

  /// The sum of vector · D, and that of the sizes of its terms.
  struct Sum
  {
    double value = 0, size = 0;
  };

  /// Over the nodes of this process.
  Sum sum_of_D(const std::vector<VectorNode> &nodes, const Materials &materials, unsigned int first_axis,
               const GridFunction &E, const GridFunction &P);

  inline Sum total(const Processes &processes, const Sum &own)
  {
    return {processes.sum(own.value), processes.sum(own.size)};
  }

  /// No magnetic field changes a conserved sum, so an initial rate as small as the error of the sum is that error.
  inline double true_rate(const Sum &rate)
  {
    return std::abs(rate.value) > 1e-2 * rate.size ? rate.value : 0;
  }

  /// Whether a uniform field along an axis has the symmetry of all of some mirrors.
  template <typename Mirrors>
  bool is_even(const unsigned int axis, const Mirrors &mirrors)
  {
    return std::none_of(mirrors.begin(), mirrors.end(), [=](const Mirror &mirror) { return mirror.is_odd(axis); });
  }

  /// Whether a region is a perfect conductor or a metal.
  template <int dim>
  bool conducts(const Regions<dim> &regions, const Materials &materials, const unsigned int region)
  {
    return regions.is_conductor(region) || materials[regions.materials[region]]->conducts();
  }

  /// The faces that look at a region that conducts from one that does not.
  template <int dim>
  std::vector<Face> faces_of_conductors(const Regions<dim> &regions, const Materials &materials);

  /// With the vector `weight * direction(position)` at each point.
  template <int dim, typename Function>
  std::vector<VectorNode> vector_nodes(const Mesh<dim> &mesh, const std::vector<WeightedPoint> &points,
                                       const Function &direction)
  {
    std::vector<VectorNode> nodes;
    nodes.reserve(points.size());
    for (const auto &[t, offset, weight] : points)
      nodes.push_back({mesh.tiles[t].material, mesh.tiles[t].start + offset,
                       weight * in_space(Point<dim>(direction(mesh.position(mesh.tiles[t], offset))))});
    return nodes;
  }
}
