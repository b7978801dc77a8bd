#pragma once

#include <hime/base/registry.h>

#include <functional>

namespace hime
{
  /// A wave that enters through the open end at the lower x, and travels along +x.
  class Source
  {
  public:
    using Plugins = Registry<Source>;

    virtual ~Source() = default;

    /// The field E at a value of t - x/c.
    virtual Vector3 incident_field(double retarded_time) const = 0;

    /// Whether a component of that field is ever other than zero.
    virtual bool excites(unsigned int component) const = 0;
  };

  class PlaneWave : public Source
  {
  public:
    PlaneWave(const Vector3 &polarization, std::function<double(double)> waveform);

    static void declare_parameters(Section &section);
    explicit PlaneWave(const Section &section);

    Vector3 incident_field(const double retarded_time) const override { return polarization * waveform(retarded_time); }
    bool    excites(const unsigned int component) const override { return polarization[component] != 0; }

  private:
    Vector3                       polarization;
    std::function<double(double)> waveform;
  };
}
