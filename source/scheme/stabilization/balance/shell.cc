#include "base/lagrange.h"
#include "scheme/cartesian_stencil.h"
#include "scheme/stabilization/balance/shell.h"

#include <deal.II/base/quadrature_lib.h>

namespace hime::internal
{
  namespace
  {
    /// A normal line of a collar, from a point of the surface upwards.
    template <int dim>
    struct NormalLine
    {
      unsigned int grid;
      Index<dim>   foot;
      double       area;

      Index<dim> at(const int line) const
      {
        Index<dim> index = foot;
        index[dim - 1]   = line;
        return index;
      }
    };

    /// The derivatives of the position with respect to the indices, as columns.
    template <int dim>
    Tensor<2, dim> jacobian(const ComponentGrid<dim> &grid, const Index<dim> &index)
    {
      constexpr double step = 1e-3;
      Point<dim>       place;
      std::copy(index.begin(), index.end(), &place[0]);
      Tensor<2, dim> rows;
      for (unsigned int k = 0; k < dim; ++k)
      {
        Tensor<1, dim> shift;
        shift[k] = step;
        rows[k]  = (grid.map->position(place + shift) - grid.map->position(place - shift)) / (2 * step);
      }
      return transpose(rows);
    }

    /// The line at which the shell ends. A centred difference there reads discretization points alone.
    template <int dim>
    int top_line(const Overset::Coupling<dim> &coupling, const Surface<dim> &surface,
                 const std::vector<NormalLine<dim>> &rays, const double hole_spacing)
    {
      // The error above a distance r from the centre falls as 1/r⁶. What is left must be so small that the slow balance
      // of the hole, whose pace its spacing sets, can take it.
      const Mesh<dim> &mesh   = coupling.grid().mesh();
      const double     height = 2.4 * std::cbrt(surface.radius() * surface.radius() * hole_spacing) - surface.radius();
      const int        reach  = static_cast<int>(mesh.discretization.order) / 2;

      int top = std::numeric_limits<int>::max();
      for (const NormalLine<dim> &ray : rays)
      {
        const ComponentGrid<dim> &grid = mesh.grids[ray.grid];
        const int                 last = grid.size[dim - 1] - 1;
        top = std::min({top, static_cast<int>(std::ceil(height / grid.spacing_across(dim - 1))),
                        grid.has_face(1) ? last / 2 : last - reach});
        for (int line = 1; line <= top + reach; ++line)
          if (!discretization_point<dim>(coupling, ray.grid, ray.at(line)))
            top = line - 1 - reach;
      }
      return std::max(reach, top);
    }

    /// For the integral from line 0 to line `top`, by the polynomials through `order + 1` lines.
    std::vector<double> weights_of_lines(const int top, const int order)
    {
      const dealii::QGauss<1> gauss(3);
      std::vector<double>     weights(top + order / 2 + 1);
      for (int cell = 0; cell < top; ++cell)
        for (int i = 0, first = std::max(0, cell + 1 - order / 2); i <= order; ++i)
          for (unsigned int q = 0; q < gauss.size(); ++q)
            weights[first + i] += gauss.weight(q) * lagrange_weight(i, order + 1, cell - first + gauss.point(q)[0]);
      return weights;
    }
  }

  template <int dim>
  Shell<dim>::Shell(const Overset::Coupling<dim> &coupling, const Material &host, const SurfaceNodes<dim> &surface,
                    const Frame<dim> &frame, const double hole_spacing)
    : axes(surface.axes)
  {
    // A ray may run through the tiles of several processes, so each gets all of them.
    const Mesh<dim>                 &mesh = coupling.grid().mesh();
    Processes::Mail<NormalLine<dim>> mail;
    for (const auto &[t, offset, area] : surface.weights)
      if (const Index<dim> foot = mesh.tiles[t].grid_index(offset); foot[dim - 1] == 0)
        for (unsigned int rank = 0; rank < mesh.processes.count; ++rank)
          mail[rank].push_back({mesh.tiles[t].grid, foot, area});
    std::vector<NormalLine<dim>> rays;
    for (const auto &[rank, more] : mesh.processes.exchange(std::move(mail)))
      rays.insert(rays.end(), more.begin(), more.end());

    const MaterialId          material = mesh.regions.materials[surface.surface.outside];
    const int                 order = static_cast<int>(mesh.discretization.order), reach = order / 2;
    const int                 top        = top_line(coupling, surface.surface, rays, hole_spacing);
    const std::vector<double> heights    = weights_of_lines(top, order);
    const std::vector<double> slopes     = CartesianStencil<dim>::first_difference(order);
    const bool                has_charge = mesh.discretization.has_charge_term(material);

    std::map<int, Monomials<dim>>                  in_volume, for_E;
    std::array<std::map<int, Monomials<dim>>, dim> for_P;
    for (const NormalLine<dim> &ray : rays)
    {
      const ComponentGrid<dim> &grid = mesh.grids[ray.grid];
      const double spacing = grid.spacing_across(dim - 1), at_foot = determinant(jacobian<dim>(grid, ray.foot));
      const double area_at_top = ray.area * determinant(jacobian<dim>(grid, ray.at(top))) / at_foot;
      for (int line = 0; line <= top + reach; ++line)
      {
        const Tile<dim> &tile = mesh.tiles[mesh.tile_at(ray.grid, ray.at(line)).value()];
        if (!mesh.owns(tile))
          continue;
        const Tensor<2, dim> steps = jacobian<dim>(grid, ray.at(line));
        const double         area  = ray.area * determinant(steps) / at_foot;
        const int            place = tile.start + tile.offset_in_grid(ray.at(line));
        in_volume[place][0] += area * spacing * heights[line];
        if (std::abs(line - top) <= reach)
          for_E[place][0] += area_at_top * slopes[line - top + reach] / (host.permeability * spacing);
        if (line != top)
          continue;

        const Tensor<2, dim> gradients = invert(steps);
        for (int j = -reach; j <= reach; ++j)
        {
          const double weight = area * slopes[j + reach] / host.permeability;

          for (unsigned int k = 0; k < dim && has_charge; ++k)
            for (unsigned int from = 0; from < dim; ++from)
              for (unsigned int to = 0; to < dim; ++to)
                for_P[from][place + j * tile.strides[k]][1 + to] +=
                  weight / host.permittivity * gradients[k][from] * gradients[dim - 1][to] * spacing;
        }
      }
    }
    volume = std::make_shared<const RegionMoments<dim>>(
      RegionMoments<dim>{material, host.permittivity, 0, frame, MomentRule<dim>(in_volume)});
    of_E = MomentRule<dim>(for_E);
    for (unsigned int from = 0; from < dim; ++from)
      of_P[from] = MomentRule<dim>(for_P[from]);
  }

  template <int dim>
  Vector3 Shell<dim>::force_of_field(const GridFunction &E) const
  {
    Vector3 sum;
    for (unsigned int axis = 0; axis < dim; ++axis)
      sum[axis] = of_E(E.in(volume->material)[axis])[0];
    return sum;
  }

  template <int dim>
  Vector3 Shell<dim>::force_of_charge(const GridFunction &P, const unsigned int n_components) const
  {
    Vector3 sum;
    for (unsigned int from = 0; from < dim; ++from)
      for (unsigned int c = from; c < P.n_components(volume->material); c += n_components)
      {
        const Monomials<dim> parts = of_P[from](P.in(volume->material)[c]);
        for (unsigned int to = 0; to < dim; ++to)
          sum[to] += parts[1 + to];
      }
    return sum;
  }

  template class Shell<2>;
  template class Shell<3>;
}
