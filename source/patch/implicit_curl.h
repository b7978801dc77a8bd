#pragma once

#include <hime/base/archive.h>
#include <hime/material/response.h>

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
  ///
  /// Between the solves it works on a few batches of one material at a time, so that their values stay in the cache.
  /// Each stage must have had all batches of all real fields before the next begins. `part` is the number of a real
  /// field.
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

    /// `media` has an entry for each material. With `phases` for a period along each axis there are two real fields.
    ImplicitCurl(std::unique_ptr<CurlSpace> space, const std::vector<PatchMedium> &media, double time_step,
                 const std::optional<Vector3> &phases);

    /// From E and its curl at the point of a term of the boundary.
    Trace trace_of(const std::size_t term, const Vector3 &E, const Vector3 &curl) const
    {
      return {space->boundary[term].partner * E, space->boundary[term].direction * curl};
    }

    /// The stages of a step. `W` is what E_tt would be without this operator, and load_second() overwrites it.
    void load_first(unsigned int part, Batches batches, const Components &E, const Components &W, const Levels &levels);
    void solve_first() { solve_for(&State::u); }
    void load_second(unsigned int part, Batches batches, const Components &W, const Levels &levels);
    void solve_second() { solve_for(&State::u_tt); }

    /// The last one. It finds u at the present level, and adds to F and its time derivatives. A plain material needs
    /// only F + dt² F_tt / 12, and gets all of that in F.
    void finish(unsigned int part, Batches batches, const Levels &levels, const Drive &drive);

    /// Ends a step other than the start.
    void move_on();

    /// The start has no past, so these stages take the place of finish(). The rate of u follows from that of E.
    void load_rates(unsigned int part, Batches batches, const Components &E_t, const Traces &rates);
    void solve_rates();
    void add_drive(unsigned int part, Batches batches, const Drive &drive) const;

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

    /// Where the unknowns of the first of some batches lie in a vector, and how many all have.
    std::ptrdiff_t first_of(const Batches batches) const { return batches.first * length_of_batch; }
    std::ptrdiff_t count_of(const Batches batches) const { return batches.count * length_of_batch; }

    /// Adds the integral along the boundary of each basis function times `density(point)`.
    template <typename Function>
    void add_on_boundary(Batches batches, Vector &sums, const Function &density) const;

    /// Subtracts Z times the start of the scratch vector from the memory.
    void remember_loss(Batches batches, Vector &memory);

    const double         dt;
    const std::ptrdiff_t length_of_batch;

    /// The memory fades by this factor in a step, and takes in this many times a loss.
    double fading = 0, intake = 0;

    /// For each batch: its medium, and its first term of the boundary. The end of the terms follows those.
    std::vector<PatchMedium> batch_media;
    std::vector<std::size_t> first_terms;

    /// For each term of the boundary, the speed of light and the impedance there.
    std::vector<double> speeds, impedances;

    std::vector<State> states;
    mutable Vector     scratch;
  };

  /// Writes a x + b y, for whole batches.
  void combine(std::ptrdiff_t count, double a, const double *x, double b, const double *y, double *result);
}
