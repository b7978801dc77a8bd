#include "geometry/angles.h"
#include "input/text.h"
#include "monitor/power/domain_flux.h"
#include "monitor/sampling/fourier_monitor.h"
#include "monitor/sampling/gate.h"
#include "output/csv_file.h"

namespace hime::internal
{
  /// The energy that leaves through each open side within a window of time, for a unit of frequency or of wavelength.
  /// Unlike the other spectra it is not divided by that of a source, and so suits a laser.
  template <int dim>
  class EmissionMonitor : public Monitor<dim>
  {
  public:
    static void declare_parameters(Section &section)
    {
      Frequencies::declare_parameters(section);
      Gate::declare_parameters(section, "0");
    }

    EmissionMonitor(const Section &section, const MonitorContext<dim> &context)
      : context(completed(context))
      , frequencies(section)
      , gate(section, 0, context.end_time)
      , stride(steps_between_samples(frequencies, *this->context.setting, context.time_step))
      , joules(section.units().energy())
      , flux(*this->context.setting)
      , file(this->context.setting->mesh.processes)
    {
      const Domain<dim> &domain = this->context.setting->mesh.regions.domain;
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (const unsigned int side : {0, 1})
          if (domain.boundaries[axis][side] == Boundary::open)
            open_sides.emplace_back(axis, side);
      AssertThrow(!open_sides.empty(), section.error("needs an open side, through which light can leave."));
      AssertThrow(!domain.has_bloch_vector(), section.error("cannot be used with a Bloch vector."));
    }

    void open(const std::filesystem::path &stem, const Fields & /*fields*/) override
    {
      sums.resize(flux.layout, frequencies.omegas.size(), frequencies.entry);
      std::string titles = frequencies.title;
      for (const auto &[axis, side] : open_sides)
        titles += concatenate(side == 0 ? ",lower_" : ",upper_", "xyz"[axis]);
      file.open(stem, titles);
    }

    void observe(const Fields &fields) override
    {
      const double span = gate.overlap(fields.time(), static_cast<double>(stride) * fields.time_step);
      if (fields.n_steps % stride != 0 || span == 0)
        return;
      flux.add_sample(fields, sums.begin_sample());
      for (std::size_t f = 0; f < frequencies.omegas.size(); ++f)
        sums.add_sample_to(f, std::polar(span, frequencies.omegas[f] * fields.time()));
    }

    void serialize(Archive &archive) override { sums.serialize(archive); }

    void finish(const Fields &fields) override
    {
      if (fields.time() <= gate.from)
        context.warn(concatenate(frequencies.entry.origin, ": the run ended at t = ", fields.time(),
                                 ", before the window began."));

      for (std::size_t f = 0; f < frequencies.omegas.size(); ++f)
      {
        // By Parseval's theorem, the energy is the integral of 2 Re(conj(E) × H) over the positive frequencies.
        const double omega = frequencies.omegas[f], cycles_in_unit = omega / full_turn / frequencies.values[f];
        const auto   outflows = flux.outflows(sums.values(f).data(), omega);
        file << RoundedTime{frequencies.values[f]};
        for (const auto &[axis, side] : open_sides)
        {
          const double density = 2 * joules * cycles_in_unit * outflows[axis][side] / omega;
          file << ',' << density;
          if (context.record != nullptr)
            (*context.record)["spectrum"].push_back(density);
        }
        file << '\n';
      }
      file.flush();
    }

  private:
    const MonitorContext<dim> context;
    const Frequencies         frequencies;
    const Gate                gate;
    const std::size_t         stride;
    const double              joules;

    /// The axis of each, and its side along that.
    std::vector<std::pair<unsigned int, unsigned int>> open_sides;

    DomainFlux<dim> flux;
    WeightedSums    sums;
    CsvFile         file;
  };

  HIME_REGISTER_TEMPLATE(EmissionMonitor, "emission spectrum");
}
