#pragma once

#include "monitor/modes/taper.h"
#include "monitor/sampling/context.h"
#include "monitor/sampling/frequencies.h"
#include "monitor/sampling/weighted_sums.h"

namespace hime::internal
{
  struct OpticalFit;

  /// The most steps that may lie between the samples for some frequencies. Throws if the grids cannot carry those.
  template <int dim>
  std::size_t steps_between_samples(const Frequencies &frequencies, const Setting<dim> &setting, double time_step);

  /// A monitor of the transforms ∫ u exp(iωt) dt of values u that are linear in the fields. It writes at the end.
  template <int dim>
  class FourierMonitor : public Monitor<dim>
  {
  public:
    FourierMonitor(const Section &section, const MonitorContext<dim> &context);

    void open(const std::filesystem::path &stem, const Fields &fields) final;
    void observe(const Fields &fields) final;
    void serialize(Archive &archive) final;
    void finish(const Fields &fields) final;
    bool needs_decay() const final { return true; }

    /// The steps between samples.
    std::size_t get_stride() const { return stride; }

    /// From the step after `start` on, it keeps tapered transforms too, and writes those if the taper ends before the
    /// run does. The taper counts in steps, and its lag must be a multiple of the stride.
    void start_taper(const Taper &taper, std::size_t start);
    void drop_taper() { tapered.reset(); }

    /// It must have been started.
    void serialize_taper(Archive &archive) { tapered.value().sums.serialize(archive); }

  protected:
    using Complex   = std::complex<double>;
    using Amplitude = std::array<Complex, 3>;

    using Layout = SampleLayout;

    /// Starts the files.
    virtual Layout start(const std::filesystem::path &stem, const Fields &fields) = 0;

    /// Into zeros.
    virtual void add_sample(const Fields &fields, double *values) = 0;

    /// Called for each frequency in turn. `source` is the transform of the incident wave at the origin, or else that of
    /// the moment of the first dipole.
    virtual void write(std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &source) = 0;

    /// Throws unless the light is one wave, by whose intensity a power can be divided.
    void require_one_wave(const Section &section) const;

    /// That intensity across the slabs, times 2ωμ.
    double intensity(const Amplitude &incident, const double omega) const
    {
      return incident_field.normal_wavenumber(omega) * norm_square(incident);
    }

    static double norm_square(const Amplitude &amplitude)
    {
      return std::norm(amplitude[0]) + std::norm(amplitude[1]) + std::norm(amplitude[2]);
    }

    const MonitorContext<dim> context;
    const Mesh<dim>          &mesh;
    const Frequencies         frequencies;

    const IncidentField<dim> &incident_field;

  private:
    struct SourceSpectrum
    {
      std::vector<Amplitude> amplitudes;

      /// The integral of its size, which bounds them.
      double bound = 0;
    };

    /// Of all that has entered by a time.
    SourceSpectrum source_spectrum(double time) const;

    /// Throws if the incident wave does not travel at one of the frequencies.
    void require_travel() const;

    void warn_if_uncovered(const SourceSpectrum &spectrum);
    void warn_of_fit(const OpticalFit &fit) const;

    std::size_t stride;
    bool        has_warned = false;

    /// One for each frequency.
    WeightedSums sums;

    struct Tapered
    {
      Taper        taper;
      std::size_t  start;
      WeightedSums sums;
    };
    std::optional<Tapered> tapered;
  };
}
