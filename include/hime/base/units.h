#pragma once

namespace hime
{
  struct Entry;
  class Section;

  /// These are the units of a run. The run computes in them, so lengths, times and fields need no conversion. P and D
  /// are divided by ε0, which gives them the unit of E, and the speed of light goes into the permeability of each
  /// material.
  class Units
  {
  public:
    /// The default is natural units, in which c = ε0 = μ0 = ħ = 1.
    Units() = default;

    static void declare_parameters(Section &section);
    explicit Units(const Section &section);

    bool are_physical() const { return physical; }

    double speed_of_light() const;

    /// Returns ħ over ε0, by which all energies are divided.
    double hbar() const;

    /// Returns the joules in an integral of E² over space.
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
      /// A frequency is in cycles per time, so it may be given in hertz, unlike a rate.
      frequency,
      /// These are by default in J/cm², and in cm²/W.
      fluence,
      nonlinear_index
    };

    /// Returns the size, in the equations, of a number that the user gives without a unit.
    double usual(Quantity quantity) const;

    /// Reads a number, which a unit may follow, as in "3 ns", "2e-16 cm^2", "1e9/s".
    double read(const Entry &entry, Quantity quantity) const;

    /// Converts a size from SI units to those of the equations. The units must be physical.
    double from_si(double size, Quantity quantity) const;

  private:
    bool physical = false;

    /// These are in m, s and V/m.
    double length = 1, time = 1, field = 1;
  };
}
