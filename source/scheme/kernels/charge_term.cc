#include "scheme/kernels/charge_term.h"
#include "scheme/kernels/grad_div.h"

namespace hime::internal
{
  namespace
  {
    /// Calls `function(grad_div, i)` for the points of a span, as many at a time as there are lanes.
    template <typename Number, int dim, typename Function>
    HIME_INLINE void along(const TileState<dim> &tile, const Span span, const Function &function)
    {
      const auto loop = [&](const auto grad_div) __attribute__((always_inline))
      {
        for (int i = span.begin; i < span.begin + span.count; i += width<Number>)
          function(grad_div, i);
      };
      if (tile.geometry.is_cartesian())
        loop(CartesianGradDiv<Number, dim>(tile.geometry, span));
      else if (tile.geometry.is_stretched())
        loop(StretchedGradDiv<Number, dim>(tile.geometry));
      else
        loop(CurvilinearGradDiv<Number, dim>(tile.geometry, span));
    }

    template <int dim>
    HIME_INLINE void fetch_vector(const Components &array, const unsigned int first, const std::ptrdiff_t i)
    {
      for (int c = 0; c < dim; ++c)
        fetch_ahead(array[first + c], i);
    }

    template <typename Vector>
    HIME_INLINE void add_to(const Components &array, const int i, const Vector &term)
    {
      (Vector::load(array, i) + term).store(array, i, max_simd_width);
    }
  }

  template <typename Number, int dim>
  __attribute__((flatten)) void ChargeTerm<Number, dim>::gather(const TileState<dim> &tile, const Workspace &work,
                                                                const Span span)
  {
    using Vector              = SimdVector<Number, dim>;
    const Row          fields = tile.fields;
    const Components   V = work.V, U_t = work.U_t, flux = work.flux, flux_t = work.flux_t;
    const unsigned int n_polarizations = tile.medium.n_polarizations;

    const std::ptrdiff_t ahead = distance_to_fetch(tile.geometry);

    // At the start the earlier level holds the rate itself.
    const double scale = 1 / tile.medium.permittivity;
    const double now = tile.step.is_start ? 0 : scale / tile.step.size, before = tile.step.is_start ? scale : -now;

    along<Number>(tile, span,
                  [=](const auto &grad_div, const int i)
                  {
                    Vector P = Vector::zero(), P_before = Vector::zero();
                    for (unsigned int m = 0; m < n_polarizations; ++m)
                    {
                      P += Vector::load(fields.P, i, m * fields.n_components);
                      P_before += Vector::load(fields.P_before, i, m * fields.n_components);
                      fetch_vector<dim>(fields.P, m * fields.n_components, i + ahead);
                      fetch_vector<dim>(fields.P_before, m * fields.n_components, i + ahead);
                    }
                    for (const Components &result : {U_t, flux, flux_t})
                      fetch_vector<dim>(result, 0, i + ahead);
                    const Vector Q_t = Number(now) * P + Number(before) * P_before;
                    (Vector::load(V, i) + Q_t).store(U_t, i, max_simd_width);
                    grad_div.flux(Number(scale) * P, i).store(flux, i, max_simd_width);
                    grad_div.flux(Q_t, i).store(flux_t, i, max_simd_width);
                  });
  }

  template <typename Number, int dim>
  __attribute__((flatten)) void ChargeTerm<Number, dim>::gather_flux(const TileState<dim> &tile, const Workspace &work,
                                                                     const Span span)
  {
    using Vector = SimdVector<Number, dim>;

    const Row            fields          = tile.fields;
    const Components     flux            = work.flux;
    const unsigned int   n_polarizations = tile.medium.n_polarizations;
    const Number         scale           = 1 / tile.medium.permittivity;
    const std::ptrdiff_t ahead           = distance_to_fetch(tile.geometry);
    along<Number>(tile, span,
                  [=](const auto &grad_div, const int i)
                  {
                    Vector P = Vector::zero();
                    for (unsigned int m = 0; m < n_polarizations; ++m)
                    {
                      P += Vector::load(fields.P, i, m * fields.n_components);
                      fetch_vector<dim>(fields.P, m * fields.n_components, i + ahead);
                    }
                    grad_div.flux(scale * P, i).store(flux, i, max_simd_width);
                  });
  }

