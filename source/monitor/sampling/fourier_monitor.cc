#include "material/fit/optical_fit.h"
#include "monitor/sampling/fourier_monitor.h"

#include <iomanip>
#include <set>

namespace hime::internal
{
  namespace
  {
    /// The weight of a sample that stays as it is from `time` on. If it fell to zero at the end of a run, a static
    /// field would show at all frequencies.
    std::complex<double> weight_of_tail(const double omega, const double time, const double step)
    {
      return std::polar(1., omega * time) / (1. - std::polar(1., omega * step));
    }
  }

  template <int dim>
  std::size_t steps_between_samples(const Frequencies &frequencies, const Setting<dim> &setting, const double time_step)
  {
    // A grid carries no wave of fewer than about three cells, so none is left that these samples could mistake for
    // another.
    const double      crossing  = setting.mesh.discretization.largest_spacing() / setting.incident.speed;
    const double      highest   = *std::max_element(frequencies.omegas.begin(), frequencies.omegas.end());
    const std::string too_short = frequencies.listed(
      [&](const std::size_t i) { return frequencies.omegas[i] * crossing > dealii::numbers::PI / 2; });
    AssertThrow(too_short.empty(),
                frequencies.entry.error(
                  "at ", too_short,
                  ", a wave has fewer than four cells. Are the units right? If so, choose a smaller Grid spacing."));
    return static_cast<std::size_t>(std::max(1., std::floor(std::min(1.5 * crossing, 1 / highest) / time_step)));
  }

  template <int dim>
  FourierMonitor<dim>::FourierMonitor(const Section &section, const MonitorContext<dim> &context)
    : context(completed(context))
    , mesh(context.coupling.grid().mesh())
    , frequencies(section)
    , incident_field(this->context.setting->incident)
  {
    AssertThrow(context.excitation.has_incident_wave() ? mesh.regions.is_open(entrance_side(incident_field.direction))
                                                       : !context.excitation.sources.empty(),
                section.error("needs a source to compare with, and a plane wave needs an open lower end in x."));

    stride = steps_between_samples(frequencies, *this->context.setting, context.time_step);

    for (const MaterialId id : std::set(mesh.regions.materials.begin(), mesh.regions.materials.end()))
      if (const OpticalFit *fit = id == perfect_conductor ? nullptr : fit_of(*context.materials[id]))
        warn_of_fit(*fit);
    if (context.excitation.has_incident_wave() && mesh.regions.domain.has_bloch_vector())
      require_travel();
    warn_if_uncovered(source_spectrum(context.end_time));
  }

  template <int dim>
  void FourierMonitor<dim>::require_travel() const
  {
    const std::string dark =
      frequencies.listed([&](const std::size_t i) { return !incident_field.travels(frequencies.omegas[i]); });
    AssertThrow(dark.empty(),
                frequencies.entry.error("at ", dark, ", no wave travels in the material from which the light comes",
                                        mesh.regions.domain.has_bloch_vector() ? ", with this Bloch vector." : "."));
  }

  template <int dim>
  void FourierMonitor<dim>::require_one_wave(const Section &section) const
  {
    const auto &sources = context.excitation.sources;
    AssertThrow(context.excitation.dipoles().empty(),
                section.error("needs a plane wave, and no dipole, whose power would count too."));
    for (const auto &source : sources)
    {
      AssertThrow(source->travel_direction() == incident_field.direction,
                  section.error("needs plane waves of one Direction, whose intensity it is taken over."));
      AssertThrow(sources.size() == 1 || !source->focus(), section.error("needs a beam to be the only source."));
    }
    require_travel();
  }

  template <int dim>
  void FourierMonitor<dim>::warn_of_fit(const OpticalFit &fit) const
  {
    const auto wavelength = [&](const std::size_t i) { return fit.omega(1) / frequencies.omegas[i]; };
    const auto is_outside = [&](const std::size_t i)
    { return wavelength(i) < 0.999 * fit.range[0] || wavelength(i) > 1.001 * fit.range[1]; };
    if (const std::string list = frequencies.listed(is_outside); !list.empty())
      context.warn(concatenate(frequencies.entry.origin, ": a material is fitted only from ", fit.range[0], " to ",
                               fit.range[1], ", so the result is wrong at ", list, "."));

    const auto warn_above = [&](const auto error, const double limit, const char *what, const char *unit)
    {
      double     worst    = 0;
      const auto is_wrong = [&](const std::size_t i)
      {
        const double found =
          is_outside(i) ? 0 : (fit.*error)(fit.medium, std::clamp(wavelength(i), fit.range[0], fit.range[1]));
        worst = std::max(worst, found);
        return found > limit;
      };
      if (const std::string list = frequencies.listed(is_wrong); !list.empty())
        context.warn(concatenate(frequencies.entry.origin, ": the fit to ", fit.file_name, " has ", what,
                                 " off by up to ", std::fixed, std::setprecision(0), 100 * worst, unit, " at ", list,
                                 ". A narrower Wavelength range of the material may do better."));
    };
    warn_above(&FitTarget::loss_error, OpticalFit::wrong_loss, "its loss", " %");
    warn_above(&FitTarget::phase_error, OpticalFit::wrong_phase, "the phase across its bodies", " % of a radian");
  }

