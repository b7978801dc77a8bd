#include <hime/geometry/curve.h>
#include <hime/geometry/disk.h>
#include <hime/geometry/ellipsoid.h>
#include <hime/geometry/slab.h>

#include "input/subjects.h"
#include "mesh/layout/zones.h"
#include "simulation/checks/fine_grids.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    /// About as many cells as the layout puts along a radius, and across a layer.
    constexpr double cells_in_radius = 8, cells_in_layer = 5;

    template <typename Kind, int dim>
    bool is_a(const Shape<dim> &shape)
    {
      return dynamic_cast<const Kind *>(&shape) != nullptr;
    }

    /// The entry that sets how tightly a shape is curved.
    template <int dim>
    Subject entry_of_radius(const Shape<dim> &shape, const Subject &body)
    {
      if (is_a<Disk>(shape) || is_a<Sphere>(shape))
        return body / "Radius";
      if (is_a<Ellipse>(shape) || is_a<Ellipsoid>(shape))
        return body / "Semi-axes";
      return is_a<Polygon>(shape) ? body / "Corner radius" : body;
    }

    template <int dim>
    class FinestCells
    {
    public:
      /// It leaves out the bodies that a patch holds, of which the list may be empty.
      FinestCells(const Problem<dim> &problem, const std::vector<bool> &is_in_patch)
        : problem(problem)
        , finest(problem.discretization.spacing / 20)
      {
        for (std::size_t b = 0; b < problem.scene.bodies.size(); ++b)
          if (is_in_patch.empty() || !is_in_patch[b])
            look_at(problem.scene.bodies[b]);
        if (!problem.scene.bodies.empty())
          look_at(problem.scene.domain.material);
      }

      std::optional<Fault> fault;

    private:
      void look_at(const Body<dim> &body)
      {
        const Subject subject = Subjects::body(body.name);
        if (const auto *slab = dynamic_cast<const Slab<dim> *>(body.shape.get()))
          note(subject, "a thickness", slab->to - slab->from, cells_in_layer);
        look_at(*body.shape, entry_of_radius(*body.shape, subject));
        for (const auto &hole : body.holes)
          look_at(*hole, subject / "Holes");

        look_at(body.material);
        for (const Coating &coating : body.coatings)
        {
          note(Subjects::coatings(body.name), "a thickness", coating.thickness, cells_in_layer);
          look_at(coating.material);
        }
      }

      void look_at(const Shape<dim> &shape, const Subject &subject)
      {
        if (const auto *closed = dynamic_cast<const ClosedShape<dim> *>(&shape))
          note(subject, "a radius", std::min(closed->smallest_radius(), closed->smallest_outer_radius()),
               cells_in_radius);
      }

      void look_at(const MaterialId material)
      {
        const Discretization::Medium medium = problem.discretization.medium(material);
        if (const double cell = std::min(medium.normal_spacing, medium.surface_spacing); cell < finest)
          note(cell, Subjects::materials / problem.material_names[material], "the thin skin of this metal",
               " If light hardly enters it, as in the far infrared, give its bodies Material = conductor.");
      }

      void note(const Subject &subject, const char *what, const double size, const double n_cells)
      {
        if (size > 0 && size / n_cells < finest)
          note(size / n_cells, subject, concatenate(what, " of ", std::setprecision(3), size), "");
      }

      void note(const double cell, const Subject &subject, const std::string &cause, const char *advice)
      {
        finest = cell;
        fault.emplace(subject, cause, " needs cells of about ", std::setprecision(2), cell,
                      ", far below the Grid spacing of ", std::setprecision(6), problem.discretization.spacing, ".",
                      advice);
      }

      const Problem<dim> &problem;
      double              finest;
    };
  }

  template <int dim>
  std::optional<Fault> cause_of_fine_grids(const Problem<dim> &problem)
  {
    // In 2D a patch takes any feature that would need such cells. In 3D it may have no mesh for some.
    if ((dim == 2 && problem.provenance.rules.has_patches()) || !FinestCells<dim>(problem, {}).fault)
      return std::nullopt;
    return FinestCells<dim>(problem, divide(problem.scene, problem.discretization).patching.holds_body).fault;
  }

  template std::optional<Fault> cause_of_fine_grids(const Problem<2> &);
  template std::optional<Fault> cause_of_fine_grids(const Problem<3> &);
}
