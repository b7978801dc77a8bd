#include "scheme/kernels/wave_terms.h"
#include "scheme/sweep.h"

namespace hime::internal
{
  namespace
  {
    template <typename Terms, int dim>
    HIME_INLINE void update(const Terms &terms, const TileState<dim> &tile, const unsigned int first, const Run run)
    {
      using Number        = typename Terms::Number;
      constexpr int reach = Terms::order / 2 + 1, middle = 3;

      const auto along  = tile.dissipation.along;
      const auto across = tile.dissipation.across[run.line];
      const auto force  = tile.uniform_force;
      double     own    = across[middle];
      for (int k = 0; k < dim - 1; ++k)
        own += along[k][middle];

      const auto dissipation = [&](const unsigned int c, const int i) __attribute__((always_inline))
      {
        // What the next line's differences will read; otherwise the sweep would wait for memory there.
        const std::ptrdiff_t ahead = i + (reach + 1) * terms.laplacian.stride(dim - 1);
        __builtin_prefetch(terms.fields.E[c] + ahead, 0, 2);
        __builtin_prefetch(terms.fields.E_before[c] + ahead, 0, 2);

        const double *V   = terms.damped(c) + i;
        Number        sum = own * load<Number>(V), normal = force[first + c];
        for (int j = 1; j <= reach; ++j)
        {
          for (int k = 0; k < dim - 1; ++k)
          {
            const std::ptrdiff_t s = j * terms.laplacian.stride(k);
            sum += along[k][middle + j] * (load<Number>(V + s) + load<Number>(V - s));
          }
          const std::ptrdiff_t s = j * terms.laplacian.stride(dim - 1);
          normal += across[middle + j] * load<Number>(V + s) + across[middle - j] * load<Number>(V - s);
        }
        return sum + normal;
      };

      if (!terms.medium.is_plain)
      {
        terms.template drive<Terms::order == 4>(run, dissipation);
        terms.medium.response->advance(terms.fields.part(run.begin, run.count), terms.work.drive);
        return;
      }

      const double dt  = terms.lag;
      const int    end = run.begin + run.count;
      for (unsigned int c = 0; c < terms.fields.n_components; ++c)
        for (int i = run.begin; i < end; i += Terms::lanes)
        {
          Number second_difference = terms.F(c, i) + dissipation(c, i);
          if constexpr (Terms::order == 4)
            second_difference += dt * dt / 12 * terms.F_tt(c, i);
          const Number slope = load<Number>(terms.work.V[c] + i) + dt * second_difference;
          store_at(terms.fields.E_before[c] + i, load<Number>(terms.fields.E[c] + i) + dt * slope, end - i);
        }
    }

    /// V and W are made just ahead of the update, so that they are still in the cache when it reads them. That is also
    /// before it overwrites the values that they come from.
    template <typename Terms, int dim>
    __attribute__((noinline)) double sweep_with(const Terms &given, const TileState<dim> &tile,
                                                const unsigned int first)
    {
      using Number = typename Terms::Number;

      // A copy, which the compiler knows that no store can change.
      const Terms     terms   = given;
      const TileRuns &runs    = *tile.runs;
      auto            reached = runs.reached.begin(), near = runs.near.begin();
      const int       line   = tile.geometry.strides[dim - 1];
      const int       corner = line + (dim == 3 ? tile.geometry.strides[1] : 0) + 1;

      Number squares = 0.;
      for (const Run &run : runs.updated)
      {
        const int end = run.begin + run.count;
        for (; reached != runs.reached.end() && reached->begin < end + (Terms::order / 2 + 1) * line; ++reached)
          squares += terms.difference(*reached);
        if constexpr (Terms::order == 4)
          for (; near != runs.near.end() && near->begin < end + corner; ++near)
            terms.predict(*near);
        update(terms, tile, first, run);
      }
      return sum_of_lanes(squares);
    }
  }

  template <InstructionSet set, int dim>
  double sweep(const TileState<dim> &tile, const Workspace &work)
  {
    // In a plain dielectric the components do not meet, and one at a time needs a third of the cache.
    const unsigned int n_at_once = tile.medium.is_plain ? 1 : tile.fields.n_components;

    double squares = 0;
    for (unsigned int first = 0; first < tile.fields.n_components; first += n_at_once)
      with_wave_terms<NumberFor<set>>(tile, work,
                                      [&](auto terms)
                                      {
                                        terms.select(first, n_at_once);
                                        squares += sweep_with(terms, tile, first);
                                      });
    return squares;
  }

  template double sweep<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<2> &, const Workspace &);
  template double sweep<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<3> &, const Workspace &);
}