  template <int dim>
  typename FourierMonitor<dim>::SourceSpectrum FourierMonitor<dim>::source_spectrum(const double time) const
  {
    // What lies in the domain at t = 0 counts too.
    const Excitation<dim>          &excitation = context.excitation;
    const Dipole *const             dipole   = excitation.has_incident_wave() ? nullptr : excitation.dipoles().front();
    const double                    step     = static_cast<double>(stride) * context.time_step;
    const std::optional<BareField> &bare     = context.setting->bare;
    const Passband *const           passband = bare && bare->passband ? &*bare->passband : nullptr;
    const double                    first    = dipole != nullptr ? 0 : -incident_field.extent[1] / incident_field.speed,
                 last                        = dipole != nullptr ? time
                                                                 : time - incident_field.extent[0] / incident_field.speed -
                                              (passband != nullptr ? passband->delay : 0);

    SourceSpectrum spectrum = {std::vector<Amplitude>(frequencies.omegas.size())};
    for (std::size_t i = 0; first + static_cast<double>(i) * step <= last; ++i)
    {
      const double  t     = first + static_cast<double>(i) * step;
      const Vector3 value = step * (dipole != nullptr ? dipole->moment(t) : incident_field.electric({}, t));
      spectrum.bound += value.norm();
      const bool is_last = first + static_cast<double>(i + 1) * step > last;
      for (std::size_t f = 0; f < frequencies.omegas.size() && value.norm() > 1e-17 * spectrum.bound; ++f)
      {
        const double  omega = frequencies.omegas[f];
        const Complex phase = is_last ? weight_of_tail(omega, t, step) : std::polar(1., omega * t);
        for (unsigned int axis = 0; axis < 3; ++axis)
          spectrum.amplitudes[f][axis] += value[axis] * phase;
      }
    }

    // From the lower end on, such a wave gains less phase than one along x does.
    for (std::size_t f = 0; f < frequencies.omegas.size() && passband != nullptr; ++f)
    {
      const double omega = frequencies.omegas[f];
      const double phase =
        omega * passband->delay +
        (omega / incident_field.speed - incident_field.normal_wavenumber(omega)) * incident_field.extent[0];
      for (Complex &amplitude : spectrum.amplitudes[f])
        amplitude *= std::polar((*passband)(omega), phase);
    }
    return spectrum;
  }

  template <int dim>
  void FourierMonitor<dim>::warn_if_uncovered(const SourceSpectrum &spectrum)
  {
    constexpr double  least = 1e-3;
    const std::string list  = frequencies.listed(
      [&](const std::size_t i) { return !(std::sqrt(norm_square(spectrum.amplitudes[i])) > least * spectrum.bound); });
    if (!list.empty() && !std::exchange(has_warned, true))
      context.warn(concatenate(frequencies.entry.origin, ": the source does not cover ", list,
                               ", so the result there is noise. Give it a Wavelength range that does."));
  }

  template <int dim>
  void FourierMonitor<dim>::open(const std::filesystem::path &stem, const Fields &fields)
  {
    sums.resize(start(stem, fields), frequencies.omegas.size(), frequencies.entry);
  }

  template <int dim>
  void FourierMonitor<dim>::observe(const Fields &fields)
  {
    if (fields.n_steps % stride != 0)
      return;
    const auto weight = [&](const std::size_t f)
    { return std::polar(static_cast<double>(stride) * fields.time_step, frequencies.omegas[f] * fields.time()); };
    add_sample(fields, sums.begin_sample());
    for (std::size_t f = 0; f < frequencies.omegas.size(); ++f)
      sums.add_sample_to(f, weight(f));

    if (!tapered || fields.n_steps > tapered->start + tapered->taper.length())
      return;
    tapered->sums.take_sample_of(sums);
    for (std::size_t f = 0; f < frequencies.omegas.size(); ++f)
      tapered->sums.add_sample_to(f, weight(f) * tapered->taper.weight(fields.n_steps - tapered->start,
                                                                       frequencies.omegas[f] * fields.time_step));
  }

  template <int dim>
  void FourierMonitor<dim>::start_taper(const Taper &taper, const std::size_t start)
  {
    Assert(taper.lag % stride == 0, dealii::ExcInternalError());
    tapered = Tapered{taper, start, sums};
  }

  template <int dim>
  void FourierMonitor<dim>::serialize(Archive &archive)
  {
    sums.serialize(archive);
  }

  template <int dim>
  void FourierMonitor<dim>::finish(const Fields &fields)
  {
    const SourceSpectrum spectrum = source_spectrum(fields.time());
    warn_if_uncovered(spectrum);

    add_sample(fields, sums.begin_sample());
    const std::size_t n_samples  = fields.n_steps / stride + 1;
    const double      step       = static_cast<double>(stride) * fields.time_step;
    const bool        is_tapered = tapered && fields.n_steps >= tapered->start + tapered->taper.length();
    for (std::size_t f = 0; f < frequencies.omegas.size(); ++f)
    {
      const Complex tail = step * weight_of_tail(frequencies.omegas[f], static_cast<double>(n_samples) * step, step);
      write(f, is_tapered ? tapered->sums.values(f) : sums.values(f, tail), spectrum.amplitudes[f]);
    }
  }

  template std::size_t steps_between_samples(const Frequencies &, const Setting<2> &, double);
  template std::size_t steps_between_samples(const Frequencies &, const Setting<3> &, double);
  template class FourierMonitor<2>;
  template class FourierMonitor<3>;
}
