#include "excitation/incident_field.h"
#include "geometry/angles.h"
#include "input/limits.h"
#include "input/parameters/parameter_file.h"
#include "input/parameters/plugins.h"
#include "input/text.h"
#include "material/linear_medium.h"
#include "simulation/problem/declarations.h"
#include "simulation/problem/readers.h"

namespace hime::internal
{
  namespace
  {
    template <int dim>
    Domain<dim> read_domain(Section &section, const std::vector<std::string> &material_names)
    {
      Declarations::domain(section, dim);
      section.reject_undeclared();

      Domain<dim> domain = {section["Lower corner"].point<dim>(), section["Upper corner"].point<dim>(),
                            find_material(section["Material"], material_names)};
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        const Entry             &entry = section[Declarations::boundary_key(axis)];
        const std::vector<Entry> ends  = entry.parts(",");
        AssertThrow(ends.size() == 1 || ends.size() == 2, entry.error("needs one condition, or one for each end."));
        for (const unsigned int side : {0, 1})
          domain.boundaries[axis][side] =
            static_cast<Boundary>((side == 0 ? ends.front() : ends.back()).choice({"periodic", "open", "conductor"}));
      }

      if (const Entry &entry = section["Bloch vector"]; !entry.value.empty())
      {
        const std::vector<double> values = entry.numbers(dim - 1);
        AssertThrow(values.size() == dim - 1,
                    entry.error(dim == 2 ? "needs one component, along y." : "needs two components, along y and z."));
        std::copy(values.begin(), values.end(), &domain.bloch_vector[1]);
      }
      return domain;
    }

