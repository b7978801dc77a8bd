#pragma once

#include <hime/monitor/monitor.h>

#include "scheme/setting.h"

namespace hime::internal
{
  /// With the setting of the run, which a context that a driver has made lacks.
  template <int dim>
  MonitorContext<dim> completed(MonitorContext<dim> context)
  {
    if (!context.setting)
      context.setting = std::make_shared<const Setting<dim>>(context.coupling, context.materials, context.excitation);
    return context;
  }
}
