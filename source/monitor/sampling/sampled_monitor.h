#pragma once

#include <hime/monitor/monitor.h>

#include "base/parallel/processes.h"
#include "monitor/sampling/schedule.h"

namespace hime::internal
{
  /// A monitor of values that are linear in the fields. It interpolates them to the times of its schedule, from the
  /// `order + 1` steps that end with the first one past each time.
  template <int dim>
  class SampledMonitor : public Monitor<dim>
  {
  public:
    /// `sample_bytes` is about what the values of one time take.
    SampledMonitor(Schedule schedule, const MonitorContext<dim> &context, double sample_bytes);

    void open(const std::filesystem::path &stem, const Fields &fields) final;
    void observe(const Fields &fields) final;

    void serialize(Archive &archive) final;

  protected:
    /// The sample of a process consists of pieces. Each has a number that does not depend on the processes, and a size.
    using Layout = std::vector<std::pair<std::size_t, std::size_t>>;

    /// Starts the files.
    virtual Layout start(const std::filesystem::path &stem, const Fields &fields) = 0;

    virtual void serialize_files(Archive &archive) = 0;

    virtual void add_sample(const Fields &fields, double weight, double *values) const = 0;

    virtual void write(double time, const double *values) = 0;

    const Processes processes;
    Record *const   record;

  private:
    /// The steps that a time is interpolated from.
    struct Window
    {
      std::size_t first, last;

      /// The time, in steps from the first.
      double place;
    };

    Window window(std::size_t output) const;

    /// The number of times, from the next to be written and before number `limit`, whose windows have begun.
    std::size_t count_begun(std::size_t limit) const;

    std::size_t n_tracked() const { return schedule.size_with_later_times(schedule.size() + order + 1); }

    void write_finished();

    const Schedule     schedule;
    const unsigned int order;
    double             time_step = 0;
    std::size_t        step = 0, n_written = 0;
    Layout             layout;

    /// A ring with a sum for each time whose window may be open at once.
    std::vector<std::vector<double>> sums;
  };

  /// The most levels that a material in the scene has.
  inline unsigned int most_levels(const Fields &fields, const std::vector<MaterialId> &materials)
  {
    unsigned int most = 0;
    for (const MaterialId material : materials)
      most = std::max(most, fields.N.n_components(material));
    return most;
  }
}
