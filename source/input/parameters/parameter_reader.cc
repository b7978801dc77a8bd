// The syntax of parameter files, which is that of dealii::ParameterHandler.

#include "input/files.h"
#include "input/limits.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"

#include <boost/algorithm/string.hpp>

#include <map>

namespace hime::internal
{
  namespace
  {
    std::string trimmed(const std::string_view text)
    {
      const std::size_t first = text.find_first_not_of(" \t");
      return std::string(first == std::string::npos ? ""
                                                    : text.substr(first, text.find_last_not_of(" \t") + 1 - first));
    }

    /// The lines of a file, without comments, and joined where a backslash continues them.
    class Statements
    {
    public:
      explicit Statements(const std::string_view all)
        : rest(all)
      {
      }

      /// Moves on to the next that is not empty.
      bool advance()
      {
        for (text.clear(); !rest.empty();)
        {
          const std::string_view row = rest.substr(0, rest.find('\n'));
          rest.remove_prefix(std::min(rest.size(), row.size() + 1));
          ++lines_read;
          if (text.empty())
            std::tie(line, indentation) = std::pair(lines_read, row.find_first_not_of(" \t"));

          std::size_t comment = row.find('#');
          while (comment != std::string::npos && comment > 0 && row[comment - 1] == '\\')
            comment = row.find('#', comment + 1);
          const std::string piece = trimmed(row.substr(0, comment));
          if (piece.empty() && comment != std::string::npos && !text.empty() && does_list_go_on())
            continue;
          text += piece;
          if (!piece.empty() && piece.back() == '\\')
            text.pop_back();
          else if (!text.empty())
            break;
        }
        text = trimmed(boost::replace_all_copy(text, "\\#", "#"));
        return !text.empty() || !rest.empty();
      }

      std::string text;
      std::size_t line = 0, indentation = 0;

    private:
      /// Whether the comments that come next are followed by more of a value, and not by a statement or a gap.
      bool does_list_go_on()
      {
        // One look serves a whole block of comments.
        for (std::string_view ahead = rest; rest.size() < end_of_comments;)
        {
          const std::string row = trimmed(ahead.substr(0, ahead.find('\n')));
          if (row[0] != '#')
          {
            const std::string word = folded(row.substr(0, row.find_first_of(" \t#")));
            goes_on = !word.empty() && word != "set" && word != "subsection" && word != "end" && word != "include";
            end_of_comments = ahead.size();
            break;
          }
          ahead.remove_prefix(std::min(ahead.size() - 1, ahead.find('\n')) + 1);
        }
        return goes_on;
      }

      std::string_view rest;
      std::size_t      lines_read = 0;

      /// What the last look ahead found, and how much text was left there.
      bool        goes_on         = false;
      std::size_t end_of_comments = -1;
    };

    std::string checked_name(const std::string &typed, const std::string &where)
    {
      std::string name = tidy(unquoted(trimmed(typed)));
      AssertThrow(!name.empty(), Error(where, ": a name is missing."));
      AssertThrow(name.size() <= Limits::name,
                  Error(where, ": the name ", shown(name), " is longer than the limit of ", Limits::name, " bytes."));
      return name;
    }
  }

  class ParameterFile::Reader
  {
  public:
    /// Adds the statements of a file to a section.
    void read(const std::string &text, const std::filesystem::path &file, Section &section, const std::size_t nesting)
    {
      n_bytes += text.size();
      files.push_back(file);
      inclusions.push_back(n_includes);

      std::vector<Open> open = {{&section, "", 0}};
      std::string       suspect;
      for (Statements statement(text); statement.advance();)
      {
        const std::string where = file.string() + ":" + std::to_string(statement.line);
        AssertThrow(++n_statements <= Limits::statements,
                    Error(where, ": the file has more than the limit of ", Limits::statements, " statements."));

        const std::string word    = statement.text.substr(0, statement.text.find_first_of(" \t"));
        const std::string command = folded(word), rest = trimmed(std::string_view(statement.text).substr(word.size()));

        // Should an end be missing, the indentation shows which.
        const bool is_end = command == "end" && rest.empty();
        if (const Open &last = open.back();
            suspect.empty() && last.has_indented && statement.indentation + (is_end ? 1 : 0) <= last.indentation)
          suspect = last.origin;
        open.back().has_indented |= open.size() > 1 && statement.indentation > open.back().indentation;

        if (const std::size_t equals = rest.find('='); command == "set" && equals != std::string::npos)
          assign(*open.back().section, checked_name(rest.substr(0, equals), where), trimmed(rest.substr(equals + 1)),
                 where);
        else if (command == "subsection")
        {
          AssertThrow(nesting + open.size() <= Limits::nesting,
                      Error(where, ": subsections nest more than ", Limits::nesting, " deep; is an \"end\" missing?"));
          Section &child = enter(*open.back().section, checked_name(rest, where), where);
          open.push_back({&child, child.origin(where, ""), statement.indentation});
        }
        else if (is_end)
        {
          AssertThrow(open.size() > 1, Error(where, ": this \"end\" closes no subsection; remove it."));
          open.pop_back();
        }
        else if (command == "include" && !rest.empty())
          include(unquoted(rest), where, *open.back().section, nesting + open.size() - 1);
        else
          AssertThrow(command.empty(),
                      Error(where, ": expected \"set Key = value\", \"subsection Name\" or \"end\", not ",
                            shown(statement.text), "."));
      }
      AssertThrow(open.size() == 1, Error(suspect.empty() ? open.back().origin : suspect,
                                          ": an \"end\" is missing; add one after the entries of this subsection."));
      files.pop_back();
      inclusions.pop_back();
    }