    template <int dim>
    Body<dim> read_body(Section &section, const std::vector<std::string> &material_names)
    {
      Declarations::body(section);
      const std::shared_ptr<const Shape<dim>> shape = Shape<dim>::Plugins::create(section, "Shape");
      Body<dim> body(section.name(), shape, find_material(section["Material"], material_names));
      for (const Entry &coating : section["Coatings"].parts(","))
      {
        const std::vector<Entry> parts = coating.parts(":");
        AssertThrow(parts.size() == 2,
                    coating.error("expected \"thickness: material\", not ", shown(coating.value), "."));
        AssertThrow(body.coatings.size() < Limits::coatings,
                    coating.error("has more than the limit of ", Limits::coatings, " coatings."));
        body.coatings.push_back({parts[0].positive_number(), find_material(parts[1], material_names)});
      }

      for (Section &hole : section.declare_subsection("Holes").declare_named_subsections())
      {
        Declarations::hole(hole);
        body.holes.push_back(Shape<dim>::Plugins::create(hole, "Shape"));
      }
      return body;
    }
  }

  int read_top_level(Section &root)
  {
    const std::vector<std::filesystem::path> libraries = Declarations::top_level(root);
    if (ParameterFile::is_from_handler(root))
      for (const std::string &origin : ParameterFile::remove_undeclared(root))
        ParameterFile::warn(root, origin + ": is left out, since it is not hime's. Only its own driver reads it.");
    root.reject_undeclared();
    for (const std::filesystem::path &library : libraries)
      load_plugins(library, root["Plugins"]);
    return 2 + static_cast<int>(root["Dimension"].choice({"2", "3"}));
  }

  Units read_units(Section &root)
  {
    Section &section = root.declare_subsection("Units");
    Units::declare_parameters(section);
    section.reject_undeclared();
    const Units units(section);
    ParameterFile::set_units(root, units);
    return units;
  }

  std::vector<std::string> read_material_names(Section &root)
  {
    std::vector<std::string> names = {"vacuum"};
    for (const Section &material : root.declare_subsection("Materials").declare_named_subsections())
      if (!same_name(material.name(), names[0]))
        names.push_back(material.name());
    return names;
  }

  MaterialId find_material(const Entry &name, std::vector<std::string> material_names)
  {
    // A user's material of the same name comes first.
    material_names.emplace_back("conductor");
    const unsigned int place = name.choice(material_names);
    return place + 1 < material_names.size() ? place : perfect_conductor;
  }

  template <int dim>
  Scene<dim> read_scene(Section &root)
  {
    const std::vector<std::string> material_names = read_material_names(root);

    Scene<dim> scene = {read_domain<dim>(root.declare_subsection("Domain"), material_names)};
    for (Section &body : root.declare_subsection("Bodies").declare_named_subsections())
      scene.bodies.push_back(read_body<dim>(body, material_names));
    return scene;
  }

  std::shared_ptr<const Material> read_material(Section &root, const MaterialId id, const FitContext &context)
  {
    MaterialId n_named = 0;
    for (Section &section : root.declare_subsection("Materials").declare_named_subsections())
      if (id == (same_name(section.name(), "vacuum") ? 0 : ++n_named))
      {
        ParameterFile::set_context(section, context);
        Declarations::material(section);
        return Material::Plugins::create(section, "Model");
      }

    Assert(id == 0, dealii::ExcInternalError());
    return std::make_shared<Material>(1, std::pow(root.units().speed_of_light(), -2));
  }

  template <int dim>
  Source::Entrance find_entrance(const Scene<dim> &scene, const MaterialOf &material_of, const Vector3 &direction)
  {
    const Domain<dim>         &domain = scene.domain;
    const std::vector<Stratum> strata = stratify(scene, tolerance_of(domain));
    const MaterialId           id =
      strata.empty() ? domain.material : (entrance_side(direction) == 0 ? strata.front() : strata.back()).material;
    const auto material = material_of(id == perfect_conductor ? 0 : id);

    Source::Entrance entrance = {dim, extent_along(domain, direction)[0], material->speed(), material->permittivity};
    if (!linear_part(*material).poles.empty())
      entrance.index_ratio = [material](const double omega) { return index_ratio(*material, omega); };
    entrance.corners      = {{in_space(domain.lower), in_space(domain.upper)}};
    entrance.bloch_vector = in_space(Point<dim>(domain.bloch_vector));
    return entrance;
  }

  template <int dim>
  void read_bloch_angle(Section &root, Scene<dim> &scene, const MaterialOf &material_of)
  {
    const Section &section = root.declare_subsection("Domain");
    const Entry   &angle = section["Bloch angle"], &wavelength = section["Bloch wavelength"];
    AssertThrow(angle.value.empty() == wavelength.value.empty(),
                section.error("needs both Bloch angle and Bloch wavelength, or neither."));
    if (angle.value.empty())
      return;
    AssertThrow(section["Bloch vector"].value.empty(),
                angle.error("stands for the Bloch vector; leave one of the two out."));

    std::vector<double> degrees = angle.numbers(dim == 3 && angle.parts(",").size() == 2 ? 2 : 1);
    AssertThrow(
      !degrees.empty() && degrees.size() < dim && std::abs(degrees[0]) < 90,
      angle.error("needs an angle between -90 and 90 degrees", dim == 3 ? ", which a second one may follow." : "."));
    degrees.resize(2);

    const Source::Entrance entrance = find_entrance(scene, material_of, Vector3({1, 0, 0}));
    const double           omega    = full_turn * root.units().speed_of_light() / wavelength.positive_number();
    const double cycles = omega / entrance.speed * (entrance.index_ratio ? entrance.index_ratio(omega) : 1) / full_turn;

    // A quarter turn leaves no trace along the other axis, which may then be open or have a mirror.
    const std::complex<double> heading = std::polar(1., full_turn * degrees[1] / 360);
    for (unsigned int axis = 1; axis < dim; ++axis)
      if (const double share = axis == 1 ? heading.real() : heading.imag(); std::abs(share) > 1e-12)
        scene.domain.bloch_vector[axis] = cycles * std::sin(full_turn * degrees[0] / 360) * share;
  }

  template <int dim>
  std::shared_ptr<const Source> read_source(Section &section, const Scene<dim> &scene, const MaterialOf &material_of)
  {
    Declarations::source(section);
    std::unique_ptr<Source> source = Source::Plugins::create(section, "Type");
    source->adapt_to(find_entrance(scene, material_of, source->travel_direction()));
    return source;
  }

  template void                          read_bloch_angle(Section &, Scene<2> &, const MaterialOf &);
  template void                          read_bloch_angle(Section &, Scene<3> &, const MaterialOf &);
  template Scene<2>                      read_scene(Section &);
  template Scene<3>                      read_scene(Section &);
  template Source::Entrance              find_entrance(const Scene<2> &, const MaterialOf &, const Vector3 &);
  template Source::Entrance              find_entrance(const Scene<3> &, const MaterialOf &, const Vector3 &);
  template std::shared_ptr<const Source> read_source(Section &, const Scene<2> &, const MaterialOf &);
  template std::shared_ptr<const Source> read_source(Section &, const Scene<3> &, const MaterialOf &);
}
