#pragma once

#include <hime/base/registry.h>

#include <functional>

namespace hime
{
  /// A wave that enters through the open end at the lower x and travels along +x, or else a Dipole.
  class Source
  {
  public:
    using Plugins = Registry<Source>;

    virtual ~Source() = default;

    /// The field E at a value of t - x/c.
    virtual Vector3 incident_field(double retarded_time) const = 0;

    /// Whether it ever drives a component of E.
    virtual bool excites(unsigned int component) const = 0;

    /// The lower end in x, and the material there.
    struct Entrance
    {
      unsigned int dimension;
      double       x, speed, permittivity;
    };

    /// Called once for a source from a parameter file, before any use.
    virtual void adapt_to(const Entrance & /*entrance*/) {}

    /// How long it lasts, if it knows that it ends; else 0.
    virtual double duration() const { return 0; }
  };

  class PlaneWave : public Source
  {
  public:
    PlaneWave(const Vector3 &polarization, std::function<double(double)> waveform);

    static void declare_parameters(Section &section);
    explicit PlaneWave(const Section &section);

    Vector3 incident_field(const double retarded_time) const override
    {
      return polarization * waveform(retarded_time + lead);
    }

    bool excites(const unsigned int component) const override { return polarization[component] != 0; }

    void adapt_to(const Entrance &entrance) override;

    double duration() const override { return length; }

  private:
    Vector3                       polarization;
    std::function<double(double)> waveform;
    double                        length = 0;

    /// A waveform of hime's own starts at the lower end, and not at x = 0.
    bool   starts_at_entrance = false;
    double lead               = 0;

    /// If it is positive, it sets the amplitude.
    double intensity = 0;
  };

  /// A point that adds `moment(t)` times a delta function to D. In 2D it is a line along z.
  class Dipole : public Source
  {
  public:
    /// The waveform should be zero around t = 0.
    Dipole(const Point<3> &position, const Vector3 &polarization, std::function<double(double)> waveform);

    static void declare_parameters(Section &section);
    explicit Dipole(const Section &section);

    Vector3 moment(const double time) const { return polarization * waveform(time); }

    Vector3 incident_field(double /*retarded_time*/) const override { return {}; }

    bool excites(const unsigned int component) const override { return polarization[component] != 0; }

    void adapt_to(const Entrance &entrance) override;

    double duration() const override { return length; }

    Point<3>                      position;
    Vector3                       polarization;
    std::function<double(double)> waveform;

    /// Where its position was given, for messages.
    Entry place = {"Position", "", "Sources"};

  private:
    double length = 0;
  };
}
