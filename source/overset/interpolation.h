#pragma once

#include "base/array_pool.h"
#include "overset/receivers.h"
#include "overset/stencil_matrix.h"

namespace hime::internal
{
  /// Explicit interpolation from the values at discretization points. It reads the halos of the tiles, and writes
  /// each result to every tile that needs it. The owner of the donors evaluates a stencil, so only results travel.
  template <int dim>
  class Interpolation
  {
  public:
    /// Throws if a point that must be interpolated has no donors.
    Interpolation(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors, Receivers receivers);

    /// Evaluates what other processes need. These and the next leave out the stencils whose turn has not come.
    void send(const FunctionList &functions, ActiveTiles active = {}) const;

    /// Fills the receivers whose donors this process has, and those whose values it was sent.
    void apply_own(const FunctionList &functions, ActiveTiles active = {}) const;
    void receive(const FunctionList &functions, ActiveTiles active = {}) const;

    /// For each function of a list, and each material.
    using Shares = std::array<std::vector<double>, 2>;

    /// In an overlap, in place of these three: moves the change of the first function towards the interpolated one. Two
    /// solutions of a wave equation can differ by a standing wave in their overlap, which would grow otherwise.
    ///
    /// It moves by its share of the mismatch of each function, whose components cycle through those of the first.
    void send_changes(const FunctionList &changes, const Shares &shares, ActiveTiles active) const;
    void relax(const FunctionList &changes, const Shares &shares, ActiveTiles active) const;

  private:
    /// For each image: places in the arrays of a material, each with the row of its stencil.
    using Targets = std::map<Image, std::vector<std::pair<int, int>>>;

    bool is_sent(const unsigned int rank) const { return sends_to_itself || rank != processes.rank; }

    /// For some arrays of an operand from `first` on, which may reach from the real part into the imaginary one.
    void evaluate(const StencilMatrix<dim> &matrix, MaterialId material, const Operand &operand, unsigned int first,
                  unsigned int count, const Components &results) const;

    /// Gives the values that a complex operand has been assigned their phases.
    void shift_phases(const Operand &operand, MaterialId material, const Targets &targets) const;

    /// Calls `write(operand, material, targets, results)`, with the results for each array of the operand.
    template <typename Function>
    void for_received_results(const FunctionList &functions, ActiveTiles active, const Function &write) const;

    /// The two ends of a batch. A message holds one batch after another, and within each one array after another.
    struct Outgoing
    {
      Outgoing(const Mesh<dim> &mesh, const Donors<dim> &donors, const std::vector<DonorStencil<dim>> &stencils,
               const ActiveTiles::Turn turn)
        : material(mesh.tiles[stencils[0].tile].material)
        , turn(turn)
        , matrix(mesh, donors, stencils)
      {
      }

      MaterialId         material;
      ActiveTiles::Turn  turn;
      StencilMatrix<dim> matrix;
    };
    struct Incoming
    {
      MaterialId        material;
      ActiveTiles::Turn turn;
      int               n_rows;
      Targets           targets;
    };

    /// By the rank at the other end, which may be this one's.
    std::map<unsigned int, std::list<Outgoing>>   outgoing;
    std::map<unsigned int, std::vector<Incoming>> incoming;

    const Processes processes;
    const Vector3   phases;

    /// The receivers in an overlap are donors too, so all results must be known before any is used.
    const bool sends_to_itself;

    mutable std::optional<PointTransfers> transfers;
    ArrayPool                             pool;
    Components                            scratch, sums_of_donors;
    mutable std::vector<DonorTerm>        terms;
  };
}