  template <typename Number, int dim>
  __attribute__((flatten)) void ChargeTerm<Number, dim>::predict(const TileState<dim> &tile, const Workspace &work,
                                                                 const Span span, const int first)
  {
    using Vector                         = SimdVector<Number, dim>;
    const Components                   W = work.W, flux = work.flux, flux_tt = work.flux_tt;
    const FluxDifferences<Number, dim> differences(tile.geometry);
    const Number                       speed_squared = tile.medium.speed_squared();

    const std::ptrdiff_t ahead = distance_to_fetch(tile.geometry);

    // F waits in the place of the result, since Q_tt is what it exceeds E_tt by.
    along<Number>(tile, span.from(first),
                  [=](const auto &grad_div, const int i)
                  {
                    const Vector F =
                      Vector::load(W, i) + speed_squared * grad_div.apply(differences.template find<2>(flux, i), i);
                    fetch_vector<dim>(flux_tt, 0, i + ahead);
                    F.store(W, i, max_simd_width);
                    F.store(flux_tt, i, max_simd_width);
                  });
    tile.medium.response->accelerate(tile.fields.part(span.begin, span.count), W.from(span.begin));
    along<Number>(tile, span.from(first),
                  [=](const auto &grad_div, const int i) {
                    grad_div.flux(Vector::load(flux_tt, i) - Vector::load(W, i), i).store(flux_tt, i, max_simd_width);
                  });
  }

  template <typename Number, int dim>
  __attribute__((flatten)) void ChargeTerm<Number, dim>::drive(const TileState<dim> &tile, const Workspace &work,
                                                               const Span span, const bool with_derivatives)
  {
    const Components                   flux = work.flux, flux_t = work.flux_t, flux_tt = work.flux_tt;
    const Drive                        sum = work.drive;
    const FluxDifferences<Number, dim> differences(tile.geometry);
    const Number speed_squared = tile.medium.speed_squared(), half_lag = tile.step.is_start ? 0 : tile.step.size / 2;

    if (tile.step.order == 2)
      along<Number>(
        tile, span,
        [=](const auto &grad_div, const int i)
        { add_to(sum.F, i - span.begin, speed_squared * grad_div.apply(differences.template find<2>(flux, i), i)); });
    else
    {

      const Components rows = work.across.from(max_simd_width - span.begin);
      for (int i = aligned<Number>(span.begin - 2); i < span.begin + span.count + 2; i += width<Number>)
        differences.template across<4>(flux, i).store(rows, i, max_simd_width);
      along<Number>(tile, span,
                    [=](const auto &grad_div, const int i) {
                      add_to(sum.F, i - span.begin,
                             speed_squared * grad_div.apply(differences.template find<4>(flux, rows, i), i));
                    });
    }

    if (with_derivatives)
      along<Number>(tile, span,
                    [=](const auto &grad_div, const int i)
                    {
                      const auto second = speed_squared * grad_div.apply(differences.template find<2>(flux_tt, i), i);
                      add_to(sum.F_tt, i - span.begin, second);
                      add_to(sum.F_t, i - span.begin,
                             speed_squared * grad_div.apply(differences.template find<2>(flux_t, i), i) +
                               half_lag * second);
                    });
  }

  template <typename Number, int dim>
  void ChargeTerm<Number, dim>::find_divergences(const TileState<dim> &tile, const Workspace &work, const Span span,
                                                 const bool with_derivatives)
  {
    const FluxDifferences<Number, dim> differences(tile.geometry);
    const Number                       speed_squared = tile.medium.speed_squared();
    along<Number>(tile, span,
                  [&](const auto &grad_div, const int i)
                  {
                    store_at(work.divergences[0] + i - span.begin,
                             speed_squared * (tile.step.order == 2
                                                ? grad_div.divergence(differences.template find<2>(work.flux, i), i)
                                                : grad_div.divergence(differences.template find<4>(work.flux, i), i)));
                    if (with_derivatives)
                      store_at(work.divergences[1] + i - span.begin,
                               speed_squared * grad_div.divergence(differences.template find<2>(work.flux_tt, i), i));
                  });
  }

  template struct ChargeTerm<NumberFor<InstructionSet::HIME_INSTRUCTION_SET>, 2>;
  template struct ChargeTerm<NumberFor<InstructionSet::HIME_INSTRUCTION_SET>, 3>;
}
