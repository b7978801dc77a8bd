#pragma once

#include <hime/material/material.h>
#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include "mesh/front.h"

namespace hime::internal
{
  /// Where the first light has come to, in a scene that a wave enters from the lower end.
  class WaveFront
  {
  public:
    /// `fields` has its level before t = 0. Values that are tiny beside `magnitude` count as zero.
    template <int dim>
    WaveFront(const Overset::Coupling<dim> &coupling, const Materials &materials, const Fields &fields,
              double magnitude);

    Front at(const double time) const { return {start + speed * time}; }

  private:
    double start = std::numeric_limits<double>::infinity(), speed = 0;
  };
}
