// In 3D, u is a vector of the section times a function f of the course, plus a scalar of the section times a function
// g, along the course. So the matrix of a cell is a sum of products of integrals over the section and along the course.

#pragma once

#include "patch/curl_space.h"
#include "patch/planar_element.h"

#include <deal.II/lac/full_matrix.h>

namespace hime::internal
{
  /// Numbers the unknowns of f along a course.
  class CourseNodes
  {
  public:
    explicit CourseNodes(const Course &course)
      : degree(course.degree)
      , first(course.ends[0] == ZoneSide::magnetic_mirror ? 1 : 0)
      , is_closed(course.ends[1] == ZoneSide::periodic)
    {
      size = static_cast<int>(course.n_layers()) * degree - first +
             (is_closed || course.ends[1] == ZoneSide::magnetic_mirror ? 0 : 1);
    }

    /// That of a node of a layer. There is none on a magnetic mirror, where f is zero.
    std::optional<int> operator()(const unsigned int layer, const int node) const
    {
      const int number = static_cast<int>(layer) * degree + node - first;
      if (is_closed)
        return number % size;
      return number >= 0 && number < size ? std::optional(number) : std::nullopt;
    }

    int size;

  private:
    const int  degree, first;
    const bool is_closed;
  };

  /// The integrals along a layer, for the basis functions there. For one mode of a turned patch they are numbers.
  struct CourseIntegrals
  {
    /// For a layer of a swept patch.
    CourseIntegrals(const Course &course, unsigned int layer);

    /// For the functions f and g of norm 1 with f' = wavenumber g.
    explicit CourseIntegrals(double wavenumber);

    /// The number of places for functions.
    int size;

    /// For f and for g: the mass matrix, and that without the highest degree.
    std::array<std::array<TensorProduct::Matrix, 2>, 2> masses = {};

    /// Of f' f', of f' g, and the value of f f on an end that overlaps the grids.
    TensorProduct::Matrix slopes = {}, mixed = {}, on_end = {};
  };

  /// The two elements on the section of a patch. Their unknowns are numbered together, those of the vector first.
  struct SectionElements
  {
    explicit SectionElements(const Patch<3> &patch)
      : patch(patch)
      , elements{{PlanarElement(false, patch.course.degree), PlanarElement(true, patch.course.degree)}}
      , faces(overlapping_faces(*patch.section))
    {
    }

    const Patch<3>                              &patch;
    const std::array<PlanarElement, 2>           elements;
    const std::vector<std::vector<unsigned int>> faces;
  };

  /// For each block, the mean square of its unit covector times the volume, in a layer of thickness 1.
  Vector3 block_scales(const Patch<3> &patch, unsigned int base);

  /// The integrals over one cell of the section.
  class SectionIntegrals
  {
  public:
    SectionIntegrals(const SectionElements &section, unsigned int base);

    /// Its rows run through the Gauss points of the section fastest, then along the course, and then through the
    /// blocks.
    dealii::FullMatrix<double> cell_matrix(const CourseIntegrals &course, const MatrixFactors &factors) const;

  private:
    void integrate_boundary(const SectionElements &section, unsigned int base);

    const std::array<PlanarElement, 2> &elements;

    /// The places of a block, and those of all three.
    const int n_places, n_unknowns;

    const Vector3    scales;
    std::vector<int> used;

    /// Of u u, of the square of its curl along the course, of that of its curl in the section, and of u u on the
    /// boundary.
    dealii::FullMatrix<double> mass, along, across, boundary;
  };
}
