#include <hime/monitor/monitor.h>
#include <hime/scheme/integrator.h>

#include "input/files.h"
#include "input/limits.h"
#include "input/parameters/parameter_file.h"
#include "base/plugins.h"
#include "input/text.h"
#include "geometry/material_depths.h"
#include "geometry/strata.h"
#include "material/fit/optical_fit.h"
#include "monitor/sampling/frequencies.h"
#include "simulation/declarations.h"
#include "simulation/problem.h"

#include <climits>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    bool is_loosened(const Scene<dim> &scene, const Materials &materials, const Rules &rules)
    {
      const auto is_rough = [&](const MaterialId id)
      {
        const OpticalFit *fit = id == perfect_conductor ? nullptr : fit_of(*materials[id]);
        return fit != nullptr && fit->errors.rms > 2e-3;
      };
      return rules.loosens_for_rough_fits() &&
             std::any_of(scene.bodies.begin(), scene.bodies.end(),
                         [&](const Body<dim> &body)
                         {
                           return is_rough(body.material) ||
                                  std::any_of(body.coatings.begin(), body.coatings.end(),
                                              [&](const Coating &coating) { return is_rough(coating.material); });
                         });
    }
  }

  int read_top_level(Section &root)
  {
    const std::vector<std::filesystem::path> libraries = Declarations::top_level(root);
    root.reject_undeclared();
    for (const std::filesystem::path &library : libraries)
      load_plugins(library, root["Plugins"]);
    return 2 + static_cast<int>(root["Dimension"].choice({"2", "3"}));
  }

  template <int dim>
  Problem<dim>::Problem(Section &root, const bool resumes)
    : output_directory(expand_home(root["Output directory"].value.substr(0, PATH_MAX)))
  {
    AssertThrow(!output_directory.empty(), root["Output directory"].error("is empty; \".\" is the current folder."));
    Section &of_units = root.declare_subsection("Units");
    Units::declare_parameters(of_units);
    of_units.reject_undeclared();
    units = Units(of_units);
    ParameterFile::set_units(root, units);

    if (resumes)
      provenance = Provenance::of_run_in(output_directory);

    // A fit needs to know how thick its bodies are, and those need only the names of the materials.
    name_materials(root.declare_subsection("Materials"));
    read_domain(root.declare_subsection("Domain"));
    for (Section &body : root.declare_subsection("Bodies").declare_named_subsections())
      read_body(body);
    read_materials(root.declare_subsection("Materials"));
    read_sources(root.declare_subsection("Sources"));
    survey_monitors(root.declare_subsection("Monitors"));
    read_end(root["End time"], root.declare_subsection("Decay"));
    read_initial_values(root.declare_subsection("Initial values"));
    read_discretization(root.declare_subsection("Discretization"));
    read_checkpoints(root.declare_subsection("Checkpoints"));
  }

  template <int dim>
  void Problem<dim>::name_materials(Section &section)
  {
    material_names = {"vacuum"};
    for (const Section &material : section.declare_named_subsections())
      if (!same_name(material.name(), material_names[0]))
        material_names.push_back(material.name());
  }

  template <int dim>
  void Problem<dim>::read_materials(Section &section)
  {
    const std::vector<double> depths = material_depths(scene, material_names.size());

    materials = {std::make_shared<Material>(1, std::pow(units.speed_of_light(), -2))};
    for (Section &material : section.declare_named_subsections())
    {
      const std::size_t id = same_name(material.name(), material_names[0]) ? 0 : materials.size();
      materials.resize(std::max(materials.size(), id + 1));

      const std::string name   = folded(material.name());
      const auto        stored = provenance.fits.find(name);
      ParameterFile::set_context(
        material, FitContext{depths[id], provenance.rules,
                             stored != provenance.fits.end() ? std::optional(stored->second) : std::nullopt});
      Declarations::material(material);
      materials[id] = Material::Plugins::create(material, "Model");
      if (const OpticalFit *fit = fit_of(*materials[id]))
        provenance.fits[name] = fit->medium;
    }
  }

  template <int dim>
  MaterialId Problem<dim>::find_material(const Entry &name) const
  {
    // A user's material of the same name comes first.
    std::vector<std::string> names = material_names;
    names.emplace_back("conductor");
    const unsigned int place = name.choice(names);
    return place < material_names.size() ? place : perfect_conductor;
  }

  template <int dim>
  void Problem<dim>::read_domain(Section &section)
  {
    Declarations::domain(section, dim);
    section.reject_undeclared();

    Domain<dim> &domain = scene.domain;
    domain.lower        = section["Lower corner"].point<dim>();
    domain.upper        = section["Upper corner"].point<dim>();
    domain.material     = find_material(section["Material"]);
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      const Entry             &entry = section[Declarations::boundary_key(axis)];
      const std::vector<Entry> ends  = entry.parts(",");
      AssertThrow(ends.size() == 1 || ends.size() == 2, entry.error("needs one condition, or one for each end."));
      for (const unsigned int side : {0, 1})
        domain.boundaries[axis][side] =
          static_cast<Boundary>((side == 0 ? ends.front() : ends.back()).choice({"periodic", "open", "conductor"}));
    }
  }

  template <int dim>
  void Problem<dim>::read_body(Section &section)
  {
    Declarations::body(section);
    const std::shared_ptr<const Shape<dim>> shape = Shape<dim>::Plugins::create(section, "Shape");
    Body<dim> &body = scene.bodies.emplace_back(section.name(), shape, find_material(section["Material"]));
    for (const Entry &coating : section["Coatings"].parts(","))
    {
      const std::vector<Entry> parts = coating.parts(":");
      AssertThrow(parts.size() == 2,
                  coating.error("expected \"thickness: material\", not ", shown(coating.value), "."));
      AssertThrow(body.coatings.size() < Limits::coatings,
                  coating.error("has more than the limit of ", Limits::coatings, " coatings."));
      body.coatings.push_back({parts[0].positive_number(), find_material(parts[1])});
    }

    for (Section &hole : section.declare_subsection("Holes").declare_named_subsections())
    {
      Declarations::hole(hole);
      body.holes.push_back(Shape<dim>::Plugins::create(hole, "Shape"));
    }
  }

  template <int dim>
  Source::Entrance Problem<dim>::entrance() const
  {
    const Domain<dim>         &domain   = scene.domain;
    const std::vector<Stratum> strata   = stratify(scene, 1e-12 * (domain.lower.norm() + domain.upper.norm()));
    const MaterialId           id       = strata.empty() ? domain.material : strata.front().material;
    const Material            &material = *materials[id == perfect_conductor ? 0 : id];
    return {dim, domain.lower[0], material.speed(), material.permittivity};
  }

  template <int dim>
  void Problem<dim>::read_sources(Section &section)
  {
    for (Section &named : section.declare_named_subsections())
    {
      Declarations::source(named);
      std::unique_ptr<Source> source = Source::Plugins::create(named, "Type");
      source->adapt_to(entrance());
      excitation.sources.push_back(std::move(source));
    }
  }

  template <int dim>
  void Problem<dim>::read_end(const Entry &end, Section &section)
  {
    Declarations::decay(section);
    section.reject_undeclared();
    // An absorption is often a hundredth of the dipole moment that it is read from.
    double usual = is_loosened(scene, materials, provenance.rules) ? 1e-3 : 1e-4;
    if (has_cross_sections && provenance.rules.waits_longer_for_cross_sections())
      usual = 1e-5;
    const double threshold = section["Threshold"].value.empty() ? usual : section["Threshold"].positive_number();
    AssertThrow(threshold < 1, section["Threshold"].error("must be less than 1."));
    if (folded(end.value).find("unt") == std::string::npos && folded(end.value).find("deca") == std::string::npos)
    {
      end_time = end.positive_number();
      return;
    }

    end.choice({"until decayed"});
    decay_threshold      = threshold;
    double longest_pulse = 0;
    for (const auto &source : excitation.sources)
      longest_pulse = std::max(longest_pulse, source->duration());
    const Entry &limit = section["Time limit"];
    end_time           = limit.value.empty()
                           ? 300 * scene.domain.lower.distance(scene.domain.upper) / entrance().speed + 20 * longest_pulse
                           : limit.positive_number();
  }

  template <int dim>
  void Problem<dim>::read_initial_values(Section &section)
  {
    unsigned int most = 0;
    const auto   note = [&](const MaterialId material)
    {
      if (material != perfect_conductor)
        most = std::max(most, materials[material]->n_polarizations());
    };
    note(scene.domain.material);
    for (const Body<dim> &body : scene.bodies)
    {
      note(body.material);
      for (const Coating &coating : body.coatings)
        note(coating.material);
    }

    InitialValues<dim>::declare_parameters(section);
    section.reject_undeclared();
    excitation.initial_values = InitialValues<dim>::read(section, most);
  }

  template <int dim>
  void Problem<dim>::survey_monitors(Section &section)
  {
    std::list<Section> &monitors = section.declare_named_subsections();
    has_only_spectra             = !monitors.empty();
    AssertThrow(monitors.size() <= Limits::monitors,
                monitors.back().error("there are more than the limit of ", Limits::monitors, " monitors."));
    for (Section &monitor : monitors)
    {
      Declarations::monitor(monitor);
      choose_plugin(typeid(Monitor<dim>), monitor, "Type");
      const auto has_type = [&](const char *type) { return same_name(monitor["Type"].value, type); };
      has_cross_sections |= has_type("cross sections");
      if (has_type("reflection and transmission") || has_type("cross sections") || has_type("field map"))
        for (const double omega : Frequencies(monitor).omegas)
        {
          monitored_frequencies.push_back(omega);
          discretization.lowest_frequency = std::min(discretization.lowest_frequency, omega);
        }
      else
        has_only_spectra = false;
    }
  }

  template <int dim>
  void Problem<dim>::read_discretization(Section &section)
  {
    Declarations::discretization(section);
    section.reject_undeclared();

    discretization.rules      = provenance.rules.edition;
    discretization.order      = 2 + 2 * section["Order"].choice({"2", "4"});
    discretization.spacing    = section["Grid spacing"].positive_number();
    discretization.refinement = section["Refinement"].number();
    AssertThrow(discretization.refinement >= 1, section["Refinement"].error("must be at least 1."));
    step_factor                  = section["Time step factor"].positive_number();
    discretization.wave_equation = static_cast<WaveEquation>(section["Wave equation"].choice({"full", "paper"}));

    const double longest_side = [&]
    {
      double side = 0;
      for (unsigned int d = 0; d < dim; ++d)
        side = std::max(side, scene.domain.upper[d] - scene.domain.lower[d]);
      return side;
    }();
    AssertThrow(longest_side == 0 || discretization.spacing <= longest_side,
                section["Grid spacing"].error("is larger than the domain, whose longest side is ", longest_side,
                                              ". A twentieth of the shortest wavelength is a good start."));
    if (const Entry &cells = section["Absorbing cells"]; !cells.value.empty())
    {
      const double count = cells.number();
      AssertThrow(count == std::floor(count) && count >= 4 && count <= 1000,
                  cells.error("must be a whole number from 4 to 1000."));
      discretization.absorbing_cells = static_cast<unsigned int>(count);
    }
    else if (is_loosened(scene, materials, provenance.rules))
      discretization.absorbing_cells = 8;
    discretization = suited_to(materials, discretization, scene, excitation);
  }

  template <int dim>
  void Problem<dim>::read_checkpoints(Section &section)
  {
    Declarations::checkpoints(section);
    section.reject_undeclared();
    if (!section["Interval"].value.empty())
      checkpoint_interval = section["Interval"].positive_number();
  }

  template struct Problem<2>;
  template struct Problem<3>;
}
