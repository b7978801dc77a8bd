#include "input/limits.h"
#include "input/yes_or_no.h"
#include "monitor/modes/mode_fields.h"
#include "monitor/sampling/fourier_monitor.h"
#include "monitor/sampling/gate.h"
#include "monitor/sampling/listed_points.h"
#include "output/csv_file.h"

namespace hime::internal
{
  /// The modes that ring at some points once the sources have ended.
  template <int dim>
  class ResonancesMonitor : public Monitor<dim>
  {
  public:
    static void declare_parameters(Section &section)
    {
      declare_points(section);
      Frequencies::declare_range(section);
      Gate::declare_parameters(section, "when the light of the sources has crossed the domain");
      section.declare("Fields", "no", "yes, to write the field of each mode for ParaView.");
      Picture<dim>::declare_parameters(section);
    }

    static double bytes_for_each_point(const Section &section)
    {
      return says_yes(section["Fields"])
               ? (600 + 48. * ModeFields<dim>::n_kept) * Picture<dim>::share_of_points(section)
               : 0;
    }

    ResonancesMonitor(const Section &section, const MonitorContext<dim> &given)
      : context(completed(given))
      , ends(Frequencies::ends_of_range(section))
      , band{std::min(ends.omegas[0], ends.omegas[1]), std::max(ends.omegas[0], ends.omegas[1])}
      , gate(section, section["From"].value.empty() ? start_of_ringing(section) : 0, context.end_time)
      , stride(steps_between_samples(ends, *context.setting, context.time_step))
      , signals{0, static_cast<double>(stride) * context.time_step}
      , probes(context.coupling)
      , file(context.setting->mesh.processes)
    {
      // All processes get the signals, since all need the modes to write their fields.
      const Regions<dim> &regions = context.setting->mesh.regions;
      for (const Point<dim> &point : read_listed_points(section, regions))
        probes.add(point, regions.region_at(point));
      probes.connect();
      AssertThrow(probes.size() <= Limits::points_of_resonances,
                  section["Points"].error("has more than the limit of ", Limits::points_of_resonances, "."));

      const double bytes = 3 * sizeof(double) * static_cast<double>(probes.size()) * longest_count();
      AssertThrow(bytes <= Limits::bytes_of_samples,
                  section.error("its signals would take ", bytes / 1e9, " GB; the limit is ",
                                Limits::bytes_of_samples / 1e9, ". Set an earlier To."));
      if (says_yes(section["Fields"]))
        mode_fields.emplace(section, context.coupling, band, signals.interval);
    }

    void open(const std::filesystem::path &stem, const Fields &fields) override
    {
      signals.n_channels = probes.size() * fields.n_components;
      signals.values.reserve(signals.n_channels * static_cast<std::size_t>(longest_count()));
      file.open(stem, ends.title + ",Q,amplitude,error");
      if (mode_fields)
        mode_fields->open(stem, fields);
    }

    void observe(const Fields &fields) override
    {
      if (fields.n_steps % stride != 0 || fields.time() < gate.from || fields.time() > gate.to)
        return;
      if (mode_fields)
        mode_fields->observe(fields, signals.n_samples());
      const std::size_t first = signals.values.size();
      signals.values.resize(first + signals.n_channels);
      probes.for_each_value(fields.E, [&](const std::size_t p, const unsigned int c, const double value)
                            { signals.values[first + p * fields.n_components + c] = value; });
    }

    void serialize(Archive &archive) override
    {
      std::size_t count = signals.values.size();
      archive.number("start of the window", gate.from);
      archive.count("values", count);
      signals.values.resize(count);
      archive.numbers("signals", signals.values.data(), count);
      if (mode_fields)
        mode_fields->serialize(archive);
    }

    void finish(const Fields &fields) override
    {
      std::vector<std::pair<double, Mode>> modes;
      for (const Mode &mode : find_modes(signals, band))
        modes.emplace_back(ends.value_at(mode.omega.real()), mode);
      std::sort(modes.begin(), modes.end(), [](const auto &a, const auto &b) { return a.first < b.first; });
      for (const auto &[value, mode] : modes)
        write_row(value, mode, fields.n_components);
      file.flush();

      if (modes.empty())
        context.warn(concatenate(ends.entry.origin, ": no mode stands out there after t = ", gate.from,
                                 ". Try a longer run, other Points, or an earlier From for a mode of low Q."));
      if (mode_fields && !mode_fields->write(signals, modes))
        context.warn(concatenate(
          ends.entry.origin, ": the fields of the modes cannot be told apart. Try a longer run, or a narrower range."));
    }

  private:
    double start_of_ringing(const Section &section) const
    {
      const Setting<dim> &setting = *context.setting;
      const double        end     = setting.end_of_sources(context.end_time, 1e-8);
      AssertThrow(
        end < 0.95 * context.end_time,
        section.error(
          "needs the sources to end well before the run does, since it looks at what rings on. Else set From."));

      const Regions<dim> &regions = setting.mesh.regions;
      double              slowest = setting.incident.speed;
      for (const Stratum &stratum : regions.strata)
        if (stratum.material != perfect_conductor)
          slowest = std::min(slowest, setting.materials[stratum.material]->speed());
      return end + regions.domain.lower.distance(regions.domain.upper) / slowest;
    }

    /// Of the samples.
    double longest_count() const { return (std::min(gate.to, context.end_time) - gate.from) / signals.interval + 3; }

    void write_row(const double value, const Mode &mode, const unsigned int n_components)
    {
      double largest = 0;
      for (std::size_t p = 0; p < probes.size(); ++p)
      {
        double square = 0;
        for (unsigned int c = 0; c < n_components; ++c)
          square += std::norm(mode.amplitudes[p * n_components + c]);
        largest = std::max(largest, square);
      }

      // A rate within the uncertainty has no sign, and gives only a bound on Q.
      const double uncertainty = std::max(mode.uncertainty, 1e-13 * mode.omega.real());
      const double decay       = std::abs(mode.omega.imag()) > uncertainty ? -mode.omega.imag() : uncertainty;
      file << value << ',' << mode.omega.real() / (2 * decay) << ',' << std::sqrt(largest) << ','
           << uncertainty / mode.omega.real() << '\n';
    }

    const MonitorContext<dim> context;
    const Frequencies         ends;
    const Band                band;
    Gate                      gate;
    const std::size_t         stride;
    Signals                   signals;

    Probes<dim>                    probes;
    std::optional<ModeFields<dim>> mode_fields;
    CsvFile                        file;
  };

  HIME_REGISTER_TEMPLATE(ResonancesMonitor, "resonances");
}
