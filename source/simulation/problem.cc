#include <hime/scheme/integrator.h>

#include "base/text.h"
#include "simulation/problem.h"

namespace hime::internal
{
  int declare_top_level(Section &root)
  {
    root.declare("Dimension", "2", "The dimension of space.");
    root.declare("End time", "The time at which the run ends.");
    root.declare("Output directory", "output", "Where the run writes its files.");
    for (const char *name :
         {"Domain", "Materials", "Bodies", "Sources", "Initial values", "Monitors", "Checkpoints", "Discretization"})
      root.declare_subsection(name);
    root.reject_undeclared();
    return 2 + static_cast<int>(root["Dimension"].choice({"2", "3"}));
  }

  template <int dim>
  Problem<dim>::Problem(Section &root)
    : end_time(root["End time"].positive_number())
    , output_directory(root["Output directory"].value)
  {
    AssertThrow(!output_directory.empty(), root["Output directory"].error("is empty; \".\" is the current folder."));
    read_materials(root.declare_subsection("Materials"));
    read_domain(root.declare_subsection("Domain"));
    for (Section &body : root.declare_subsection("Bodies").declare_named_subsections())
      read_body(body);
    for (Section &source : root.declare_subsection("Sources").declare_named_subsections())
    {
      source.declare("Type", "The kind of source.");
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
      material.declare("Model", "multilevel", "The plugin that describes the material.");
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
    const auto boundary_key = [](const unsigned int axis) { return concatenate("Boundary ", "xyz"[axis]); };

    section.declare("Lower corner", "The smallest coordinates of the domain.");
    section.declare("Upper corner", "The largest coordinates of the domain.");
    section.declare("Material", "vacuum", "What fills the space between the bodies.");
    for (unsigned int axis = 0; axis < dim; ++axis)
      section.declare(boundary_key(axis), axis == 0 ? "open" : "periodic",
                      "The condition on both ends, or one for each.");
    section.reject_undeclared();

    Domain<dim> &domain = scene.domain;
    domain.lower        = section["Lower corner"].point<dim>();
    domain.upper        = section["Upper corner"].point<dim>();
    domain.material     = find_material(section["Material"]);
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      const Entry             &entry = section[boundary_key(axis)];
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
    section.declare("Shape", "The kind of shape.");
    section.declare("Material", "What the body is made of.");
    section.declare("Coatings", "", "Such as \"0.1: metal, 0.1: glass\": thickness and material, from the inside out.");

    Section                                &holes = section.declare_subsection("Holes");
    const std::shared_ptr<const Shape<dim>> shape = Shape<dim>::Plugins::create(section, "Shape");
    Body<dim> &body = scene.bodies.emplace_back(section.name(), shape, find_material(section["Material"]));
    for (const Entry &coating : section["Coatings"].parts(","))
    {
      const std::vector<Entry> parts = coating.parts(":");
      AssertThrow(parts.size() == 2, coating.error("expected \"thickness: material\", not \"", coating.value, "\"."));
      body.coatings.push_back({parts[0].positive_number(), find_material(parts[1])});
    }

    for (Section &hole : holes.declare_named_subsections())
    {
      hole.declare("Shape", "The kind of shape.");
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
    section.declare("Order", "4", "The order of accuracy: 2 or 4.");
    section.declare("Grid spacing", "The largest spacing. Thin layers, narrow gaps and tight curves get finer grids.");
    section.declare("Refinement", "1", "At least 1; it divides all spacings, also those that the scene makes finer.");
    section.declare("Time step factor", "1", "At most 1; it multiplies the stable time step that the run finds.");
    section.reject_undeclared();

    discretization.order      = 2 + 2 * section["Order"].choice({"2", "4"});
    discretization.spacing    = section["Grid spacing"].positive_number();
    discretization.refinement = section["Refinement"].number();
    AssertThrow(discretization.refinement >= 1, section["Refinement"].error("must be at least 1."));
    step_factor    = section["Time step factor"].positive_number();
    discretization = suited_to(materials, discretization);
  }

  template <int dim>
  void Problem<dim>::read_checkpoints(Section &section)
  {
    section.declare("Interval", "", "The simulated time between checkpoints. One is also written at the end.");
    section.reject_undeclared();
    if (!section["Interval"].value.empty())
      checkpoint_interval = section["Interval"].positive_number();
  }

  template struct Problem<2>;
  template struct Problem<3>;
}
