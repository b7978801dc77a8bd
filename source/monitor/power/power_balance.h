#pragma once

#include <hime/monitor/monitor.h>

namespace hime::internal
{
  /// What the materials of a scene can do to the power of a wave.
  enum class Exchange
  {
    none,
    loss,

    /// It has gain, atoms, a material from a plugin, or fields of its own at the start.
    any
  };

  template <int dim>
  Exchange exchange_at(const MonitorContext<dim> &context, double omega);
}
