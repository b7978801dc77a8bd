#include "output/csv_file.h"
#include "monitor/sampling/sampled_monitor.h"
#include "overset/roles.h"
#include "scheme/forcing/dipole_site.h"
#include "scheme/start/gauss_law.h"

namespace hime::internal
{
  /// Numbers that show the health of a run, over the discretization points in the domain.
  template <int dim>
  class StatisticsMonitor : public SampledMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section) { section.declare("Interval", "The time between rows [time]."); }

    static double bytes_for_each_point(const Section & /*section*/) { return 5 * sizeof(double); }

    StatisticsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SampledMonitor<dim>(Schedule::every(section["Interval"], context.end_time), context,
                            3 * sizeof(double) * context.coupling.n_points())
      , coupling(context.coupling)
      , materials(context.materials)
      , file(this->processes)
    {
      // Grids may reach beyond an open side.
      const Mesh<dim> &mesh = context.coupling.grid().mesh();
      undisturbed           = undisturbed_runs(mesh, coupling.roles(), find_sites(mesh, context.excitation.dipoles()));

      const auto add = [&](const Tile<dim> &tile, const int offset)
      {
        if (!mesh.regions.is_in_domain(mesh.regions.wrap(mesh.position(tile, offset))))
          return;
        if (spans.empty() || spans.back().tile != tile.number || spans.back().end != tile.start + offset)
          spans.push_back({tile.number, tile.material, tile.start + offset, tile.start + offset});
        ++spans.back().end;
      };
      for_each_point(mesh, context.coupling.roles(), add);
    }

  private:
    using typename SampledMonitor<dim>::Layout;

    Layout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      n_components = fields.n_components;
      latest       = &fields;

      Layout layout;
      for (Span &span : spans)
      {
        span.n_levels = fields.N.n_components(span.material);
        if (layout.empty() || layout.back().first != span.tile)
          layout.emplace_back(span.tile, 0);
        layout.back().second += span.size() * (n_components + span.n_levels);
        for (int i = span.begin; i < span.end && span.n_levels > 0; ++i)
        {
          initial_totals.push_back(0);
          for (unsigned int level = 0; level < span.n_levels; ++level)
            initial_totals.back() += fields.N.in(span.material)[level][i];
        }
      }
      has_atoms = this->processes.any(!initial_totals.empty());
      file.open(stem, has_atoms ? "t,max_E,max_div_D,min_N,population_drift" : "t,max_E,max_div_D");
      return layout;
    }

    void serialize_files(Archive &archive) override { file.serialize(archive); }

    /// Span after span: the components of E, and then the levels.
    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      for (const Span &span : spans)
        for (const GridFunction *function : {&fields.E, &fields.N})
          for (unsigned int c = 0; c < function->n_components(span.material); ++c)
          {
            const double *own = function->in(span.material)[c];
            for (int i = span.begin; i < span.end; ++i)
              *values++ += weight * own[i];
          }
    }

    void write(const double time, const double *values) override
    {
      double largest = 0, smallest = std::numeric_limits<double>::infinity(), drift = 0;
      auto   initial = initial_totals.begin();
      for (const Span &span : spans)
      {
        const std::size_t n = span.size();
        for (std::size_t i = 0; i < n; ++i)
        {
          double squares = 0, total = 0;
          for (unsigned int c = 0; c < n_components; ++c)
            squares += values[c * n + i] * values[c * n + i];
          largest = std::max(largest, squares);

          for (unsigned int c = n_components; c < n_components + span.n_levels; ++c)
          {
            smallest = std::min(smallest, values[c * n + i]);
            total += values[c * n + i];
          }
          if (span.n_levels > 0)
            drift = std::max(drift, std::abs(total - *initial++));
        }
        values += n * (n_components + span.n_levels);
      }

      largest = std::sqrt(this->processes.max(largest));

      // It is no more than a sign of health, so the step that ends the sample will do.
      const double divergence = largest_divergence(coupling, undisturbed, materials, *latest);
      file << RoundedTime{time} << ',' << largest << ',' << divergence;
      if (has_atoms)
      {
        file << ',' << this->processes.min(smallest);
        file << ',' << this->processes.max(drift);
      }
      file << '\n';
      file.flush();
      if (this->record != nullptr)
        (*this->record)["max_E"].push_back(largest);
    }

    struct Span
    {
      unsigned int tile;
      MaterialId   material;
      int          begin, end;
      unsigned int n_levels = 0;

      std::size_t size() const { return end - begin; }
    };

    const Overset::Coupling<dim>  coupling;
    const Materials               materials;
    const Fields                 *latest = nullptr;
    std::vector<std::vector<Run>> undisturbed;

    /// At each point with atoms.
    std::vector<double> initial_totals;

    std::vector<Span> spans;
    bool              has_atoms    = false;
    unsigned int      n_components = 0;
    CsvFile           file;
  };

  HIME_REGISTER_TEMPLATE(StatisticsMonitor, "statistics");
}
