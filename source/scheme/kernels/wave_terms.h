#pragma once

#include "scheme/kernels/charge_term.h"
#include "scheme/kernels/differences.h"
#include "scheme/tile_state.h"

#include <algorithm>

namespace hime::internal
{
  /// The spatial terms of the scheme on one tile. The fourth-order correction c²Δ(E_tt) is two second-order sweeps:
  /// predict() gives W, and F_tt() takes its Laplacian.
  template <typename Laplacian, int scheme_order, int dim>
  class WaveTerms
  {
  public:
    using Number               = typename Laplacian::Number;
    using Charge               = ChargeTerm<Number, dim>;
    static constexpr int order = scheme_order, lanes = width<Number>;

    WaveTerms(const TileState<dim> &tile, const Workspace &work)
      : tile(tile)
      , laplacian(tile.geometry, tile.medium.speed_squared())
      , medium(tile.medium)
      , fields(tile.fields)
      , work(work)
      , lag(tile.step.is_start ? 0 : tile.step.size)
      , ahead(distance_to_fetch(tile.geometry))
    {
    }

    /// Narrows the components of E to `count`, from `first` on.
    void select(const unsigned int first, const unsigned int count)
    {
      fields.E.data        = fields.E[first];
      fields.E_before.data = fields.E_before[first];
      fields.n_components  = count;
      is_first             = first == 0;
    }

    /// Fills V. Returns the sum of the squares of E, which is at hand here and shows a blow-up.
    HIME_INLINE Number difference(const Span span) const
    {
      const Number now = lag > 0 ? 1 / lag : 0, before = lag > 0 ? -1 / lag : 1;
      Number       squares = 0.;
      for (unsigned int c = 0; c < fields.n_components; ++c)
        for (int i = span.begin; i < span.begin + span.count; i += lanes)
        {
          for (const Components &array : {fields.E, fields.E_before, work.V})
            fetch_ahead(array[c] + i, ahead);
          const auto E = load<Number>(fields.E[c] + i);
          store_at(work.V[c] + i, now * E + before * load<Number>(fields.E_before[c] + i));
          squares += E * E;
        }
      if (medium.has_charge_term)
        Charge::gather(tile, work, span);
      return squares;
    }

    /// Fills W. It may spoil that at the points from `first` up to the span.
    HIME_INLINE void predict(const Span span, const int first) const
    {
      for (int i = first; i < span.begin + span.count && is_first; i += 2 * lanes)
        laplacian.fetch_metrics(i + ahead);
      for (unsigned int c = 0; c < fields.n_components; ++c)
        for (int i = first; i < span.begin + span.count; i += lanes)
        {
          fetch_ahead(work.W[c] + i, ahead);
          store_at(work.W[c] + i, laplacian.template apply<2>(fields.E[c], i));
        }
      add_forces(span, &PointForce::F, work.W.from(span.begin));
      if (medium.has_charge_term)
        Charge::predict(tile, work, span, first);
      else if (!medium.is_plain)
        medium.response->accelerate(fields.part(span.begin, span.count), work.W.from(span.begin));
    }

    HIME_INLINE Number F(const unsigned int c, const int i) const
    {
      return laplacian.template apply<order>(fields.E[c], i);
    }
    HIME_INLINE Number F_tt(const unsigned int c, const int i) const
    {
      return laplacian.template apply<2>(work.W[c], i);
    }

    /// Fills the drive for a span, with `extra(c, i)` added to F.
    template <bool with_derivatives, typename Extra>
    HIME_INLINE void drive(const Span span, const Extra &extra) const
    {
      for (unsigned int c = 0; c < fields.n_components; ++c)
        for (int j = 0, i = span.begin; j < span.count; j += lanes, i += lanes)
        {
          store_at(work.drive.F[c] + j, F(c, i) + extra(c, i));
          if constexpr (with_derivatives)
          {
            const Number second = F_tt(c, i);
            store_at(work.drive.F_tt[c] + j, second);
            if (!medium.is_plain)
              store_at(work.drive.F_t[c] + j, laplacian.template apply<2>(work.V[c], i) + lag / 2 * second);
          }
        }
      add_forces(span, &PointForce::F, work.drive.F);
      if constexpr (with_derivatives)
      {
        add_forces(span, &PointForce::F_t, work.drive.F_t);
        add_forces(span, &PointForce::F_tt, work.drive.F_tt);
      }
      if (medium.has_charge_term)
        Charge::drive(tile, work, span, with_derivatives);
    }

    /// To arrays that start with the span.
    HIME_INLINE void add_forces(const Span span, std::array<double, 3> PointForce::*const member,
                                const Components &sums) const
    {
      if (tile.forces == nullptr)
        return;
      auto force = std::partition_point(tile.forces->begin(), tile.forces->end(),
                                        [&](const PointForce &each) { return each.offset < span.begin; });
      for (; force != tile.forces->end() && force->offset < span.begin + span.count; ++force)
        for (unsigned int c = 0; c < fields.n_components; ++c)
          sums[c][force->offset - span.begin] += ((*force).*member)[c];
    }

    /// What the dissipation acts on. If that were E alone, it would feed the longitudinal oscillations of P.
    HIME_INLINE const double *damped(const unsigned int c) const
    {
      return (medium.has_charge_term && c < dim ? work.U_t : work.V)[c];
    }

    const TileState<dim> &tile;
    const Laplacian       laplacian;
    const TileMedium      medium;
    Row                   fields;
    const Workspace       work;
    const double          lag;
    const std::ptrdiff_t  ahead;

    /// Whether it has the first component, after which the metrics are in the cache.
    bool is_first = true;
  };

  /// Calls `function` with the terms for a tile's kind of grid and order.
  template <typename Number, int dim, typename Function>
  void with_wave_terms(const TileState<dim> &tile, const Workspace &work, const Function &function)
  {
    using Cartesian   = CartesianLaplacian<Number, dim>;
    using Curvilinear = CurvilinearLaplacian<Number, dim>;
    if (tile.geometry.is_cartesian() && tile.step.order == 2)
      function(WaveTerms<Cartesian, 2, dim>(tile, work));
    else if (tile.geometry.is_cartesian())
      function(WaveTerms<Cartesian, 4, dim>(tile, work));
    else if (tile.step.order == 2)
      function(WaveTerms<Curvilinear, 2, dim>(tile, work));
    else
      function(WaveTerms<Curvilinear, 4, dim>(tile, work));
  }
}
