#pragma once

#include <hime/geometry/shape.h>

#include <deal.II/base/types.h>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace hime
{
  /// A MeshRegion consists of those cells of a user's mesh that have one material id. It always gets a patch, whose
  /// cells are made by cutting the user's, so a mesh that is fine somewhere stays so. Its body can have no coatings.
  class MeshRegion : public ClosedShape<2>
  {
  public:
    /// The cells may be quadrilaterals or triangles, and their edges follow the manifolds. Each process must know all
    /// of them. The triangulation is not needed afterwards.
    MeshRegion(const dealii::Triangulation<2, 2> &triangulation, dealii::types::material_id material_id);

    static void declare_parameters(Section &section);
    explicit MeshRegion(const Section &section);

    double distance(const Point<2> &point) const override { return lines->project(point).second; }
    double smallest_radius() const override { return 0; }
    double smallest_outer_radius() const override { return 0; }

    std::vector<std::shared_ptr<const SurfacePatch<2>>> patches() const override { return {lines}; }

  private:
    std::shared_ptr<const SurfacePatch<2>> lines;
  };
}
