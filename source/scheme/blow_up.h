#pragma once

#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include "input/subjects.h"
#include "input/text.h"
#include "overset/roles.h"
#include "scheme/start/time_step.h"

namespace hime::internal
{
  /// Judges by the sum of the squares of E on all processes.
  inline bool has_blown_up(const double squares, const Magnitudes &expected)
  {
    constexpr double factor = 1e10;
    const double     limit  = factor * std::max({1., expected.field, expected.strong_field});
    return !(squares < limit * limit);
  }

  /// All processes call it, and the one with the largest value in the level before throws.
  template <int dim>
  void report_blow_up(const Overset::Coupling<dim> &coupling, const Fields &fields)
  {
    const Mesh<dim> &mesh    = coupling.grid().mesh();
    double           largest = -1;
    Point<dim>       place;
    for_each_point_with_patches(mesh, coupling.roles(),
                                [&](const Tile<dim> &tile, const int offset)
                                {
                                  for (unsigned int c = 0; c < fields.n_components; ++c)
                                    if (const double size = std::abs(tile.part_of(fields.E_before)[c][offset]);
                                        !(size <= largest) && !std::isnan(largest))
                                      std::tie(largest, place) =
                                        std::pair(size, mesh.regions.wrap(mesh.position(tile, offset)));
                                });
    const double size = std::isnan(largest) ? std::numeric_limits<double>::infinity() : largest;
    AssertThrow(size < mesh.processes.max(size),
                Error("The field blew up at t = ", fields.time() - fields.time_step, ": E is ", largest, " at ",
                      coordinates(place), ". If no material there has unlimited gain, lower ", Subjects::step_factor,
                      "."));
  }
}
