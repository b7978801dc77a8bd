#include "base/simd/simd_vector.h"
#include "scheme/interface/interface_piece.h"
#include "scheme/kernels/wave_terms.h"

namespace hime::internal
{
  namespace
  {
    /// One side of an interface piece. Its vectors have all three components, with zeros for those not stored.
    template <typename Number, int dim>
    class Face
    {
    public:
      using Vector = SimdVector<Number, 3>;

      Face(const InterfacePiece<dim> &piece, const std::array<const TileState<dim> *, 2> &tiles, const int side)
        : piece(piece)
        , side(*piece.sides[side])
        , tile(*tiles[side])
        , medium(tile.medium)
      {
      }

      HIME_INLINE Vector normal(const int point) const
      {
        return Vector::from([&](const int i)
                            { return i < dim ? load<Number>(&piece.normals[i * piece.length + point]) : 0.; });
      }

      /// The vector whose stored component `c` is `function(c)`.
      template <typename Function>
      HIME_INLINE Vector gather(const Function &function) const
      {
        return Vector::from(
          [&](const unsigned int axis) {
            return axis - tile.first_axis < tile.fields.n_components ? function(axis - tile.first_axis) : Number(0.);
          });
      }

      HIME_INLINE Vector vector(const Components &source, const int i, const unsigned int first = 0) const
      {
        return gather([&](const unsigned int c) { return load<Number>(source[first + c] + i); });
      }

      HIME_INLINE Vector E(const int point) const { return vector(tile.fields.E, side.face + point); }

      HIME_INLINE Vector D(const int point) const
      {
        Vector sum = medium.permittivity * E(point);
        for (unsigned int m = 0; m < medium.n_polarizations; ++m)
          sum += vector(tile.fields.P, side.face + point, m * tile.fields.n_components);
        return sum;
      }

      /// Adds to E on the face (line 0) or on a ghost line.
      HIME_INLINE void correct(const int line, const int point, const int count, const Vector &change) const
      {
        const int i = side.face + line * side.outward + point;
        for (unsigned int axis = 0; axis < 3; ++axis)
          if (const unsigned int c = axis - tile.first_axis; c < tile.fields.n_components)
            store_at(tile.fields.E[c] + i, load<Number>(tile.fields.E[c] + i) + change[axis], count);
      }

      /// c² (∇·U) n - n × (∇ × U) / μ
      template <int order>
      HIME_INLINE Vector traction(const Components &U, const int point, const Vector &n) const
      {
        std::array<Vector, dim> gradient;
        gradient.fill(Vector::zero());
        for (int k = 0; k < dim; ++k)
        {
          const Vector derivative =
            gather([&](const unsigned int c)
                   { return first_derivative<order, Number>(U[c] + side.face + point, tile.geometry.strides[k]); });
          for (int i = 0; i < dim; ++i)
            gradient[i] += load<Number>(&side.gradients[(k * dim + i) * piece.length + point]) * derivative;
        }

        Number divergence = 0.;
        Vector twist      = Vector::zero();
        for (int i = 0; i < dim; ++i)
        {
          divergence += gradient[i][i];
          twist += n[i] * gradient[i];
          twist[i] -= dot(n, gradient[i]);
        }
        return medium.speed_squared() * divergence * n + 1 / medium.permeability * twist;
      }

      /// The normal part of D_tt = εF, and the tangential part of E_tt; or the same two derivatives higher.
      HIME_INLINE Vector acceleration(const Vector &F, const Vector &E_tt, const Vector &n) const
      {
        return E_tt + dot(n, medium.permittivity * F - E_tt) * n;
      }

      const InterfacePiece<dim>                &piece;
      const typename InterfacePiece<dim>::Side &side;
      const TileState<dim>                     &tile;
      const TileMedium                          medium;
    };

