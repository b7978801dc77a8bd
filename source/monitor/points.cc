#include "monitor/sampling/listed_points.h"
#include "monitor/sampling/sampled_monitor.h"
#include "output/csv_file.h"
#include "overset/probes.h"

namespace hime::internal
{
  /// E and the populations at given points.
  template <int dim>
  class PointsMonitor : public SampledMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section)
    {
      declare_points(section);
      section.declare("Interval", "The time between rows [time].");
    }

    PointsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SampledMonitor<dim>(Schedule::every(section["Interval"], context.end_time), context,
                            3 * sizeof(double) * section["Points"].parts(";").size())
      , regions(context.coupling.grid().mesh().regions)
      , probes(context.coupling)
      , file(this->processes)
    {
      for (const Point<dim> &point : read_listed_points(section, regions))
        if (this->processes.is_first())
          probes.add(point, regions.region_at(point));
      probes.connect();
    }

  private:
    using typename SampledMonitor<dim>::Layout;

    Layout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      for (std::size_t p = 0; p < probes.size(); ++p)
        own_levels.push_back(fields.N.n_components(probes.material(p)));
      n_columns = 3 + most_levels(fields, regions.materials);

      std::string header = "t,point,Ex,Ey,Ez";
      for (unsigned int level = 0; level < n_columns - 3; ++level)
        header += concatenate(",N", level);
      file.open(stem, header);
      return this->processes.is_first() ? Layout{{0, probes.size() * n_columns}} : Layout();
    }

    void serialize_files(Archive &archive) override { file.serialize(archive); }

    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      const auto add_from = [&](const unsigned int column)
      {
        return [=](const std::size_t p, const unsigned int c, const double value)
        { values[p * n_columns + column + c] += weight * value; };
      };
      probes.for_each_value(fields.E, add_from(fields.first_axis));
      probes.for_each_value(fields.N, add_from(3));
    }

    void write(const double time, const double *values) override
    {
      for (std::size_t p = 0; p < probes.size(); ++p, values += n_columns)
      {
        file << RoundedTime{time} << ',' << p;
        for (unsigned int column = 0; column < n_columns; ++column)
        {
          file << ',';
          if (column >= 3 + own_levels[p])
            continue;
          file << values[column];
          if (this->record != nullptr)
            (*this->record)[column < 3 ? "E" : "N"].push_back(values[column]);
        }
        file << '\n';
      }
      file.flush();
    }

    const Regions<dim>       &regions;
    Probes<dim>               probes;
    std::vector<unsigned int> own_levels;
    unsigned int              n_columns = 0;
    CsvFile                   file;
  };

  HIME_REGISTER_TEMPLATE(PointsMonitor, "points");
}
