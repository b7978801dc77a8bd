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

    /// Evaluates what other processes need.
    void send(const FunctionList &functions) const;

    /// Fills the receivers whose donors this process has, and those whose values it was sent.
    void apply_own(const FunctionList &functions) const;
    void receive(const FunctionList &functions) const;

    /// In place of these two: moves the change of the first function towards the interpolated one. Two solutions of a
    /// wave equation can differ by a standing wave in their overlap, which would grow otherwise.
    ///
    /// It moves by `shares[f][material]` times the mismatch of function `f`, whose components cycle through its own.
    void relax(const FunctionList &changes, const std::array<std::vector<double>, 2> &shares) const;

  private:
    using Targets = std::vector<typename ReceiverList<dim>::Target>;

    /// These call `write(operand, material, component, targets, results)`.
    template <typename Function>
    void for_own_results(const FunctionList &functions, const Function &write) const;
    template <typename Function>
    void for_received_results(const FunctionList &functions, const Function &write) const;

    struct Incoming
    {
      Targets     targets;
      std::size_t n_rows;
    };

    /// By the rank at the other end, which may be this one's, and by material.
    std::map<unsigned int, std::map<MaterialId, StencilMatrix<dim>>> outgoing;
    std::map<unsigned int, std::map<MaterialId, Incoming>>           incoming;

    const Processes                       processes;
    mutable std::optional<PointTransfers> transfers;
    ArrayPool                             pool;
    Components                            own_results;
  };
}