    /// Evaluates the quantities that must be continuous on one side, and takes those of the side before from them.
    template <int n_conditions, typename Terms, typename Number, int dim>
    void evaluate(const Terms terms, const Face<Number, dim> &face, const bool is_first)
    {
      using Vector          = SimdVector<Number, 3>;
      const Workspace &work = terms.work;

      const bool has_charge = terms.medium.has_charge_term;
      if (has_charge)
        for (const Span &span : face.side.reached)
        {
          if (n_conditions == 4 && std::abs(span.line - face.side.line) <= 1)
            terms.difference(span.from(aligned<Number>(span.begin)));
          else
            Terms::Charge::gather_flux(face.tile, work, span.from(aligned<Number>(span.begin)));
        }
      else if (n_conditions == 4 && !terms.medium.is_plain)
        for (const Span &span : face.side.near)
          terms.difference(span.from(aligned<Number>(span.begin)));
      if constexpr (n_conditions == 4)
        for (const Span &span : face.side.near)
          terms.predict(span, span.begin);

      for (const Span &span : face.piece.spans)
      {
        const Span in_tile = {face.side.face + span.begin, span.count, face.side.line};
        const Row  row     = terms.fields.part(in_tile.begin, span.count);
        terms.template drive<n_conditions == 4>(in_tile, [](auto...) { return 0.; });
        if (has_charge)
          Terms::Charge::find_divergences(face.tile, work, in_tile, n_conditions == 4);

        Components E_tt = work.drive.F, E_tttt = work.drive.F_tt;
        if (!terms.medium.is_plain)
        {
          E_tt   = work.E_tt;
          E_tttt = work.E_tttt;
          if constexpr (n_conditions == 4)
            terms.medium.response->differentiate(row, work.drive, E_tt, E_tttt);
          else
          {
            for (unsigned int c = 0; c < row.n_components; ++c)
              std::copy_n(work.drive.F[c], span.count, E_tt[c]);
            terms.medium.response->accelerate(row, E_tt);
          }
        }

        for (int j = 0, point = span.begin; j < span.count; j += Terms::lanes, point += Terms::lanes)
        {
          const auto record = [&](const unsigned int condition, const Vector &value)
          {
            (is_first ? value : value - Vector::load(work.jumps, point, 3 * condition))
              .store(work.jumps, point, span.count - j, 3 * condition);
          };
          const Vector n      = face.normal(point);
          const auto   charge = [&](const unsigned int k)
          { return (has_charge ? load<Number>(work.divergences[k] + j) : Number(0.)) * n; };
          record(0, face.template traction<Terms::order>(terms.fields.E, point, n) + charge(0));
          record(1, face.acceleration(face.vector(work.drive.F, j), face.vector(E_tt, j), n));
          if constexpr (n_conditions == 4)
          {
            record(2, face.template traction<2>(work.W, point, n) + charge(1));
            record(3, face.acceleration(face.vector(work.drive.F_tt, j), face.vector(E_tttt, j), n));
          }
        }
      }
    }

    template <typename Number, std::size_t size, int dim>
    void solve(const InterfacePiece<dim> &piece, const std::array<const TileState<dim> *, 2> &tiles,
               const Workspace &work, const std::array<std::array<double, size>, size> &normal,
               const std::array<std::array<double, size>, size> &tangential)
    {
      using Vector = SimdVector<Number, 3>;

      const int                              first = piece.sides[0] ? 0 : 1, last = piece.sides[1] ? 1 : 0;
      const std::array<Face<Number, dim>, 2> faces = {{{piece, tiles, first}, {piece, tiles, last}}};
      for (int side = first; side <= last; ++side)
        with_wave_terms<Number>(*tiles[side], work,
                                [&](const auto &terms)
                                {
                                  if constexpr (size <= std::decay_t<decltype(terms)>::order)
                                    evaluate<size>(terms, faces[side], side == first);
                                });

      for (const Span &span : piece.spans)
        for (int point = span.begin, end = span.begin + span.count; point < end; point += width<Number>)
        {
          const Vector             n = faces[0].normal(point);
          std::array<Vector, size> jumps;
          std::array<Number, size> normal_jumps;
          for (std::size_t k = 0; k < size; ++k)
          {
            jumps[k]        = Vector::load(work.jumps, point, 3 * k);
            normal_jumps[k] = dot(n, jumps[k]);
            jumps[k] -= normal_jumps[k] * n;
          }

          for (std::size_t ghost = first * size / 2; ghost < (last + 1) * size / 2; ++ghost)
          {
            Vector change        = Vector::zero();
            Number normal_change = 0.;
            for (std::size_t k = 0; k < size; ++k)
            {
              change += tangential[ghost][k] * jumps[k];
              normal_change += normal[ghost][k] * normal_jumps[k];
            }
            change += normal_change * n;

            const Face<Number, dim> &face = faces[2 * ghost / size];
            face.correct(1 + ghost % (size / 2), point, end - point, change);
            if (size == 2 && face.tile.step.order == 4)
              face.correct(2, point, end - point, extrapolation_of_first_ghost * change);
          }
        }
    }

