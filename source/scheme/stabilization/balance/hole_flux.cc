#include "overset/roles.h"
#include "scheme/stabilization/balance/hole_flux.h"

namespace hime::internal
{
  namespace
  {
    /// Turns stencils into the rules for their fluxes.
    template <int dim>
    class Rim
    {
    public:
      Rim(const Overset::Coupling<dim> &coupling, const Hole<dim> &hole)
        : coupling(coupling)
        , mesh(coupling.grid().mesh())
        , g(hole.grid)
        , frame{mesh.regions.domain, hole.box.center(), hole.box.radius()}
      {
        // No cell starts on an upper plane of symmetry, or beyond a plane.
        const ComponentGrid<dim> &grid   = mesh.grids[g];
        std::vector<Index<dim>>   points = hole.cells;
        for (unsigned int d = 0; d < dim; ++d)
          for (std::size_t p = 0, n = points.size(); p < n; ++p)
          {
            const int  index = points[p][d], last = grid.size[d] - 1;
            const auto add = [&](const int other) { points.emplace_back(Index<dim>(points[p]))[d] = other; };
            if (grid.is_cut[d][0] && index > 0 && index <= Tile<dim>::halo)
              add(-index);
            if (grid.is_cut[d][1] && index >= last - Tile<dim>::halo)
              add(2 * last - index);
            if (grid.is_cut[d][1] && index == last - 1)
              add(last);
          }
        for (const Index<dim> &index : points)
          if (!discretization_point<dim>(coupling, g, index))
            inside.push_back(index);
      }

      MomentRule<dim> flux(const CartesianStencil<dim> &stencil) const
      {
        const ComponentGrid<dim> &grid   = mesh.grids[g];
        double                    volume = 1;
        for (unsigned int d = 0; d < dim; ++d)
          volume *= grid.cartesian_step(d);

        std::map<int, Monomials<dim>> weights;
        for (const Index<dim> &j : inside)
          for (const auto &[step, weight] : stencil.weights)
            if (const auto i = weight != 0 && is_kept(plus(j, step))
                                 ? discretization_point<dim>(coupling, g, plus(j, step))
                                 : std::nullopt;
                i && mesh.owns(mesh.tiles[i->first]))
            {
              // The tile of i holds the value at j that the step reads, if only in its halo.
              const Tile<dim>     &tile  = mesh.tiles[i->first];
              const int            place = tile.start + i->second;
              const Monomials<dim> at_j  = frame.at(grid.position(j)),
                                   at_i  = at_j + frame.change_along(grid.position(step) - grid.position({}));
              const double factor        = grid.share_of(plus(j, step)) * volume * weight;
              weights[place] += factor * at_j;
              weights[place - (tile.offset(step) - tile.origin)] -= factor * at_i;
            }
        return MomentRule<dim>(weights);
      }

    private:
      bool is_kept(const Index<dim> &index) const
      {
        for (unsigned int d = 0; d < dim; ++d)
          if (!mesh.grids[g].is_periodic(d) && (index[d] < 0 || index[d] >= mesh.grids[g].size[d]))
            return false;
        return true;
      }

      const Overset::Coupling<dim> &coupling;
      const Mesh<dim>              &mesh;
      const unsigned int            g;
      const Frame<dim>              frame;
      std::vector<Index<dim>>       inside;
    };

    /// Away from the faces of a grid, the dissipation has the same weights in all its tiles.
    template <int dim>
    CartesianStencil<dim> dissipation_of(const Mesh<dim> &mesh, const unsigned int g,
                                         const std::vector<TileState<dim>> &states)
    {
      CartesianStencil<dim> sum;
      for (const unsigned int t : mesh.own_tiles)
        for (int line = 0; mesh.tiles[t].grid == g && line < mesh.tiles[t].size[dim - 1]; ++line)
          if (const int in_grid = mesh.tiles[t].first[dim - 1] + line;
              in_grid >= Tile<dim>::halo && in_grid < mesh.grids[g].size[dim - 1] - Tile<dim>::halo)
          {
            for (unsigned int k = 0; k < dim; ++k)
            {
              const auto &weights = k < dim - 1 ? states[t].dissipation.along[k] : states[t].dissipation.across[line];
              sum                 = sum + CartesianStencil<dim>::along(k, {weights.begin(), weights.end()});
            }
            return sum;
          }
      return sum;
    }
  }

