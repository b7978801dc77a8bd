#pragma once

#include <hime/mesh/grid_function.h>

namespace hime
{
  namespace internal
  {
    template <int dim>
    class Roles;
    template <int dim>
    class Donors;
    template <int dim>
    class Interpolation;
    enum class Receivers;
  }

  namespace Overset
  {
    /// A Coupling joins the component grids of each region: it cuts holes, and interpolates at their edges. It serves
    /// any equation whose stencils reach `order / 2 + 1` points. Copies share their data.
    template <int dim>
    class Coupling
    {
    public:
      explicit Coupling(const CompositeGrid<dim> &grid);

      /// Fills the halos of the tiles and the fringes of the grids, from the values at the discretization points.
      void synchronize(GridFunction &function) const;

      const CompositeGrid<dim> &grid() const { return composite_grid; }

      /// Returns the number of points at which an equation is discretized, on all processes.
      std::size_t n_points() const { return point_count; }

      // These serve hime's own modules.
      const internal::Roles<dim>         &roles() const { return *point_roles; }
      const internal::Donors<dim>        &donors() const { return *donor_search; }
      const internal::Interpolation<dim> &interpolation(const internal::Receivers receivers) const
      {
        return *operators[static_cast<int>(receivers)];
      }

    private:
      CompositeGrid<dim>                                                 composite_grid;
      std::shared_ptr<const internal::Roles<dim>>                        point_roles;
      std::shared_ptr<const internal::Donors<dim>>                       donor_search;
      std::array<std::shared_ptr<const internal::Interpolation<dim>>, 3> operators;
      std::size_t                                                        point_count = 0;
    };
  }
}