  private:
    struct Open
    {
      Section    *section;
      std::string origin;
      std::size_t indentation;
      bool        has_indented = false;
    };

    /// A file may change what another has set.
    void assign(Section &section, const std::string &key, const std::string &value, const std::string &where) const
    {
      Slot &slot = section.slot(key);
      AssertThrow(!slot.entry.given || slot.inclusion != inclusions.back(),
                  Error(section.origin(where, key), ": is set twice, first at ", slot.place, "; keep one."));
      AssertThrow(section.slots.size() <= Limits::entries,
                  Error(section.origin(where, key), ": a subsection may have at most ", Limits::entries, " entries."));
      if (slot.entry.given && slot.entry.value != unquoted(value) &&
          std::count(inclusions.begin(), inclusions.end(), slot.inclusion) > 0)
        warn(section, concatenate(section.origin(where, key), ": replaces the value from ", slot.place,
                                  ", which stands above the include."));
      slot.entry     = {key, unquoted(value), section.origin(where, key), true};
      slot.place     = where;
      slot.folder    = files.back().parent_path();
      slot.inclusion = inclusions.back();
    }

    Section &enter(Section &parent, const std::string &name, const std::string &where)
    {
      Section *&child = known[{&parent, folded(name)}];
      if (child == nullptr)
        child = &parent.add_child(name, where);
      AssertThrow(parent.children.size() <= Limits::subsections,
                  child->error("a subsection may hold at most ", Limits::subsections, " others."));
      return *child;
    }

    void include(const std::string &name, const std::string &where, Section &section, const std::size_t nesting)
    {
      AssertThrow(
        files.size() <= Limits::nested_includes,
        Error(where, ": includes nest more than ", Limits::nested_includes, " deep; does a file include itself?"));
      AssertThrow(++n_includes <= Limits::includes,
                  Error(where, ": there are more than the limit of ", Limits::includes, " includes."));

      std::filesystem::path file;
      std::string           text;
      try
      {
        file = find_file(files.back().parent_path(), name);
        text = read_text_file(file);
      }
      catch (const Error &error)
      {
        throw Error(where, ": ", error.what());
      }
      AssertThrow(
        n_bytes + text.size() <= Limits::bytes,
        Error(where, ": with its includes, the file is larger than the limit of ", Limits::bytes >> 20, " MiB."));
      read(text, file, section, nesting);
    }

    /// Those that are being read, the innermost last, and the number of the include that named each.
    std::vector<std::filesystem::path> files;
    std::vector<std::size_t>           inclusions;

    std::map<std::pair<const Section *, std::string>, Section *> known;
    std::size_t                                                  n_bytes = 0, n_statements = 0, n_includes = 0;
  };

  Section ParameterFile::read(const std::filesystem::path &file, const std::vector<std::string> &overrides)
  {
    const std::string ending = folded(file.extension().string());
    const auto        parser = ending == ".json" ? parse_json : ending == ".xml" ? parse_xml : parse;

    Section root = without_mark(parser(read_text_file(file), file.string()));
    for (const std::string &assignment : overrides)
      set(root, assignment);
    return root;
  }

  Section ParameterFile::parse(const std::string &text, const std::string &file_name)
  {
    Section root;
    root.place = file_name;
    Reader().read(text, file_name, root, 0);
    return root;
  }

  void ParameterFile::set(Section &root, const std::string &assignment)
  {
    const std::size_t equals = assignment.find('=');
    const auto path = plain_text(assignment.substr(0, equals)), value = plain_text(assignment.substr(equals + 1));

    std::vector<std::string> names;
    boost::split(names, path.value_or(""), boost::is_any_of("/"));
    AssertThrow(equals != std::string::npos && path && value && value->find('\n') == std::string::npos &&
                  names.size() <= Limits::nesting,
                Error("--set: expected \"Section/Key=value\" on one line, not ", shown(assignment), "."));

    Section *section = &root;
    for (std::size_t i = 0; i + 1 < names.size(); ++i)
      section = &section->child(checked_name(names[i], "--set"), "--set");

    // A shell passes on the name of a folder as it is.
    const std::string key  = checked_name(names.back(), "--set");
    Slot             &slot = section->slot(key);
    slot.entry = {key, unquoted(trimmed(same_name(key, "Output directory") ? assignment.substr(equals + 1) : *value)),
                  section->origin("--set", key), true};
    slot.place = "--set";
    slot.is_spelt_out = false;
    slot.folder       = std::filesystem::path(root.place).parent_path();
  }
}
