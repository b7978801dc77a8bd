#include <hime/monitor/monitor.h>
#include <hime/scheme/integrator.h>

#include "geometry/material_depths.h"
#include "input/files.h"
#include "input/limits.h"
#include "input/parameters/parameter_file.h"
#include "input/parameters/plugins.h"
#include "input/text.h"
#include "material/fit/optical_fit.h"
#include "mesh/patches/corner_exponent.h"
#include "monitor/sampling/frequencies.h"
#include "simulation/problem/declarations.h"
#include "simulation/problem/problem.h"
#include "simulation/problem/tolerance.h"

#include <climits>
#include <set>

namespace hime::internal
{
  namespace
  {
    std::optional<std::vector<unsigned int>> read_named_planes(const Entry &entry, const unsigned int dim)
    {
      if (entry.value.empty() || same_name(entry.value, "auto"))
        return std::nullopt;
      std::set<unsigned int> axes;
      for (const Entry &part : same_name(entry.value, "none") ? std::vector<Entry>() : entry.parts(",; "))
      {
        if (part.value.empty())
          continue;
        const bool is_z = same_name(part.value, "z");
        AssertThrow(same_name(part.value, "y") || (is_z && dim == 3),
                    entry.error("must be auto, none or y", dim == 3 ? ", or z, or \"y, z\"" : "", "; not ",
                                shown(entry.value), "."));
        axes.insert(is_z ? 2 : 1);
      }
      return std::vector(axes.begin(), axes.end());
    }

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

  std::filesystem::path read_output_directory(const Section &root)
  {
    const Entry &entry = root["Output directory"];
    AssertThrow(!entry.value.empty(), entry.error("is empty; \".\" is the current folder."));
    return expand_home(entry.value.substr(0, PATH_MAX));
  }

  template <int dim>
  Problem<dim>::Problem(Section &root, Provenance provenance, const Additions<dim> &additions)
    : output_directory(read_output_directory(root))
    , units(read_units(root))
    , material_names(read_material_names(root))
    , scene(read_scene<dim>(root))
    , provenance(std::move(provenance))
    , named_planes(read_named_planes(root.declare_subsection("Domain")["Symmetry"], dim))
  {
    // A fit needs to know how thick its bodies are, and those need only the names of the materials.
    add_bodies(additions.bodies);
    read_materials(root);

    const MaterialOf material_of = [&](const MaterialId id) { return materials[id]; };
    read_bloch_angle(root, scene, material_of);
    const Source::Entrance entrance = find_entrance(scene, material_of, Vector3({1, 0, 0}));
    for (Section &source : root.declare_subsection("Sources").declare_named_subsections())
      excitation.sources.push_back(read_source(source, scene, material_of));
    for (const auto &source : additions.sources)
    {
      AssertThrow(source, Error("One of the added sources is a null pointer."));
      excitation.sources.push_back(source);
    }

    survey_monitors(root.declare_subsection("Monitors"));
    Section &accuracy = root.declare_subsection("Discretization");
    read_tolerance(accuracy);
    read_end(root["End time"], root.declare_subsection("Decay"), entrance.speed);
    read_initial_values(root.declare_subsection("Initial values"), additions.initial_values);
    read_discretization(accuracy);
    read_checkpoints(root.declare_subsection("Checkpoints"));
  }

  template <int dim>
  void Problem<dim>::add_bodies(const std::vector<Body<dim>> &bodies)
  {
    const auto is_known = [&](const MaterialId id) { return id == perfect_conductor || id < material_names.size(); };
    for (const Body<dim> &body : bodies)
    {
      AssertThrow(body.shape, Error("The added body ", shown(body.name), " has no shape."));
      AssertThrow(is_known(body.material) &&
                    std::all_of(body.coatings.begin(), body.coatings.end(),
                                [&](const Coating &coating) { return is_known(coating.material); }),
                  Error("The added body ", shown(body.name),
                        " has a material that the parameters lack; Parameters::material_id() finds one."));
      scene.bodies.push_back(body);
    }
  }

  template <int dim>
  void Problem<dim>::read_materials(Section &root)
  {
    const std::vector<double> depths = material_depths(scene, material_names.size());
    for (MaterialId id = 0; id < material_names.size(); ++id)
    {
      const std::string name   = folded(material_names[id]);
      const auto        stored = provenance.fits.find(name);
      materials.push_back(
        read_material(root, id,
                      {depths[id], provenance.rules,
                       stored != provenance.fits.end() ? std::optional(stored->second) : std::nullopt}));
      if (const OpticalFit *fit = fit_of(*materials[id]))
        provenance.fits[name] = fit->medium;
    }
  }

