#pragma once

#include "mesh/mesh.h"

#include <complex>

namespace hime::internal
{
  /// The strength of the spherical or cylindrical wave that goes out in a direction. A dipole p in a uniform medium has
  /// ω² times the part of p across that direction.
  using FarAmplitude = std::array<std::complex<double>, 3>;

  /// The square of the transverse amplitude of the whole scene, from `own(direction)`, which is what one process has of
  /// the part that the mirror planes keep. Its phases must count from a point on those planes.
  template <int dim, typename Function>
  double square_of_whole(const Mesh<dim> &mesh, const Vector3 &direction, const Function &own)
  {
    // The image of that part sends in a direction what the part sends in the image of the direction.
    FarAmplitude               field   = {};
    const std::vector<Mirror> &mirrors = mesh.symmetry.mirrors;
    for (unsigned int choice = 0; choice < 1U << mirrors.size(); ++choice)
    {
      Vector3 way = direction;
      Image   image;
      for (std::size_t m = 0; m < mirrors.size(); ++m)
        if (((choice >> m) & 1) != 0)
        {
          way[mirrors[m].axis] *= -1;
          image *= Image::reflected(mirrors[m].axis, mirrors[m].is_magnetic);
        }
      const FarAmplitude part = own(way);
      for (unsigned int axis = 0; axis < 3; ++axis)
        field[axis] += image.of_vector(Vector3({1, 1, 1}))[axis] * part[axis];
    }
    mesh.processes.sum(reinterpret_cast<double *>(field.data()), 2 * field.size());

    const std::complex<double> along  = direction[0] * field[0] + direction[1] * field[1] + direction[2] * field[2];
    double                     square = 0;
    for (unsigned int axis = 0; axis < 3; ++axis)
      square += std::norm(field[axis] - direction[axis] * along);
    return square;
  }
}
