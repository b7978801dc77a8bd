#pragma once

#include <hime/base/section.h>

#include "output/frame_series.h"
#include "output/frame_writer.h"
#include "overset/probes.h"

namespace hime::internal
{
  /// The points at which a monitor shows the domain, or planes that cut through it.
  template <int dim>
  class Picture
  {
  public:
    static void declare_parameters(Section &section);

    /// Of the points of the grids, roughly.
    static double share_of_points(const Section &section);

    Picture(const Section &section, const Overset::Coupling<dim> &coupling);

    /// The number of each chunk on this process, and how many of its values there are.
    std::vector<std::pair<std::size_t, std::size_t>> layout(std::size_t values_of_point) const;

    /// Adds a frame. `values` holds one for each name, for each point.
    void write(FrameSeries &series, double label, const std::vector<std::string> &names, const double *values) const;

    Probes<dim>                                      probes;
    std::vector<std::pair<std::size_t, std::size_t>> points_in_chunks;

  private:
    std::unique_ptr<FrameWriter> writer;
  };
}
