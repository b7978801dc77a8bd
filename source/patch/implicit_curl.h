#pragma once

#include <hime/base/archive.h>

#include "patch/curl_space.h"

namespace hime::internal
{
  /// What a patch needs to know of a material.
  struct PatchMedium
  {
    double permittivity, permeability;

    /// The share of F that a step of second order leaves in E_tt. It is below 1 where P follows the rate of E.
    double inertia;

    bool is_plain;
  };

  /// F = -curl(curl E / μ) / ε on a patch, in 2D for one polarization, in a form that is stable at any time step.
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

    /// What the grids have for a term of the boundary: its component of n × E, and that of curl E.
    struct Trace
    {
      double E = 0, curl = 0;
    };
    using Traces = std::vector<Trace>;

    /// At the levels before, at and after the present one.
    using Levels = std::array<Traces, 3>;

    /// What a solve needs of one real field. The arrays hold the space's components, batch after batch.
    struct Input
    {
      Components    E, W;
      const Levels *levels;
    };
    using Inputs = boost::container::static_vector<Input, 2>;

    /// `media` has an entry for each material. With `phases` for a period along each axis there are two real fields,
    /// which the functions below know by their numbers.
    ImplicitCurl(std::unique_ptr<CurlSpace> space, const std::vector<PatchMedium> &media, double time_step,
                 const std::optional<Vector3> &phases);

    /// From E and its curl at the point of a term of the boundary.
    Trace trace_of(const std::size_t term, const Vector3 &E, const Vector3 &curl) const
    {
      return {space->boundary[term].partner * E, space->boundary[term].direction * curl};
    }

    /// Finds u at the present level. On entry `W` is what E_tt would be without this operator. Both it and `E` are
    /// overwritten.
    void solve(const Inputs &inputs);

    /// After the first solve, which has no past: takes the rate of u from that of E, which stands for E and for the
    /// first of the levels.
    void start(const Inputs &rates);

    /// Adds to F and its time derivatives. Only at the start does a plain material get `F_t`.
    void add_drive(unsigned int part, const Components &F, const Components &F_t, const Components &F_tt,
                   bool is_start);

    /// Ends a step other than the start.
    void move_on();

    /// The unknowns of H at the level that move_on() has reached, less its initial value. They last until the next call
    /// of any function.
    const CellVector &change_of_H(unsigned int part) const;

    /// For the cells of some tiles.
    void serialize(unsigned int first, unsigned int end, std::vector<Archive::Piece::Row> &rows);

    const std::unique_ptr<CurlSpace> space;

  private:
    using Vector = CellVector;

    /// What one real field has.
    struct State
    {
      /// u, its first two time derivatives, and u at the level before.
      Vector u, u_t, u_tt, u_before;

      /// The time integral of the loss, and that of u up to half a step after the present level.
      Vector memory, integral;
    };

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

    const double dt;

    /// The memory fades by this factor in a step, and takes in this many times a loss.
    double fading = 0, intake = 0;

    /// For each batch: -1/ε, that or 0 in a plain material, and that times the inertia.
    std::vector<double> to_F, to_F_t, to_E_tt;
    bool                has_matter = false;

    /// For each term of the boundary, the speed of light and the impedance there.
    std::vector<double> speeds, impedances;

    std::vector<State> states;
    mutable Vector     scratch;
  };

  /// Writes a x + b y, for whole batches.
  void combine(std::ptrdiff_t count, double a, const double *x, double b, const double *y, double *result);
}
