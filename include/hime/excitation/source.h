#pragma once

#include <hime/base/registry.h>

#include <array>
#include <functional>
#include <optional>

namespace hime
{
  class Dipole;

  /// A Source is a plane wave or a beam that enters through the open sides, or else a Dipole.
  class Source
  {
  public:
    using Plugins = Registry<Source>;

    virtual ~Source() = default;

    /// Returns the field E at a value of t - x/c, where x is the coordinate along its direction.
    virtual Vector3 incident_field(double retarded_time) const = 0;

    /// Returns whether it ever drives a component of E.
    virtual bool excites(unsigned int component) const = 0;

    /// This describes where it enters the domain: the least coordinate along its direction, and the material at the end
    /// in x from which it comes.
    struct Entrance
    {
      unsigned int dimension;
      double       x, speed, permittivity;

      /// If that material has poles, this returns the factor by which they change its refractive index at an angular
      /// frequency.
      std::function<double(double)> index_ratio = {};

      /// These are the lower and the upper corner of the domain, and its Bloch vector.
      std::array<Point<3>, 2> corners      = {};
      Vector3                 bloch_vector = {};
    };

    /// A source from a parameter file gets this call once, before any other but travel_direction().
    virtual void adapt_to(const Entrance & /*entrance*/) {}

    /// Returns how long it lasts, or 0 if it does not know that it ends.
    virtual double duration() const { return 0; }

    /// A source that acts at a point returns itself, and one that sends an incident wave returns nothing.
    virtual const Dipole *as_dipole() const { return nullptr; }

    /// Returns the unit vector along which a wave travels. Any other than +x needs open sides.
    virtual Vector3 travel_direction() const { return Vector3({1, 0, 0}); }

    /// In the plane through its focus, the transverse field of a beam falls as exp(-r²/waist²).
    struct Focus
    {
      Point<3> place;
      double   waist;
    };

    /// A beam returns its focus, where its field is that of the plane wave that the other functions describe.
    virtual std::optional<Focus> focus() const { return std::nullopt; }
  };

  class PlaneWave : public Source
  {
  public:
    PlaneWave(const Vector3 &polarization, std::function<double(double)> waveform);

    /// The direction may have any length. The polarization must be at right angles to it.
    PlaneWave(const Vector3 &polarization, std::function<double(double)> waveform, const Vector3 &direction);

    static void declare_parameters(Section &section);
    explicit PlaneWave(const Section &section);

    Vector3 incident_field(const double retarded_time) const override
    {
      return polarization * waveform(retarded_time + lead);
    }

    bool excites(const unsigned int component) const override { return polarization[component] != 0; }

    void adapt_to(const Entrance &entrance) override;

    double duration() const override { return length; }

    Vector3 travel_direction() const override { return heading; }

  private:
    Vector3                       heading, polarization;
    std::function<double(double)> waveform;
    double                        length = 0;

    /// A waveform of hime's own has a frequency, and starts where it enters the domain, not at the origin.
    double omega = 0, lead = 0;

    /// If it is positive, it sets the amplitude.
    double intensity = 0;

    /// Whether the polarization was given as s or p, which follow the plane of a Bloch vector.
    bool is_named = false;
  };

  /// A GaussianBeam is an exact solution of Maxwell's equations, which has the same waist at all frequencies.
  class GaussianBeam : public PlaneWave
  {
  public:
    GaussianBeam(const Vector3 &polarization, std::function<double(double)> waveform, const Vector3 &direction,
                 const Focus &focus);

    static void declare_parameters(Section &section);
    explicit GaussianBeam(const Section &section);

    void adapt_to(const Entrance &entrance) override;

    std::optional<Focus> focus() const override { return own_focus; }

  private:
    Focus own_focus;

    /// Messages name this entry, and its number of coordinates must be the dimension.
    Entry place = {"Focus", "", "Sources"};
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
