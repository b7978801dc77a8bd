#include "base/text.h"
#include "monitor/csv_file.h"
#include "monitor/sampled_monitor.h"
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
      section.declare("Points", "The coordinates of each point, with semicolons between the points.");
      section.declare("Interval", "The time between rows.");
    }

    PointsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SampledMonitor<dim>(Schedule::every(section["Interval"], context.end_time), context)
      , regions(context.coupling.grid().mesh().regions)
      , probes(context.coupling)
    {
      const Box<dim> domain = Box<dim>{regions.domain.lower, regions.domain.upper}.grown(regions.tolerance);
      for (const Entry &entry : section["Points"].parts(";"))
      {
        const Point<dim> point = entry.point<dim>();
        AssertThrow(domain.contains(point), entry.error("the point ", coordinates(point), " lies outside the domain."));
        probes.add(point, regions.region_at(point));
      }
      AssertThrow(probes.size() > 0, section["Points"].error("names no point."));
    }

  private:
    std::size_t start(const std::filesystem::path &stem, const Fields &fields) override
    {
      for (std::size_t p = 0; p < probes.size(); ++p)
        own_levels.push_back(fields.N.n_components(probes.material(p)));
      n_columns = 3 + most_levels(fields, regions.materials);

      std::string header = "t,point,Ex,Ey,Ez";
      for (unsigned int level = 0; level < n_columns - 3; ++level)
        header += concatenate(",N", level);
      file.open(stem, header);
      return probes.size() * n_columns;
    }

    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      for (std::size_t p = 0; p < probes.size(); ++p, values += n_columns)
      {
        for (unsigned int c = 0; c < fields.n_components; ++c)
          values[fields.first_axis + c] += weight * probes.value(p, fields.E, c);
        for (unsigned int level = 0; level < own_levels[p]; ++level)
          values[3 + level] += weight * probes.value(p, fields.N, level);
      }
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
