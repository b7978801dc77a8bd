#include <hime/driver/parameters.h>

#include "geometry/material_depths.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "simulation/fit_report.h"
#include "simulation/problem/declarations.h"
#include "simulation/problem/problem.h"
#include "simulation/with_parameters.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    /// Components can be read before MPI has started, and need no other process.
    bool prints_here()
    {
      int is_started = 0;
      MPI_Initialized(&is_started);
      return is_started == 0 || Processes(MPI_COMM_WORLD).is_first();
    }

    bool is_2d(const Section &root)
    {
      return root["Dimension"].choice({"2", "3"}) == 0;
    }

    /// The subsection that a user has named within another.
    Section &named_subsection(Section &root, const std::string &list, const std::string &name)
    {
      Section                 &parent = root.declare_subsection(list);
      std::vector<std::string> names;
      for (Section &section : parent.declare_named_subsections())
        if (same_name(names.emplace_back(section.name()), name))
          return section;
      throw parent.error("has no subsection ", shown(name), ".", names.empty() ? "" : " " + suggest(name, names));
    }

    /// For each material, how far light travels in it. Without a scene that is not known.
    std::vector<double> depths_in(Section &root)
    {
      const std::size_t count  = read_material_names(root).size();
      Section           domain = root.declare_subsection("Domain");
      Declarations::domain(domain, 3);
      if (!domain.has_entries())
        return std::vector<double>(count);
      return is_2d(root) ? material_depths(read_scene<2>(root), count) : material_depths(read_scene<3>(root), count);
    }

    MaterialOf material_reader(Section &root)
    {
      return [&root](const MaterialId id) { return read_material(root, id, {depths_in(root)[id]}); };
    }

    template <int dim>
    Scene<dim> complete_scene(Section &root)
    {
      Scene<dim> scene = read_scene<dim>(root);
      read_bloch_angle(root, scene, material_reader(root));
      return scene;
    }
  }

  void declare_parameters(dealii::ParameterHandler &handler, const std::filesystem::path &file,
                          const std::string &subsection)
  {
    Section root = ParameterFile::read(file);
    if (!ParameterFile::is_from_handler(root))
      root = ParameterFile::part_of(root, subsection);

    // The entries of the driver are its own affair.
    Declarations::top_level(root);
    ParameterFile::remove_undeclared(root);
    const int dim = read_top_level(root);
    Declarations::fixed_subsections(root, dim);
    dim == 2 ? Declarations::named_subsections<2>(root) : Declarations::named_subsections<3>(root);
    for (const Section &section : ParameterFile::children(root))
      section.reject_undeclared();
    ParameterFile::declare_in(handler, root, file);
  }

  Parameters::Parameters(const dealii::ParameterHandler &handler, std::ostream &progress, std::ostream &warnings)
    : progress(&progress)
    , warnings(&warnings)
  {
    Section root = ParameterFile::from_handler(handler);

    // The entries of the driver are its own affair.
    Declarations::top_level(root);
    ParameterFile::remove_undeclared(root);
    entries = std::make_shared<const Section>(std::move(root));
  }

  Parameters::Parameters(const std::filesystem::path &file, const std::vector<std::string> &overrides,
                         std::ostream &progress, std::ostream &warnings)
    : entries(std::make_shared<const Section>(ParameterFile::read(file, overrides)))
    , progress(&progress)
    , warnings(&warnings)
  {
  }

  void Parameters::read_top_level(Section &root, const unsigned int wanted_dimension)
  {
    const unsigned int found = internal::read_top_level(root);
    AssertThrow(wanted_dimension == 0 || found == wanted_dimension,
                root["Dimension"].error("is ", found, ", but the driver is written for ", wanted_dimension, "."));
  }

  void Parameters::read(const unsigned int wanted_dimension, const std::function<void(Section &)> &function) const
  {
    std::ostream silent(nullptr);
    Section      root = *entries;
    explaining_errors(root, prints_here() ? *progress : silent,
                      [&]
                      {
                        read_top_level(root, wanted_dimension);
                        read_units(root);
                        function(root);
                      });
    ParameterFile::print_notes(root, prints_here() ? *progress : silent);
    ParameterFile::print_warnings(root, prints_here() ? *warnings : silent);
  }

  unsigned int Parameters::dimension() const
  {
    Section root = *entries;
    return internal::read_top_level(root);
  }

  Units Parameters::units() const
  {
    Section root = *entries;
    return read_units(root);
  }

  MaterialId Parameters::material_id(const std::string &name) const
  {
    Section root = *entries;
    return find_material({"", name, "Materials"}, read_material_names(root));
  }

  std::shared_ptr<const Material> Parameters::material(const std::string &name) const
  {
    const MaterialId id = material_id(name);
    AssertThrow(id != perfect_conductor, Error("The perfect conductor is no Material; use its id."));

    std::shared_ptr<const Material> result;
    read(0, [&](Section &root) { result = read_material(root, id, {depths_in(root)[id]}); });
    if (prints_here())
      FitReport({name}, {result}).print(*progress, *warnings);
    return result;
  }

  Materials Parameters::materials() const
  {
    Materials                result;
    std::vector<std::string> names;
    read(0,
         [&](Section &root)
         {
           names = read_material_names(root);
           for (const double depth : depths_in(root))
             result.push_back(read_material(root, result.size(), {depth}));
         });
    if (prints_here())
      FitReport(names, result).print(*progress, *warnings);
    return result;
  }

  template <int dim>
  Scene<dim> Parameters::scene() const
  {
    Scene<dim> result;
    read(dim, [&](Section &root) { result = complete_scene<dim>(root); });
    return result;
  }

  std::shared_ptr<const Source> Parameters::source(const std::string &name) const
  {
    std::shared_ptr<const Source> result;
    read(0,
         [&](Section &root)
         {
           const MaterialOf material_of = material_reader(root);
           Section         &section     = named_subsection(root, "Sources", name);
           result                       = is_2d(root) ? read_source(section, complete_scene<2>(root), material_of)
                                                      : read_source(section, complete_scene<3>(root), material_of);
         });
    return result;
  }

  template <int dim>
  Excitation<dim> Parameters::excitation() const
  {
    Excitation<dim> result;
    read(dim, [&](Section &root) { result = Problem<dim>(root).excitation; });
    return result;
  }

  Discretization Parameters::discretization() const
  {
    Discretization result;
    read(0, [&](Section &root)
         { result = is_2d(root) ? Problem<2>(root).discretization : Problem<3>(root).discretization; });
    return result;
  }

  double Parameters::end_time() const
  {
    if (!known_end_time)
      read(0, [&](Section &root)
           { known_end_time = is_2d(root) ? Problem<2>(root).end_time : Problem<3>(root).end_time; });
    return known_end_time.value();
  }

  template <int dim>
  std::unique_ptr<Monitor<dim>> Parameters::monitor(const std::string &name, MonitorContext<dim> context) const
  {
    // A context that nobody listens to would lose the warnings.
    context.warn = [stream = Processes(context.coupling.grid().communicator()).is_first() ? warnings : nullptr,
                    given  = context.warn](const std::string &message)
    {
      given(message);
      if (stream != nullptr)
        *stream << "Warning: " << message << std::endl;
    };

    std::unique_ptr<Monitor<dim>> result;
    read(dim,
         [&](Section &root)
         {
           Section &section = named_subsection(root, "Monitors", name);
           Declarations::monitor(section);
           result = Monitor<dim>::Plugins::create(section, "Type", context);
         });
    return result;
  }

  template Scene<2>                    Parameters::scene() const;
  template Scene<3>                    Parameters::scene() const;
  template Excitation<2>               Parameters::excitation() const;
  template Excitation<3>               Parameters::excitation() const;
  template std::unique_ptr<Monitor<2>> Parameters::monitor(const std::string &, MonitorContext<2>) const;
  template std::unique_ptr<Monitor<3>> Parameters::monitor(const std::string &, MonitorContext<3>) const;
}
