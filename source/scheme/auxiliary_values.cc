#include "input/text.h"
#include "scheme/auxiliary_values.h"
#include "scheme/interface/ghost_lines.h"

namespace hime::internal
{
  namespace
  {
    std::vector<unsigned int> count_auxiliary_fields(const Materials &materials)
    {
      std::vector<unsigned int> counts;
      for (const auto &material : materials)
        counts.push_back(material->auxiliary_fields().size());
      return counts;
    }
  }

  template <int dim>
  AuxiliaryValues<dim>::AuxiliaryValues(const Setting<dim> &setting)
    : setting(setting)
    , values(setting.coupling.grid(), count_auxiliary_fields(setting.materials))
  {
  }

  template <int dim>
  template <typename Function>
  void AuxiliaryValues<dim>::for_each_reader(const std::string &name, const Function &function) const
  {
    std::vector<std::string>           known;
    std::map<MaterialId, unsigned int> components;
    for (MaterialId id = 0; id < setting.materials.size(); ++id)
    {
      const std::vector<std::string> names = setting.materials[id]->auxiliary_fields();
      for (unsigned int c = 0; c < names.size(); ++c)
        if (same_name(known.emplace_back(names[c]), name))
          components[id] = c;
    }
    AssertThrow(!components.empty(), Error("No material reads the auxiliary field ", shown(name), ".",
                                           known.empty() ? "" : " " + suggest(name, known)));

    for_each_point_with_patches(setting.mesh, setting.coupling.roles(),
                                [&](const Tile<dim> &tile, const int offset)
                                {
                                  if (const auto found = components.find(tile.material); found != components.end())
                                    function(tile, offset, found->second);
                                });
  }

  template <int dim>
  std::vector<Point<dim>> AuxiliaryValues<dim>::points(const std::string &name) const
  {
    std::vector<Point<dim>> found;
    for_each_reader(name, [&](const Tile<dim> &tile, const int offset, unsigned int /*component*/)
                    { found.push_back(setting.mesh.regions.wrap(setting.mesh.position(tile, offset))); });
    return found;
  }

  template <int dim>
  void AuxiliaryValues<dim>::set(const std::string &name, const std::vector<double> &at_points)
  {
    const auto is_finite = [](const double value) { return std::isfinite(value); };
    if (const auto bad = std::find_if_not(at_points.begin(), at_points.end(), is_finite); bad != at_points.end())
      throw Error("The auxiliary field ", shown(name), " is ", *bad, " at ",
                  coordinates(points(name)[bad - at_points.begin()]), ".");
    setting.mesh.processes.check();

    std::size_t next = 0;
    for_each_reader(name, [&](const Tile<dim> &tile, const int offset, const unsigned int c)
                    { on(tile)[c][offset] = at_points.at(next++); });
    AssertDimension(next, at_points.size());
    setting.coupling.synchronize(values);
    extrapolate_to_ghosts(setting.mesh, values, 1);
  }

  template <int dim>
  void AuxiliaryValues<dim>::serialize(Archive &archive)
  {
    const std::vector<unsigned int> counts = count_auxiliary_fields(setting.materials);
    if (*std::max_element(counts.begin(), counts.end()) > 0)
      values.serialize(archive, "auxiliary", setting.coupling.grid());
  }

  template class AuxiliaryValues<2>;
  template class AuxiliaryValues<3>;
}