    template <typename Number, int dim>
    double project_on_conductor(const Face<Number, dim> &face)
    {
      Number squares = 0.;
      for (const Span &span : face.piece.spans)
        for (int point = span.begin, end = span.begin + span.count; point < end; point += width<Number>)
        {
          const auto n = face.normal(point), E = face.E(point), change = dot(n, E) * n - E;
          face.correct(0, point, end - point, change);
          squares += first_lanes(dot(change, change), end - point, Number(0.));
        }
      return sum_of_lanes(squares);
    }
  }

  template <InstructionSet set, int dim>
  double InterfaceKernels<set, dim>::project(const InterfacePiece<dim> &piece, const Tiles &tiles)
  {
    using Number = NumberFor<set>;
    using Vector = SimdVector<Number, 3>;

    if (!piece.sides[0] || !piece.sides[1])
      return project_on_conductor(Face<Number, dim>(piece, tiles, piece.sides[0] ? 0 : 1));

    const Face<Number, dim> lower(piece, tiles, 0), upper(piece, tiles, 1);
    const auto              impedance = [](const TileMedium &medium)
    { return std::sqrt(medium.permeability / medium.permittivity); };
    const double share = impedance(lower.medium) / (impedance(lower.medium) + impedance(upper.medium));

    Number squares = 0.;
    for (const Span &span : piece.spans)
      for (int point = span.begin, end = span.begin + span.count; point < end; point += width<Number>)
      {
        const Vector n = lower.normal(point), jump = upper.E(point) - lower.E(point);
        const Vector E_jump = jump - dot(n, jump) * n, D_jump = dot(n, upper.D(point) - lower.D(point)) * n;

        // Tangential E is averaged with weights 1/η, and normal D with weights η.
        lower.correct(0, point, end - point, share * E_jump + (1 - share) / lower.medium.permittivity * D_jump);
        upper.correct(0, point, end - point, (share - 1) * E_jump - share / upper.medium.permittivity * D_jump);
        squares += first_lanes(dot(E_jump, E_jump) + dot(D_jump, D_jump), end - point, Number(0.));
      }
    return sum_of_lanes(squares);
  }

  template <InstructionSet set, int dim>
  void InterfaceKernels<set, dim>::first_stage(const InterfacePiece<dim> &piece, const Tiles &tiles,
                                               const Workspace &work)
  {
    solve<NumberFor<set>>(piece, tiles, work, piece.normal.first_stage, piece.tangential.first_stage);
  }

  template <InstructionSet set, int dim>
  void InterfaceKernels<set, dim>::second_stage(const InterfacePiece<dim> &piece, const Tiles &tiles,
                                                const Workspace &work)
  {
    solve<NumberFor<set>>(piece, tiles, work, piece.normal.second_stage, piece.tangential.second_stage);
  }

  template struct InterfaceKernels<InstructionSet::HIME_INSTRUCTION_SET, 2>;
  template struct InterfaceKernels<InstructionSet::HIME_INSTRUCTION_SET, 3>;
}
