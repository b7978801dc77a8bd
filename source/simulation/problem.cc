#include <hime/scheme/integrator.h>

#include "base/files.h"
#include "base/limits.h"
#include "base/plugins.h"
#include "base/text.h"
#include "simulation/declarations.h"
#include "simulation/problem.h"

#include <climits>

namespace hime::internal
{
  int read_top_level(Section &root)
  {
    const std::vector<std::filesystem::path> libraries = Declarations::top_level(root);
    root.reject_undeclared();
    for (const std::filesystem::path &library : libraries)
      load_plugins(library, root["Plugins"]);
    return 2 + static_cast<int>(root["Dimension"].choice({"2", "3"}));
  }

  template <int dim>
  Problem<dim>::Problem(Section &root)
    : end_time(root["End time"].positive_number())
    , output_directory(expand_home(root["Output directory"].value.substr(0, PATH_MAX)))
  {
    AssertThrow(!output_directory.empty(), root["Output directory"].error("is empty; \".\" is the current folder."));
    read_materials(root.declare_subsection("Materials"));
    read_domain(root.declare_subsection("Domain"));
    for (Section &body : root.declare_subsection("Bodies").declare_named_subsections())
      read_body(body);
    for (Section &source : root.declare_subsection("Sources").declare_named_subsections())
    {
      Declarations::source(source);
      excitation.sources.push_back(Source::Plugins::create(source, "Type"));
    }
    read_initial_values(root.declare_subsection("Initial values"));
    read_discretization(root.declare_subsection("Discretization"));
    read_checkpoints(root.declare_subsection("Checkpoints"));
  }

  template <int dim>
  void Problem<dim>::read_materials(Section &section)
  {
    material_names = {"vacuum"};
    materials      = {std::make_shared<Material>()};
    for (Section &material : section.declare_named_subsections())
    {
      if (!same_name(material.name(), material_names[0]))
      {
        material_names.push_back(material.name());
        materials.emplace_back();
      }
      Declarations::material(material);
      materials[same_name(material.name(), material_names[0]) ? 0 : materials.size() - 1] =
        Material::Plugins::create(material, "Model");
    }
  }

  template <int dim>
  MaterialId Problem<dim>::find_material(const Entry &name) const
  {
    // A user's material of the same name comes first.
    std::vector<std::string> names = material_names;
    names.emplace_back("conductor");
    const unsigned int place = name.choice(names);
    return place < materials.size() ? place : perfect_conductor;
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
  void Problem<dim>::read_discretization(Section &section)
  {
    Declarations::discretization(section);
    section.reject_undeclared();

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
    discretization = suited_to(materials, discretization);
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
