#pragma once

#include "base/parallel/processes.h"
#include "simulation/problem/problem.h"

namespace hime::internal
{
  /// What a run will take, judged from the layout of its grids before any of them is built.
  struct Cost
  {
    double points = 0, steps = 0, bytes = 0;
  };

  std::ostream &operator<<(std::ostream &stream, const Cost &cost);

  /// `bytes_for_each_point` is what the monitors add.
  template <int dim>
  Cost estimate_cost(const Problem<dim> &problem, double spacing, double bytes_for_each_point);

  /// Throws, with a spacing that would fit, if the run needs more than `available` bytes.
  template <int dim>
  Cost affordable_cost(const Problem<dim> &problem, double bytes_for_each_point, double available);

  /// The same refusal within seconds, for a scene with hundreds of bodies that is far too large. The problem may hold
  /// only some of its `n_bodies`.
  template <int dim>
  void refuse_by_sample(const Problem<dim> &problem, std::size_t n_bodies, double bytes_for_each_point,
                        double available);

  /// Names the cause if one small feature or metal makes a long run far longer than its spacing suggests.
  template <int dim>
  std::optional<std::string> warning_about(const Cost &cost, const Problem<dim> &problem);

  /// What all processes can take together, if each takes the same: their machines' free memory, within their limits.
  double available_memory(const Processes &processes);
}
