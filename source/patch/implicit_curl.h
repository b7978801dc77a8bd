#pragma once

#include <hime/base/archive.h>

#include "patch/condensed_solver.h"

namespace hime::internal
{
  /// What a patch needs to know of a material.
  struct PatchMedium
  {
    double permittivity, permeability;

    /// The share of F that a step of second order leaves in E_tt. It is below 1 where P follows the rate of E.
    double inertia;
  };

  /// F = -curl(curl E / μ) / ε on a patch, for one polarization, in a form that is stable at any time step.
  ///
  /// With C E = ∫ E · curl φ and G u = curl u / ε, two solves with A = M + γ dt² C G + Z give u1, which is curl / μ of
  /// E + γ dt² E_tt, and u2, which is that of E_tt. Their difference u1 - γ dt² u2 is curl E / μ to fourth order, but
  /// it stays bounded for waves that the step does not resolve. Z is a loss. It acts on the highest degree in each
  /// cell, and on the mismatch with the grids along the boundary, which so lets waves out. doc/patches.md has the step.
  class ImplicitCurl
  {
  public:
    /// A step is unstable with much less than this weight on the future.
    static constexpr double gamma = 0.5;

    /// What the grids have at a boundary point: the tangential E that goes with this polarization, and curl E.
    struct Trace
    {
      double E = 0, curl = 0;
    };
    using Traces = std::vector<Trace>;

    /// At the levels before, at and after the present one.
    using Levels = std::array<Traces, 3>;

    /// What a solve needs of one real field. The arrays hold this polarization's components, batch after batch.
    struct Input
    {
      Components    E, W;
      const Levels *levels;
    };
    using Inputs = boost::container::static_vector<Input, 2>;

    /// `media` has an entry for each material. With a `phase` for a period in y there are two real fields, which the
    /// functions below know by their numbers.
    ImplicitCurl(const Patch<2> &patch, bool is_in_plane, const std::vector<PatchMedium> &media, double time_step,
                 std::optional<double> phase);

    /// `value` is E at a boundary point, and the others are its derivatives along x and y.
    Trace trace_of(std::size_t point, const Vector3 &value, const Vector3 &along_x, const Vector3 &along_y) const;

    /// Finds u at the present level. On entry `W` is what E_tt would be without this operator. Both it and `E` are
    /// overwritten.
    void solve(const Inputs &inputs);

    /// After the first solve, which has no past: takes the rate of u from that of E, which stands for E and for the
    /// first of the levels.
    void start(const Inputs &rates);

    /// Adds to F and its time derivatives. `F_t` may be left empty.
    void add_drive(unsigned int part, const Components &F, const Components &F_t, const Components &F_tt);

    /// Ends a step other than the start.
    void move_on();

    /// H at the level that move_on() has reached, less its initial value, at the Gauss points of a cell.
    std::array<Vector3, values_of_cell> change_of_H(unsigned int part, unsigned int cell) const;

    void serialize(std::vector<Archive::Piece::Row> &rows);

    const CurlSpace space;

  private:
    using Vector = CurlSpace::Vector;

    /// What one real field has.
    struct State
    {
      /// u, its first two time derivatives, and u at the level before.
      Vector u, u_t, u_tt, u_before;

      /// The time integral of the loss, and that of u up to half a step after the present level.
      Vector memory, integral;
    };

    dealii::FullMatrix<double> cell_matrix(unsigned int cell);

    /// Solves for one of the vectors, in all real fields together.
    void solve_for(Vector State::*vector);

    /// On the boundary the grids give E_tt, and the look ahead, E + γ dt² E_tt.
    Trace second_derivative(const Levels &levels, std::size_t point) const;
    Trace look_ahead(const Levels &levels, std::size_t point) const;

    /// What a trace adds to a right side.
    double inflow(const Trace &trace, const std::size_t point) const
    {
      return trace.E + intake * speeds[point] * trace.curl;
    }

    /// Adds the integral along the boundary of each basis function times `density(point)`.
    template <typename Function>
    void add_on_boundary(Vector &sums, const Function &density) const;

    /// Subtracts Z times `values` from the memory.
    void remember_loss(const Vector &values, Vector &memory);

    void add_curl(const std::vector<double> &factors, const Vector &values, const Components &sums) const;
    void integrate_curl(const Components &E, Vector &integrals) const;

    const std::vector<PatchMedium> media;
    const double                   dt;

    /// The highest c/h in the patch.
    double crossing_rate = 0;

    /// The memory fades by this factor in a step, and takes in this many times a loss.
    double fading = 0, intake = 0;

    /// For each batch: -1/ε, and that times the inertia.
    std::vector<double> to_F, to_E_tt;

    /// For each block, the factor of its loss in each cell, negated.
    std::array<Vector, 2> losses;

    /// For each boundary point, the speed of light and the impedance there; and for each cell, its first such point.
    std::vector<double>      speeds, impedances;
    std::vector<std::size_t> first_points;

    std::optional<CondensedSolver> solver;
    std::vector<State>             states;
    Vector                         scratch;
  };

  /// Writes a x + b y, for whole batches.
  void combine(std::ptrdiff_t count, double a, const double *x, double b, const double *y, double *result);
}
