#pragma once

#include <hime/base/registry.h>

#include <functional>

namespace hime
{
  class Dipole;

  /// A Source is a wave that enters through the open end at the lower x and travels along +x, or else a Dipole.
  class Source
  {
  public:
    using Plugins = Registry<Source>;

    virtual ~Source() = default;

    /// Returns the field E at a value of t - x/c.
    virtual Vector3 incident_field(double retarded_time) const = 0;

    /// Returns whether it ever drives a component of E.
    virtual bool excites(unsigned int component) const = 0;

    /// This describes the lower end in x, and the material there.
    struct Entrance
    {
      unsigned int dimension;
      double       x, speed, permittivity;
    };

    /// A source from a parameter file gets this call once, before any other.
    virtual void adapt_to(const Entrance & /*entrance*/) {}

    /// Returns how long it lasts, or 0 if it does not know that it ends.
    virtual double duration() const { return 0; }

    /// A source that acts at a point returns itself, and one that sends an incident wave returns nothing.
    virtual const Dipole *as_dipole() const { return nullptr; }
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

  /// A Dipole is a point that adds `moment(t)` times a delta function to D. In 2D it is a line along z.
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

    const Dipole *as_dipole() const final { return this; }

    Point<3>                      position;
    Vector3                       polarization;
    std::function<double(double)> waveform;

    /// Messages name this entry, in which its position was given.
    Entry place = {"Position", "", "Sources"};

  private:
    double length = 0;
  };
}
