#pragma once

#include <hime/base/section.h>

#include "base/fault.h"

namespace dealii
{
  class ParameterHandler;
}

namespace hime::internal
{
  /// What hime does with whole files, and a plugin has no need of.
  class ParameterFile
  {
  public:
    using Slot = Section::Slot;

    /// Its ending says whether it is JSON or XML. `overrides` are for set().
    static Section read(const std::filesystem::path &file, const std::vector<std::string> &overrides = {});

    static Section parse(const std::string &text, const std::string &file_name);

    /// These two read what a dealii::ParameterHandler prints, in its long or its short style.
    static Section parse_json(const std::string &text, const std::string &file_name);
    static Section parse_xml(const std::string &text, const std::string &file_name);

    /// Declares in a handler all that has been declared in `root`, which was read from `file`, and leaves a mark there.
    static void declare_in(dealii::ParameterHandler &handler, const Section &root, const std::filesystem::path &file);

    /// The entries of a handler that has such a mark.
    static Section from_handler(const dealii::ParameterHandler &handler);

    /// Whether a handler has printed it, or holds it. Then a driver's own entries may stand beside those of hime.
    static bool is_from_handler(const Section &root) { return root.is_from_handler; }

    /// A subsection as if it were the whole file. Its path has slashes, and may be empty.
    static Section part_of(const Section &root, const std::string &path);

    /// Removes what has not been declared at the top level, and returns its origins.
    static std::vector<std::string> remove_undeclared(Section &root);

    /// Overrides or adds an entry, given as "Section/Key=value".
    static void set(Section &root, const std::string &assignment);

    /// For a section and all within it.
    static void set_units(Section &section, const Units &units);

    /// What the rest of the problem tells the reader of one section, such as the size of a material's bodies.
    static void set_context(Section &section, std::any context) { section.context = std::move(context); }

    template <typename Context>
    static Context context(const Section &section)
    {
      const auto *const given = std::any_cast<Context>(&section.context);
      return given != nullptr ? *given : Context();
    }

    /// A parameter file that has the same effect, with the defaults spelt out.
    static std::string print(const Section &root, const std::string &indentation = "");

    static const std::list<Slot>    &slots(const Section &section) { return section.slots; }
    static const std::list<Section> &children(const Section &section) { return section.children; }

    /// Calls `function(path of its subsection, slot)` for the entries of a section and of all within it.
    template <typename Function>
    static void for_each_slot(const Section &section, const Function &function)
    {
      for (const Slot &slot : section.slots)
        function(section.path, slot);
      for (const Section &child : section.children)
        for_each_slot(child, function);
    }

    /// Declares an optional list of files, relative to the parameter file, and returns their paths.
    static std::vector<std::filesystem::path> declare_files(Section &section, const std::string &key,
                                                            const std::string &documentation);

    /// The message of a fault, after the file and the line of its subject.
    static std::string located(const Section &root, const Fault &fault);

    /// Keep a line for the user, such as how a table was read, until the run prints it.
    static void note(const Section &section, const std::string &line) { section.notes.push_back(line); }
    static void warn(const Section &section, const std::string &line) { section.warnings.push_back(line); }

    /// Print and forget what has been kept for a section and all within it.
    static void print_notes(const Section &section, std::ostream &stream);
    static void print_warnings(const Section &section, std::ostream &stream);

  private:
    class Reader;
    class TreeReader;

    /// If a section within `root` has the mark of a handler, returns that section as it was before the handler sorted
    /// it and spelt it out. Any other file stays as it is.
    static Section without_mark(Section root);
  };
}
