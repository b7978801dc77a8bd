#pragma once

namespace hime
{
  struct Entry;
  class Section;

  /// The units of a run. It computes in them, so lengths, times and fields need no conversion. P and D are divided by
  /// ε0, which gives them the unit of E, and the speed of light goes into the permeability of each material.
  class Units
  {
  public:
    /// Natural units, in which c = ε0 = μ0 = ħ = 1.
    Units() = default;

    static void declare_parameters(Section &section);
    explicit Units(const Section &section);

    bool are_physical() const { return physical; }

    double speed_of_light() const;

    /// Over ε0, as all energies are.
    double hbar() const;

    /// The joules in an integral of E² over space.
    double energy() const;

    enum class Quantity
    {
      length,
      time,
      rate,
      area,
      density,
      field,
      /// These are by default in W/cm², in debye, and in A/m.
      intensity,
      dipole_moment,
      magnetic_field,
      /// In cycles per time, so it may be given in hertz, unlike a rate.
      frequency
    };

    /// The size, in the equations, of a number that the user gives without a unit.
    double usual(Quantity quantity) const;

    /// A number, which a unit may follow: "3 ns", "2e-16 cm^2", "1e9/s".
    double read(const Entry &entry, Quantity quantity) const;

    /// One in the equations' units, for a size in SI units. The units must be physical.
    double from_si(double size, Quantity quantity) const;

  private:
    bool physical = false;

    /// In m, s and V/m.
    double length = 1, time = 1, field = 1;
  };
}
