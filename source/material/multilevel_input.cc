// How a multilevel material is made, from its coefficients or from a parameter file.

#include "input/limits.h"
#include "material/fit/optical_fit.h"
#include "material/level_diagram.h"

namespace hime
{
  namespace
  {
    /// `origin_of(key)` starts the message about an entry.
    template <typename Origin>
    Atoms checked(Atoms atoms, const Origin &origin_of)
    {
      const std::size_t n_transitions = atoms.a.size(), n_levels = atoms.a.empty() ? 0 : atoms.a[0].size();
      const std::string sizes =
        internal::concatenate("; \"a\" has ", n_transitions, " rows (transitions) of ", n_levels, " values (levels).");

      const auto check_list = [&](const char *key, const std::size_t size, const std::size_t wanted)
      { AssertThrow(size == wanted, Error(origin_of(key), ": needs ", wanted, " values, but has ", size, sizes)); };
      const auto check_matrix =
        [&](const char *key, const Atoms::Matrix &matrix, const std::size_t n_rows, const std::size_t n_columns)
      {
        AssertThrow(matrix.size() == n_rows, Error(origin_of(key), ": needs ", n_rows,
                                                   " rows split by semicolons, but has ", matrix.size(), sizes));
        for (std::size_t row = 0; row < n_rows; ++row)
          AssertThrow(matrix[row].size() == n_columns, Error(origin_of(key), ": row ", row + 1, " needs ", n_columns,
                                                             " values, but has ", matrix[row].size(), sizes));
      };

      check_matrix("a", atoms.a, n_transitions, n_levels);
      check_list("b0", atoms.b0.size(), n_transitions);
      check_list("b1", atoms.b1.size(), n_transitions);
      check_matrix("alpha", atoms.alpha, n_levels, n_levels);
      check_matrix("beta", atoms.beta, n_levels, n_transitions);
      if (!atoms.initial_populations.empty())
        check_list("Initial populations", atoms.initial_populations.size(), n_levels);
      return atoms;
    }

    /// The work of a step grows with the square of such a count, and that of finding its size with the cube.
    std::size_t limited(const std::size_t count, const Entry &entry, const char *things)
    {
      AssertThrow(count <= internal::Limits::poles_and_levels,
                  entry.error("has ", count, " ", things, "; the limit is ", internal::Limits::poles_and_levels, "."));
      return count;
    }

    std::vector<Pole> read_poles(const Section &section)
    {
      if (!section.has_entries())
        return {};
      std::vector<Pole> poles(limited(section["a0"].numbers().size(), section["a0"], "poles"));
      for (const auto &[key, member] :
           {std::pair("a0", &Pole::a0), {"a1", &Pole::a1}, {"b0", &Pole::b0}, {"b1", &Pole::b1}})
        if (const Entry &entry = section[key]; entry.given)
        {
          const std::vector<double> values = entry.numbers(poles.size());
          AssertThrow(values.size() == poles.size(), entry.error("needs one value for each pole; a0 has ", poles.size(),
                                                                 ", but this has ", values.size(), "."));
          for (std::size_t m = 0; m < poles.size(); ++m)
            poles[m].*member = values[m];
        }
      return poles;
    }

    Atoms read_atoms(const Section &section)
    {
      if (!section.has_entries())
        return {};
      const Atoms::Matrix a             = section["a"].rows();
      const std::size_t   n_transitions = limited(a.size(), section["a"], "transitions");
      for (const std::vector<double> &row : a)
        limited(row.size(), section["a"], "levels");

      Atoms atoms               = {a, section["b0"].numbers(n_transitions), section["b1"].numbers(n_transitions),
                                   section["alpha"].rows(), section["beta"].rows()};
      atoms.initial_populations = internal::LevelDiagram::read_populations(section["Initial populations"]);
      return checked(atoms, [&](const char *key) { return section[key].origin; });
    }

    /// χ in P = χ|E|²E. A wave of amplitude A adds 3χA²/4 to ε, and has the intensity A² sqrt(ε/μ) / 2.
    double read_kerr(const Section &section, const internal::LinearMedium &host, const double permeability)
    {
      const Entry &entry = section["n2"], &wavelength = section["n2 wavelength"];
      const Units &units = section.units();
      if (entry.value.empty())
      {
        AssertThrow(wavelength.value.empty(), wavelength.error("belongs to n2, which is missing."));
        return 0;
      }

      const double n2 = units.read(entry, Units::Quantity::nonlinear_index), c = units.speed_of_light();
      AssertThrow(n2 == 0 || !units.are_physical() || entry.value.find_first_of("Ww") != std::string::npos,
                  entry.error("needs its unit, since both m^2/W and cm^2/W are usual."));
      AssertThrow(host.poles.empty() || !wavelength.value.empty(),
                  wavelength.error("is missing; with poles, n2 holds at one wavelength."));
      AssertThrow(std::all_of(host.poles.begin(), host.poles.end(), [](const Pole &pole) { return pole.a1 == 0; }),
                  entry.error("needs poles without a1, as those of a transparent material are."));
      const double permittivity = host.poles.empty()
                                    ? host.permittivity
                                    : host(2 * dealii::numbers::PI * c / wavelength.positive_number()).real();
      AssertThrow(permittivity > 0, wavelength.error("no light travels in the material there."));
      return 4. / 3 * permittivity * n2 / (c * permeability);
    }
  }

