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

    static double bytes_for_each_point(const Section & /*section*/) { return 5 * sizeof(double); }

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
      n_components = fields.n_components;

      std::size_t size = n_components * n_points;
      for (Span &span : spans)
      {
        span.n_levels = fields.N.n_components(span.material);
        size += std::size_t(span.n_levels) * (span.end - span.begin);
        for (int i = span.begin; i < span.end && span.n_levels > 0; ++i)
        {
          initial_totals.push_back(0);
          for (unsigned int level = 0; level < span.n_levels; ++level)
            initial_totals.back() += fields.N.in(span.material)[level][i];
        }
      }
      file.open(stem, initial_totals.empty() ? "t,max_E" : "t,max_E,min_N,population_drift");
      return size;
    }

    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      for (unsigned int c = 0; c < n_components; ++c)
        for (const Span &span : spans)
        {
          const double *E = fields.E.in(span.material)[c];
          for (int i = span.begin; i < span.end; ++i)
            *values++ += weight * E[i];
        }
      for (const Span &span : spans)
        for (int i = span.begin; i < span.end && span.n_levels > 0; ++i)
          for (unsigned int level = 0; level < span.n_levels; ++level)
            *values++ += weight * fields.N.in(span.material)[level][i];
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

      file << RoundedTime{time} << ',' << std::sqrt(largest);
      if (!initial_totals.empty())
        write_populations(values + n_components * n_points);
      file << '\n';
      file.flush();
      if (this->record != nullptr)
        (*this->record)["max_E"].push_back(std::sqrt(largest));
    }

    void write_populations(const double *N)
    {
      double smallest = std::numeric_limits<double>::infinity(), drift = 0;
      auto   initial = initial_totals.begin();
      for (const Span &span : spans)
        for (int i = span.begin; i < span.end && span.n_levels > 0; ++i, N += span.n_levels)
        {
          smallest = std::min(smallest, *std::min_element(N, N + span.n_levels));
          drift    = std::max(drift, std::abs(std::accumulate(N, N + span.n_levels, 0.) - *initial++));
        }
      file << ',' << smallest << ',' << drift;
    }

    struct Span
    {
      MaterialId   material;
      int          begin, end;
      unsigned int n_levels = 0;
    };

    /// At each point with atoms.
    std::vector<double> initial_totals;

    std::vector<Span> spans;
    std::size_t       n_points     = 0;
    unsigned int      n_components = 0;
    CsvFile           file;
  };

  HIME_REGISTER_TEMPLATE(StatisticsMonitor, "statistics");
}
