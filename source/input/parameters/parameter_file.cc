#include "input/files.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    /// So that it reads back as it is.
    std::string escaped(const std::string &text)
    {
      const bool        needs_quotes = text != boost::trim_copy(text) || text != unquoted(text);
      const std::string quote        = needs_quotes ? (text.find('"') == std::string::npos ? "\"" : "'") : "";
      const std::string result       = quote + boost::replace_all_copy(text, "#", "\\#") + quote;

      // Only the last backslash of a line continues it, here with an empty one.
      return result.back() == '\\' ? result + "\\\n" : result;
    }
  }

  std::string ParameterFile::print(const Section &root, const std::string &indentation)
  {
    // A default becomes a comment, since an entry that is set may rule out another.
    std::string text;
    for (const Slot &slot : root.slots)
      if (!slot.entry.value.empty())
        text += concatenate(
          slot.documentation.empty() ? "" : concatenate(indentation, "# ", tidy(slot.documentation), "\n"), indentation,
          slot.entry.given ? "set " : "# set ", escaped(slot.entry.key), " = ", escaped(slot.entry.value), "\n");
    for (const Section &child : root.children)
      text += concatenate("\n", indentation, "subsection ", escaped(child.own_name), "\n",
                          print(child, indentation + "  "), indentation, "end\n");
    return text;
  }

  void ParameterFile::set_units(Section &section, const Units &units)
  {
    section.own_units = units;
    for (Slot &slot : section.slots)
      slot.entry.units = units;
    for (Section &child : section.children)
      set_units(child, units);
  }

  std::vector<std::filesystem::path> ParameterFile::declare_files(Section &section, const std::string &key,
                                                                  const std::string &documentation)
  {
    section.declare(key, "", documentation);
    Slot &list = section.slot(key);

    std::vector<std::filesystem::path> paths;
    for (const Entry &part : list.entry.parts(","))
      paths.push_back(find_file(list.folder, part.value));

    // With a comma after each, even a single one keeps its quotes.
    list.entry.value.clear();
    for (const std::filesystem::path &path : paths)
      list.entry.value += '"' + path.string() + "\", ";
    boost::trim_right(list.entry.value);
    return paths;
  }

  Section ParameterFile::part_of(const Section &root, const std::string &path)
  {
    Section part = root;
    for (const std::string &name : split(path, "/"))
      part = Section(part.child(name, root.place));
    return part;
  }

  std::vector<std::string> ParameterFile::remove_undeclared(Section &root)
  {
    std::vector<std::string> origins;
    root.slots.remove_if(
      [&](const Slot &slot)
      {
        // An override is meant for hime, so it stays and is refused.
        const bool is_foreign = !slot.declared && slot.place != "--set";
        if (is_foreign)
          origins.push_back(slot.entry.origin);
        return is_foreign;
      });
    root.children.remove_if(
      [&](const Section &child)
      {
        const bool is_foreign = !child.declared && child.place != "--set";
        if (is_foreign)
          origins.push_back(child.origin(child.place, ""));
        return is_foreign;
      });
    return origins;
  }

  void ParameterFile::print_notes(const Section &section, std::ostream &stream)
  {
    for (const std::string &line : std::exchange(section.notes, {}))
      stream << line << std::endl;
    for (const Section &child : section.children)
      print_notes(child, stream);
  }

  void ParameterFile::print_warnings(const Section &section, std::ostream &stream)
  {
    for (const std::string &line : std::exchange(section.warnings, {}))
      stream << "Warning: " << line << std::endl;
    for (const Section &child : section.children)
      print_warnings(child, stream);
  }

  std::string ParameterFile::located(const Section &root, const Fault &fault)
  {
    // An entry that has its default was set nowhere, so its subsection stands in for it.
    std::string    place;
    const Section *section = &root;
    for (const std::string &name : fault.subject.path)
    {
      for (const Slot &slot : section->slots)
        if (slot.entry.given && same_name(slot.entry.key, name))
          return slot.place + ": " + fault.what();

      const auto child = std::find_if(section->children.begin(), section->children.end(),
                                      [&](const Section &each) { return same_name(each.own_name, name); });
      if (child == section->children.end())
        break;
      section = &*child;
      place   = section->place;
    }
    return place.empty() ? fault.what() : place + ": " + fault.what();
  }
}