  template <int dim>
  void Problem<dim>::read_end(const Entry &end, Section &section, const double speed)
  {
    Declarations::decay(section);
    section.reject_undeclared();
    // An absorption is often a hundredth of the dipole moment that it is read from.
    double usual = is_loosened(scene, materials, provenance.rules) ? 1e-3 : 1e-4;
    if (has_cross_sections && provenance.rules.waits_longer_for_cross_sections())
      usual = 1e-5;
    if (discretization.tolerance > 0)
      usual = decay_threshold_for(discretization.tolerance);
    const double threshold = section["Threshold"].value.empty() ? usual : section["Threshold"].positive_number();
    AssertThrow(threshold < 1, section["Threshold"].error("must be less than 1."));
    if (folded(end.value).find("unt") == std::string::npos && folded(end.value).find("deca") == std::string::npos)
    {
      end_time = end.positive_number();
      return;
    }

    end.choice({"until decayed"});
    decay_threshold      = threshold;
    may_sum_tails        = discretization.tolerance > 0 && section["Threshold"].value.empty();
    double longest_pulse = 0;
    for (const auto &source : excitation.sources)
      longest_pulse = std::max(longest_pulse, source->duration());
    const Entry &limit = section["Time limit"];
    end_time = limit.value.empty() ? 300 * scene.domain.lower.distance(scene.domain.upper) / speed + 20 * longest_pulse
                                   : limit.positive_number();
  }

  template <int dim>
  void Problem<dim>::read_initial_values(Section &section, const std::optional<InitialValues<dim>> &added)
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
    AssertThrow(!added || !section.has_entries(),
                section.error("the driver gives them too; leave one of the two out."));
    excitation.initial_values = added ? *added : InitialValues<dim>::read(section, most);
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
      const auto is_among = [&](const std::initializer_list<const char *> types)
      {
        return std::any_of(types.begin(), types.end(), has_type) &&
               !is_replaced(typeid(Monitor<dim>), monitor["Type"].value);
      };

      const bool has_list  = is_among({"absorption", "cross sections", "diffraction orders", "dipole power",
                                       "emission spectrum", "far field", "field map", "reflection and transmission"});
      const bool has_range = is_among({"resonances"});
      has_cross_sections |= has_type("cross sections");
      measures_scattering |= has_type("cross sections") || has_type("far field");
      has_foreign_monitor |= !has_list && !has_range && !is_among({"energy", "fields", "points", "statistics"});
      has_only_spectra &= has_list || has_range;
      if (has_list || has_range)
        for (const double omega : (has_list ? Frequencies(monitor) : Frequencies::ends_of_range(monitor)).omegas)
        {
          monitored_frequencies.push_back(omega);
          discretization.lowest_frequency = std::min(discretization.lowest_frequency, omega);
        }
    }
  }

  template <int dim>
  bool Problem<dim>::needs_only_monitored_frequencies() const
  {
    return has_only_spectra &&
           std::all_of(materials.begin(), materials.end(), [](const auto &material) { return material->is_linear(); });
  }

  template <int dim>
  void Problem<dim>::read_tolerance(Section &section)
  {
    Declarations::discretization(section);
    section.reject_undeclared();

    const Entry &entry = section["Tolerance"];
    AssertThrow(!entry.value.empty() || !section["Grid spacing"].value.empty(),
                section["Grid spacing"].error("is missing. Give it, or a Tolerance such as 1e-3."));
    if (entry.value.empty())
      return;
    discretization.tolerance = entry.number();
    AssertThrow(discretization.tolerance >= 1e-6 && discretization.tolerance <= 0.1,
                entry.error("must lie between 1e-6 and 0.1. It is a share of the result, so 1 % is 0.01."));
  }

  template <int dim>
  void Problem<dim>::read_discretization(const Section &section)
  {
    discretization.rules = provenance.rules.edition;
    discretization.order = 2 + 2 * section["Order"].choice({"2", "4"});
    if (!section["Grid spacing"].value.empty())
      discretization.spacing = section["Grid spacing"].positive_number();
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
    if (needs_only_monitored_frequencies() && !monitored_frequencies.empty())
      discretization.highest_frequency = *std::max_element(monitored_frequencies.begin(), monitored_frequencies.end());

    if (discretization.tolerance > 0 && !provenance.spacings)
      provenance.spacings = choose_spacings(*this);
    if (provenance.spacings)
    {
      discretization.spacing = provenance.spacings->largest;
      discretization.refinement *= provenance.spacings->refinement;
    }

    discretization = suited_to(materials, discretization, scene, excitation);
    for (MaterialId id = 0; id < materials.size(); ++id)
    {
      for (const double omega : thinned(monitored_frequencies))
        discretization.media[id].permittivities.push_back(linear_part(*materials[id])(omega));
      if (provenance.spacings && id < provenance.spacings->in_materials.size())
        discretization.media[id].spacing = provenance.spacings->in_materials[id];
    }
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
