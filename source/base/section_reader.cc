// The syntax of parameter files, which is that of dealii::ParameterHandler.

#include <hime/base/section.h>

#include "base/text.h"

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>

namespace hime
{
  using internal::same_name;
  using internal::tidy;

  namespace
  {
    constexpr std::size_t deepest_nesting = 16;

    std::string without_comment(std::string line)
    {
      for (std::size_t i = 0; i < line.size(); ++i)
        if (line[i] == '#' && (i == 0 || line[i - 1] != '\\'))
          line.erase(i);
      return tidy(boost::replace_all_copy(line, "\\#", "#"));
    }

    /// The next line, joined with those that a backslash continues.
    bool read_statement(std::istream &stream, std::string &statement, unsigned int &lines_read)
    {
      statement.clear();
      for (std::string line; std::getline(stream, line);)
      {
        ++lines_read;
        statement += without_comment(line);
        if (!boost::ends_with(statement, "\\"))
          return true;
        statement.pop_back();
      }
      return !statement.empty();
    }
  }

  Section Section::read(const std::filesystem::path &file)
  {
    return parse(internal::read_text_file(file), file.string());
  }

  Section Section::parse(const std::string &text, const std::string &file_name)
  {
    Section root;
    root.place  = file_name;
    root.folder = std::filesystem::path(file_name).parent_path();

    std::vector<Section *> open = {&root};
    std::istringstream     stream(text);
    std::string            statement;
    for (unsigned int line = 1, lines_read = 0; read_statement(stream, statement, lines_read); line = lines_read + 1)
    {
      const std::string where   = internal::concatenate(file_name, ":", line);
      const std::string command = statement.substr(0, statement.find(' '));
      const std::string rest    = tidy(statement.substr(command.size()));
      const std::size_t equals  = rest.find('=');

      if (same_name(command, "set") && equals != std::string::npos)
      {
        Entry &entry = open.back()->slot(tidy(rest.substr(0, equals))).entry;
        AssertThrow(!entry.given, entry.error("is set again on line ", line, "; keep one."));
        entry = {entry.key, tidy(rest.substr(equals + 1)), open.back()->origin(where, entry.key), true};
      }
      else if (same_name(command, "subsection") && !rest.empty())
      {
        AssertThrow(open.size() <= deepest_nesting,
                    Error(where, ": subsections nest too deeply; is an \"end\" missing?"));
        open.push_back(&open.back()->child(rest, where));
      }
      else if (same_name(statement, "end"))
      {
        AssertThrow(open.size() > 1, Error(where, ": this \"end\" closes no subsection."));
        open.pop_back();
      }
      else
        AssertThrow(statement.empty(),
                    Error(where, ": expected \"set Key = value\", \"subsection Name\" or \"end\", not \"",
                          statement.substr(0, 60), "\"."));
    }
    AssertThrow(open.size() == 1, open.back()->error("an \"end\" is missing in this subsection."));
    return root;
  }

  void Section::set(const std::string &assignment)
  {
    const std::size_t equals = assignment.find('=');
    const auto        names  = internal::split(assignment.substr(0, equals), "/");
    AssertThrow(equals != std::string::npos && !names.empty() && names.size() <= deepest_nesting &&
                  std::count(names.begin(), names.end(), "") == 0,
                Error("--set: expected \"Section/Key=value\", not \"", assignment, "\"."));

    Section *section = this;
    for (std::size_t i = 0; i + 1 < names.size(); ++i)
      section = &section->child(names[i], "--set");
    section->slot(names.back()).entry = {names.back(), tidy(assignment.substr(equals + 1)),
                                         section->origin("--set", names.back()), true};
  }
}
