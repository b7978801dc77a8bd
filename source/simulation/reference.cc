#include <hime/excitation/excitation.h>
#include <hime/geometry/shape.h>
#include <hime/material/material.h>
#include <hime/monitor/monitor.h>

#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "simulation/problem/declarations.h"
#include "simulation/reference.h"

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/replace.hpp>

namespace hime::internal
{
  namespace
  {
    /// A subsection whose own subsections the user names, each for one plugin.
    struct PluginKind
    {
      std::string subsection, key;
      void (*declare_common)(Section &);
      const std::type_info &in_2d, &in_3d;
    };

    const PluginKind *plugin_kind(const std::string &subsection)
    {
      static const std::array<PluginKind, 4> kinds = {
        {{"Materials", "Model", Declarations::material, typeid(Material), typeid(Material)},
         {"Bodies", "Shape", Declarations::body, typeid(Shape<2>), typeid(Shape<3>)},
         {"Sources", "Type", Declarations::source, typeid(Source), typeid(Source)},
         {"Monitors", "Type", Declarations::monitor, typeid(Monitor<2>), typeid(Monitor<3>)}}};
      const auto *const kind =
        std::find_if(kinds.begin(), kinds.end(), [&](const PluginKind &each) { return each.subsection == subsection; });
      return kind == kinds.end() ? nullptr : kind;
    }

    /// Every entry, with a subsection for each plugin under the plugin's name.
    Section declare_everything()
    {
      Section root;
      Declarations::top_level(root);
      Declarations::fixed_subsections(root, 3);

      for (const Section &section : ParameterFile::children(root))
        if (const PluginKind *kind = plugin_kind(section.name()))
          for (const std::type_info *interface : {&kind->in_2d, &kind->in_3d})
            for (const auto &[name, record] : plugins_of(*interface))
            {
              Section &plugin = root.declare_subsection(kind->subsection).declare_subsection(name);
              kind->declare_common(plugin);
              plugin.declare(kind->key, name, "");
              record.declare(plugin);
            }
      return root;
    }

    /// With "<name>" for the subsection that the user names.
    std::string general_path(const std::string &path)
    {
      const std::size_t start = path.find('/');
      if (start == std::string::npos || plugin_kind(path.substr(0, start)) == nullptr)
        return path;
      return path.substr(0, start) + "/<name>" + path.substr(std::min(path.size(), path.find('/', start + 1)));
    }

    /// The paths of the subsections that know an entry.
    std::vector<std::string> places_of(const std::string &folded_key)
    {
      std::vector<std::string> places;
      ParameterFile::for_each_slot(declare_everything(),
                                   [&](const std::string &path, const ParameterFile::Slot &slot)
                                   {
                                     if (slot.folded_key == folded_key &&
                                         std::count(places.begin(), places.end(), general_path(path)) == 0)
                                       places.push_back(general_path(path));
                                   });
      return places;
    }

    std::string advice_on(const std::vector<std::string> &places, const ParameterFile::Slot &slot)
    {
      const std::string where =
        places[0].empty() ? "at the top level" : "in the subsection " + boost::join(places, " or ");
      if (slot.place != "--set")
        return "It belongs " + where + ".";
      return concatenate(
        "It belongs ", where, ", as in --set ",
        shown(concatenate(places[0], places[0].empty() ? "" : "/", slot.entry.key, '=', slot.entry.value)), ".");
    }

    std::string only_in(const PluginKind &kind, const std::string &name)
    {
      return plugins_of(kind.in_2d).count(name) == 0 ? " (3D)" : plugins_of(kind.in_3d).count(name) == 0 ? " (2D)" : "";
    }

    /// Without the entries that `common` has.
    void write_rows(const Section &section, const Section &common, const std::string &prefix, std::ostream &out)
    {
      const auto &skipped = ParameterFile::slots(common);
      for (const auto &slot : ParameterFile::slots(section))
        if (std::none_of(skipped.begin(), skipped.end(),
                         [&](const auto &each) { return each.entry.key == slot.entry.key; }))
          out << "| `" << prefix << slot.entry.key << "` | "
              << (slot.required              ? "required"
                  : slot.entry.value.empty() ? ""
                                             : "`" + slot.entry.value + "`")
              << " | " << boost::replace_all_copy(slot.documentation, "|", "\\|") << " |\n";
    }

    void write_table(const std::string &title, const Section &section, const Section &common, std::ostream &out)
    {
      out << '\n' << title << "\n\n| Entry | Default | Meaning |\n|---|---|---|\n";
      write_rows(section, common, "", out);
      if (!ParameterFile::slots(common).empty())
        for (const Section &child : ParameterFile::children(section))
          write_rows(child, {}, child.name() + "/", out);
    }
  }

  std::string with_place_of_entry(const Section &root, const std::string &message)
  {
    std::string result = message;
    ParameterFile::for_each_slot(root,
                                 [&](const std::string &path, const ParameterFile::Slot &slot)
                                 {
                                   // A slip of the pen is more likely.
                                   const std::string complaint = slot.entry.origin + ": unknown entry. ";
                                   if (slot.declared || message.rfind(complaint, 0) != 0 ||
                                       (!path.empty() && message.find("Did you mean") != std::string::npos))
                                     return;
                                   const std::vector<std::string> places = places_of(slot.folded_key);
                                   if (!places.empty() && std::none_of(places.begin(), places.end(),
                                                                       [&](const std::string &place) {
                                                                         return same_name(place, general_path(path));
                                                                       }))
                                     result = complaint + advice_on(places, slot);
                                 });
    return result;
  }

  std::string parameter_reference()
  {
    const Section      root = declare_everything();
    std::ostringstream out;
    out << "# Parameter reference\n\n"
           "`hime --reference` prints this page. [Parameter files](parameters.md) has the syntax, and more on shapes "
           "and monitors.\n"
           "`<name>` is a word of your own, and may hold spaces. A required entry in `Poles`, `Atoms` or `Level "
           "diagram` is so only if "
           "its subsection is used.\n"
           "`Bodies/<name>/Holes/<name>` takes a `Shape` and its entries.\n"
           "Square brackets give the unit of an entry in a file with [`Units`](lab.md#units). A number may also [bring "
           "its own](parameters.md#numbers-with-units).\n";
    write_table("## Top level", root, {}, out);
    for (const Section &section : ParameterFile::children(root))
      if (const PluginKind *kind = plugin_kind(section.name()))
      {
        Section common;
        kind->declare_common(common);
        write_table("## `" + section.name() + "/<name>`", common, {}, out);
        for (const Section &plugin : ParameterFile::children(section))
          write_table("### `" + kind->key + " = " + plugin.name() + "`" + only_in(*kind, plugin.name()), plugin, common,
                      out);
      }
      else
        write_table("## `" + section.name() + "`", section, {}, out);
    return out.str();
  }
}
