#include "monitor/csv_file.h"
#include "monitor/sampled_monitor.h"
#include "overset/roles.h"

namespace hime::internal
{
  /// Numbers that show the health of a run, over the discretization points in the domain.
  template <int dim>
  class StatisticsMonitor : public SampledMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section) { section.declare("Interval", "The time between rows."); }

    static double bytes_for_each_point(const Section & /*section*/) { return 3 * sizeof(double); }

    StatisticsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SampledMonitor<dim>(Schedule::every(section["Interval"], context.end_time), context)
    {
      // Grids may reach beyond an open end.
      const Mesh<dim>   &mesh   = context.coupling.grid().mesh();
      const Domain<dim> &domain = mesh.regions.domain;
      const auto         add    = [&](const Tile<dim> &tile, const int offset)
      {
        const double x = mesh.position(tile, offset)[0];
        if (!domain.is_periodic(0) && std::max(domain.lower[0] - x, x - domain.upper[0]) > mesh.regions.tolerance)
          return;
        if (spans.empty() || spans.back().material != tile.material || spans.back().end != tile.start + offset)
          spans.push_back({tile.material, tile.start + offset, tile.start + offset});
        ++spans.back().end;
        ++n_points;
      };
      for_each_point(mesh, context.coupling.roles(), add);
    }

  private:
    std::size_t start(const std::filesystem::path &stem, const Fields &fields) override
    {
      file.open(stem, "t,max_E");
      n_components = fields.n_components;
      return n_components * n_points;
    }

    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      for (unsigned int c = 0; c < n_components; ++c)
        for (const auto &[material, begin, end] : spans)
        {
          const double *E = fields.E.in(material)[c];
          for (int i = begin; i < end; ++i)
            *values++ += weight * E[i];
        }
    }

    void write(const double time, const double *values) override
    {
      double largest = 0;
      for (std::size_t i = 0; i < n_points; ++i)
      {
        double squares = 0;
        for (unsigned int c = 0; c < n_components; ++c)
          squares += values[c * n_points + i] * values[c * n_points + i];
        largest = std::max(largest, squares);
      }
      file << RoundedTime{time} << ',' << std::sqrt(largest) << '\n';
      file.flush();
    }

    struct Span
    {
      MaterialId material;
      int        begin, end;
    };

    std::vector<Span> spans;
    std::size_t       n_points     = 0;
    unsigned int      n_components = 0;
    CsvFile           file;
  };

  HIME_REGISTER_TEMPLATE(StatisticsMonitor, "statistics");
}