  MultilevelMaterial::MultilevelMaterial(const double permittivity, const double permeability, std::vector<Pole> poles,
                                         Atoms atoms, DampingLaw damping_law)
    : Material(permittivity, permeability)
    , poles(std::move(poles))
    , atoms(checked(std::move(atoms), [](const char *key) { return std::string("Atoms/") + key; }))
    , damping_law(std::move(damping_law))
  {
  }

  void MultilevelMaterial::declare_parameters(Section &section)
  {
    Material::declare_parameters(section);
    internal::OpticalFit::declare_parameters(section);
    section.declare(
      "Damping field", "",
      "The name of a field that a driver sets, such as the rise of the temperature. It is zero until then.");
    section.declare("Damping slope", "", "The damping b1 of each pole is multiplied by 1 + slope * field.");
    section.declare(
      "n2", "", "For a Kerr effect: light of the intensity I adds n2 I to the refractive index [as in 2.6e-20 m^2/W].");
    section.declare("n2 wavelength", "", "The wavelength at which n2 holds, if the material has poles [length].");

    Section &poles = section.declare_subsection("Poles");
    poles.declare("a0", "One value for each pole P'' + b1 P' + b0 P = a0 E + a1 E'. For a Drude metal it is the square "
                        "of the angular plasma frequency [1/time^2].");
    poles.declare("a1", "", "The factor of E', for each pole; zero if left out [1/time].");
    poles.declare("b0", "",
                  "The square of the angular frequency of resonance, for each pole; zero if left out [1/time^2].");
    poles.declare("b1", "", "The damping, for each pole; zero if left out [1/time].");
    poles.reject_undeclared();

    Section &atoms = section.declare_subsection("Atoms");
    atoms.declare("a",
                  "A row for each transition P'' + b1 P' + b0 P = (a N) E, with a value for each level [1/time^2].");
    atoms.declare("b0", "The square of the angular frequency, for each transition [1/time^2].");
    atoms.declare("b1", "The damping, for each transition [1/time].");
    atoms.declare("alpha", "A row and a column for each level, in N' = alpha N + beta (E . P') [1/time].");
    atoms.declare("beta", "A row for each level, with a value for each transition [1/field^2].");
    atoms.declare("Initial populations", "", "An expression for each level; if left out, all atoms are in level 0.");
    atoms.reject_undeclared();

    Section &diagram = section.declare_subsection("Level diagram");
    internal::LevelDiagram::declare_parameters(diagram);
    diagram.reject_undeclared();
  }

  struct MultilevelMaterial::Description
  {
    explicit Description(const Section &section)
      : background(section)
      , host{background.permittivity}
    {
      if (!section["Optical constants"].value.empty())
      {
        for (const char *key : {"Permittivity", "Permeability", "Refractive index"})
          AssertThrow(!section[key].given || section[key].value.empty(),
                      section[key].error("follows from the Optical constants; leave one of them out."));
        fit  = std::make_shared<internal::OpticalFit>(section);
        host = fit->medium;
      }
      for (const char *key : {"Wavelength range", "Fit tolerance"})
        AssertThrow(fit || section[key].value.empty(),
                    section[key].error("belongs to Optical constants, which are missing."));
      for (const Pole &pole : read_poles(section.subsection("Poles")))
        host.poles.push_back(pole);

      const Entry &field = section["Damping field"], &slope = section["Damping slope"];
      AssertThrow(field.value.empty() == slope.value.empty(),
                  section.error("needs both Damping field and Damping slope, or neither."));
      if (!field.value.empty())
      {
        AssertThrow(std::any_of(host.poles.begin(), host.poles.end(), [](const Pole &pole) { return pole.b1 != 0; }),
                    field.error("would change nothing, since the material has no pole with a damping."));
        damping_law = {field.value, slope.number()};
      }

      const Section &diagram = section.subsection("Level diagram");
      AssertThrow(!diagram.has_entries() || !section.subsection("Atoms").has_entries(),
                  diagram.error("stands for the subsection Atoms; leave one of them out."));
      atoms = diagram.has_entries() ? internal::LevelDiagram::read(diagram, host, background.permeability)
                                    : read_atoms(section.subsection("Atoms"));

      kerr = read_kerr(section, host, background.permeability);
      AssertThrow(kerr == 0 || (atoms.a.empty() && damping_law.field.empty()),
                  section["n2"].error("cannot be used in one material with atoms or a Damping field."));
    }

    const Material                              background;
    internal::LinearMedium                      host;
    Atoms                                       atoms;
    DampingLaw                                  damping_law;
    double                                      kerr = 0;
    std::shared_ptr<const internal::OpticalFit> fit;
  };

  MultilevelMaterial::MultilevelMaterial(const Description &description)
    : Material(description.host.permittivity, description.background.permeability)
    , poles(description.host.poles)
    , atoms(description.atoms)
    , damping_law(description.damping_law)
    , kerr(description.kerr)
    , fit(description.fit)
  {
  }

  MultilevelMaterial::MultilevelMaterial(const Section &section)
    : MultilevelMaterial(Description(section))
  {
  }

  HIME_REGISTER(MultilevelMaterial, "multilevel");
}
