#include <hime/excitation/excitation.h>
#include <hime/geometry/shape.h>
#include <hime/material/material.h>
#include <hime/monitor/monitor.h>

#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "simulation/declarations.h"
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
      Declarations::domain(root.declare_subsection("Domain"), 3);
      InitialValues<3>::declare_parameters(root.declare_subsection("Initial values"));
      Units::declare_parameters(root.declare_subsection("Units"));
      Declarations::decay(root.declare_subsection("Decay"));
      Declarations::checkpoints(root.declare_subsection("Checkpoints"));
      Declarations::discretization(root.declare_subsection("Discretization"));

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

    std::string as_comment(const std::string &text, const std::string &indentation)
    {
      std::string lines, line;
      for (const std::string &word : split(boost::replace_all_copy(text, "\"", "'"), " "))
      {
        if (!line.empty() && indentation.size() + line.size() + word.size() > 100)
          lines += concatenate(indentation, "##", std::exchange(line, ""), "\n");
        line += " " + word;
      }
      return line.empty() ? lines : concatenate(lines, indentation, "##", line, "\n");
    }

    bool is_used(const Section &section)
    {
      const auto &children = ParameterFile::children(section);
      return section.has_entries() || std::any_of(children.begin(), children.end(), is_used);
    }

    void write_template(const Section &section, const std::string &indentation, std::ostream &out)
    {
      for (const auto &slot : ParameterFile::slots(section))
        out << as_comment(slot.documentation + (slot.required && !slot.documentation.empty() ? " Required." : ""),
                          indentation)
            << indentation << (slot.entry.given ? "" : "# ") << tidy("set " + slot.entry.key + " = " + slot.entry.value)
            << '\n';

      const PluginKind *kind = indentation.size() == 2 ? plugin_kind(section.name()) : nullptr;
      for (const Section &child : ParameterFile::children(section))
      {
        const std::string start = indentation + (is_used(child) ? "" : "# ");
        out << '\n'
            << start << "subsection " << child.name()
            << (kind != nullptr ? "  ## A name of your own" + only_in(*kind, child.name()) : "") << '\n';
        if (child.name() == "Holes")
          out << as_comment("A subsection for each hole, with a Shape and its entries.", indentation + "  ");
        write_template(child, indentation + "  ", out);
        out << start << "end\n";
      }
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

  std::string parameter_template()
  {
    Section root = declare_everything();
    for (const char *assignment :
         {"End time=6", "Domain/Lower corner=-1.25, -1.25", "Domain/Upper corner=1.25, 1.25",
          "Materials/multilevel/Permittivity=4", "Bodies/disk/Shape=disk", "Bodies/disk/Material=multilevel",
          "Bodies/disk/Radius=0.5", "Sources/plane wave/Type=plane wave", "Sources/plane wave/Polarization=0, 1, 0",
          "Sources/plane wave/Waveform=exp(-12*(t-2.75)^2) * cos(2*pi*(t-2.75))", "Monitors/fields/Type=fields",
          "Monitors/fields/Interval=0.5", "Discretization/Grid spacing=0.025"})
      ParameterFile::set(root, assignment);

    std::ostringstream out;
    out << "## Every entry of hime " HIME_VERSION ". As it is, this file scatters a pulse from a glass disk.\n"
           "## Take the single # from a line to use it. Square brackets give the unit of an entry, if there are "
           "Units.\n\n";
    write_template(root, "", out);
    return out.str();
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
