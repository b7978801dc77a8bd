

#include "monitor/sampling/sampled_monitor.h"
#include "output/picture.h"

namespace hime::internal
{
  namespace
  {
    Schedule read_schedule(const Section &section, const double end_time)
    {
      AssertThrow(section["Interval"].value.empty() != section["Times"].value.empty(),
                  section.error("needs either Interval or Times."));
      return section["Times"].value.empty() ? Schedule::every(section["Interval"], end_time, Limits::frames)
                                            : Schedule::at(section["Times"], end_time);
    }

  }

  /// Frames of E, P, the populations and the material, for ParaView.
  template <int dim>
  class FieldsMonitor : public SampledMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section)
    {
      section.declare("Interval", "", "The time between frames [time].");
      section.declare("Times", "", "The times of the frames, in place of an interval [time].");
      Picture<dim>::declare_parameters(section);
    }

    static double bytes_for_each_point(const Section &section) { return 700 * Picture<dim>::share_of_points(section); }

    FieldsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SampledMonitor<dim>(read_schedule(section, context.end_time), context,
                            bytes_for_each_point(section) / 10 * context.coupling.n_points())
      , regions(context.coupling.grid().mesh().regions)
      , picture(section, context.coupling)
    {
    }

  private:
    using typename SampledMonitor<dim>::Layout;

    /// The first six values of a point are the vectors E and P.
    static constexpr unsigned int first_of_P = 3, first_of_N = 6;

    Layout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      series.emplace(this->processes, stem);
      names = {"E", "E", "E", "P", "P", "P"};
      for (unsigned int level = 0; level < most_levels(fields, regions.materials); ++level)
        names.push_back(concatenate("N", level));
      n_values = names.size();
      return picture.layout(n_values);
    }

    void serialize_files(Archive &archive) override { series->serialize(archive); }

    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      const auto add_from = [&](const unsigned int first, const unsigned int period)
      {
        return [=](const std::size_t p, const unsigned int c, const double value)
        { values[p * n_values + first + c % period] += weight * value; };
      };
      picture.probes.for_each_value(fields.E, add_from(fields.first_axis, fields.n_components));
      picture.probes.for_each_value(fields.P, add_from(first_of_P + fields.first_axis, fields.n_components));
      picture.probes.for_each_value(fields.N, add_from(first_of_N, n_values));
    }

    void write(const double time, const double *values) override
    {
      picture.write(*series, time, names, values);
      if (this->record != nullptr)
        add_to_record(values);
    }

    /// A sample of the points, in the order of the chunks.
    void add_to_record(const double *values) const
    {
      constexpr double most_points = 20000;
      const auto       stride =
        static_cast<std::size_t>(this->processes.sum(static_cast<double>(picture.probes.size())) / most_points) + 1;

      using Value = std::pair<std::size_t, double>;
      std::vector<Value> own, all;
      for (const auto &[number, n_points] : picture.points_in_chunks)
      {
        for (std::size_t p = 0; p < n_points; p += stride)
          for (unsigned int v = 0; v < n_values; ++v)
            own.emplace_back(number, values[p * n_values + v]);
        values += n_points * n_values;
      }
      for (const auto &[rank, more] : this->processes.template exchange<Value>({{0, own}}))
        all.insert(all.end(), more.begin(), more.end());
      std::stable_sort(all.begin(), all.end(), [](const Value &a, const Value &b) { return a.first < b.first; });

      for (std::size_t i = 0, v = 0; i < all.size(); v = ++i % n_values)
        (*this->record)[v < first_of_P ? "E" : (v < first_of_N ? "P" : "N")].push_back(all[i].second);
    }

    const Regions<dim>        &regions;
    const Picture<dim>         picture;
    std::vector<std::string>   names;
    std::optional<FrameSeries> series;
    unsigned int               n_values = 0;
  };

  HIME_REGISTER_TEMPLATE(FieldsMonitor, "fields");
}
