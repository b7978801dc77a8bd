#include "monitor/sampling/context.h"
#include "monitor/sampling/sampled_monitor.h"
#include "output/csv_file.h"
#include "overset/roles.h"
#include "scheme/start/gauss_law.h"

namespace hime::internal
{
  /// Numbers that show the health of a run, over the discretization points in the domain.
  template <int dim>
  class StatisticsMonitor : public SampledMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section) { section.declare("Interval", "The time between rows [time]."); }

    static double bytes_for_each_point_with_patches(const Section & /*section*/) { return 5 * sizeof(double); }

    StatisticsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SampledMonitor<dim>(Schedule::every(section["Interval"], context.end_time), context,
                            3 * sizeof(double) * context.coupling.n_points())
      , setting(completed(context).setting)
      , file(this->processes)
    {
      // Grids may reach beyond an open side.
      const Mesh<dim> &mesh = context.coupling.grid().mesh();

      const auto add = [&](const Tile<dim> &tile, const int offset)
      {
        if (!mesh.regions.is_in_domain(mesh.regions.wrap(mesh.position(tile, offset))))
          return;
        if (stretches.empty() || stretches.back().tile != tile.number || stretches.back().end != tile.start + offset)
          stretches.push_back({tile.number, tile.material, tile.start + offset, tile.start + offset});
        ++stretches.back().end;
      };
      for_each_point_with_patches(mesh, context.coupling.roles(), add);
    }

  private:
    using typename SampledMonitor<dim>::Layout;

    Layout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      n_components = fields.n_components;
      latest       = &fields;

      Layout layout;
      for (Stretch &stretch : stretches)
      {
        stretch.n_levels = fields.N.n_components(stretch.material);
        if (layout.empty() || layout.back().first != stretch.tile)
          layout.emplace_back(stretch.tile, 0);
        layout.back().second += stretch.size() * (n_components + stretch.n_levels);
        for (int i = stretch.begin; i < stretch.end && stretch.n_levels > 0; ++i)
        {
          initial_totals.push_back(0);
          for (unsigned int level = 0; level < stretch.n_levels; ++level)
            initial_totals.back() += fields.N.in(stretch.material)[level][i];
        }
      }
      has_atoms = this->processes.any(!initial_totals.empty());
      file.open(stem, has_atoms ? "t,max_E,max_div_D,min_N,population_drift" : "t,max_E,max_div_D");
      return layout;
    }

    void serialize_files(Archive &archive) override { file.serialize(archive); }

    /// Stretch after stretch: the components of E, and then the levels.
    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      for (const Stretch &stretch : stretches)
        for (const GridFunction *function : {&fields.E, &fields.N})
          for (unsigned int c = 0; c < function->n_components(stretch.material); ++c)
          {
            const double *own = function->in(stretch.material)[c];
            for (int i = stretch.begin; i < stretch.end; ++i)
              *values++ += weight * own[i];
          }
    }

    void write(const double time, const double *values) override
    {
      double largest = 0, smallest = std::numeric_limits<double>::infinity(), drift = 0;
      auto   initial = initial_totals.begin();
      for (const Stretch &stretch : stretches)
      {
        const std::size_t n = stretch.size();
        for (std::size_t i = 0; i < n; ++i)
        {
          double squares = 0, total = 0;
          for (unsigned int c = 0; c < n_components; ++c)
            squares += values[c * n + i] * values[c * n + i];
          largest = std::max(largest, squares);

          for (unsigned int c = n_components; c < n_components + stretch.n_levels; ++c)
          {
            smallest = std::min(smallest, values[c * n + i]);
            total += values[c * n + i];
          }
          if (stretch.n_levels > 0)
            drift = std::max(drift, std::abs(total - *initial++));
        }
        values += n * (n_components + stretch.n_levels);
      }

      largest = std::sqrt(this->processes.max(largest));

      // It is no more than a sign of health, so the step that ends the sample will do.
      const double divergence =
        largest_divergence(setting->coupling, setting->undisturbed, setting->materials, *latest);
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

    struct Stretch
    {
      unsigned int tile;
      MaterialId   material;
      int          begin, end;
      unsigned int n_levels = 0;

      std::size_t size() const { return end - begin; }
    };

    const std::shared_ptr<const Setting<dim>> setting;
    const Fields                             *latest = nullptr;

    /// At each point with atoms.
    std::vector<double> initial_totals;

    std::vector<Stretch> stretches;
    bool                 has_atoms    = false;
    unsigned int         n_components = 0;
    CsvFile              file;
  };

  HIME_REGISTER_TEMPLATE(StatisticsMonitor, "statistics");
}