  template <int dim>
  HoleFlux<dim>::HoleFlux(const Overset::Coupling<dim> &coupling, const Hole<dim> &hole, const Material &host,
                          const std::vector<TileState<dim>> &states, const Fields &fields)
    : material(coupling.grid().mesh().regions.materials[coupling.grid().mesh().grids[hole.grid].region])
    , first_axis(fields.first_axis)
    , n_components(fields.n_components)
  {
    using Stencil                  = CartesianStencil<dim>;
    const Mesh<dim>          &mesh = coupling.grid().mesh();
    const ComponentGrid<dim> &grid = mesh.grids[hole.grid];
    const Rim<dim>            rim(coupling, hole);

    const unsigned int order = mesh.discretization.order;
    const double       dt = fields.time_step, c2 = host.speed() * host.speed();
    const double       correction = order == 4 ? c2 * dt * dt / 12 : 0;
    const Stencil damping = dissipation_of(mesh, hole.grid, states) * (1 / dt), narrow = Stencil::laplacian(grid, 2);

    of_E        = rim.flux((Stencil::of_step(grid, order, host.speed() * dt) * c2 + damping) * host.permittivity);
    of_E_before = rim.flux(damping * -host.permittivity);

    const bool has_charge = mesh.discretization.has_charge_term(material) && first_axis == 0;
    for (unsigned int to = 0; to < n_components && host.n_polarizations() > 0; ++to)
      for (unsigned int from = 0; from < n_components; ++from)
      {
        Stencil now, rate, acceleration = from == to ? narrow * -correction : Stencil();
        if (has_charge && from < dim && to < dim)
        {
          // This part of ∇∇·, where direction k of the grid runs along axis k + 1.
          const auto mixed = [&](const unsigned int own_order)
          { return Stencil::second_derivative(grid, (from + dim - 1) % dim, (to + dim - 1) % dim, own_order); };
          rate         = from == to ? damping : Stencil();
          now          = (mixed(order) + narrow * mixed(2) * correction) * c2 + rate;
          acceleration = acceleration + mixed(2) * correction;
        }
        of_P.push_back({from, to, rim.flux(now)});
        of_P_before.push_back({from, to, rim.flux(rate * -1)});
        of_P_tt.push_back({from, to, rim.flux(acceleration)});
      }
  }

  template <int dim>
  void HoleFlux<dim>::add(const std::vector<Term> &terms, const GridFunction &P, Moments<dim> &sum) const
  {
    for (const auto &[from, to, rule] : terms)
      for (unsigned int c = from; c < P.n_components(material); c += n_components)
        sum[first_axis + to] += rule(P.in(material)[c]);
  }

  template <int dim>
  Moments<dim> HoleFlux<dim>::operator()(const Fields &fields) const
  {
    Moments<dim> sum;
    for (unsigned int c = 0; c < n_components; ++c)
      sum[first_axis + c] = of_E(fields.E.in(material)[c]) + of_E_before(fields.E_before.in(material)[c]);
    add(of_P, fields.P, sum);
    add(of_P_before, fields.P_before, sum);
    return sum;
  }

  template <int dim>
  Moments<dim> HoleFlux<dim>::of_polarization(const GridFunction &P) const
  {
    Moments<dim> sum;
    add(of_P_tt, P, sum);
    return sum;
  }

  template class HoleFlux<2>;
  template class HoleFlux<3>;
}
