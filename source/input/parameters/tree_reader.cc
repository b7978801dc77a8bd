// Parameter files in JSON and XML, as dealii::ParameterHandler prints them. An entry is a text, or in the long style a
// node with a "value". All other nodes are subsections.

#include "input/limits.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"

#include <boost/algorithm/string.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <nlohmann/json.hpp>

#include <set>

namespace hime::internal
{
  namespace
  {
    using Tree = boost::property_tree::ptree;
    using Json = nlohmann::ordered_json;

    /// The root and the node of a long entry come on top of the subsections.
    constexpr std::size_t deepest_node = Limits::nesting + 3;

    /// A handler writes each character that XML would not allow in a name as "_" and two hexadecimal digits.
    std::string demangled(const std::string &name)
    {
      const auto is_digit = [&](const std::size_t i) { return i < name.size() && boost::is_xdigit()(name[i]); };

      std::string plain;
      for (std::size_t i = 0; i < name.size(); ++i)
        if (name[i] == '_' && is_digit(i + 1) && is_digit(i + 2))
        {
          plain += static_cast<char>(std::stoi(name.substr(i + 1, 2), nullptr, 16));
          i += 2;
        }
        else
          plain += name[i];
      return plain;
    }

    /// A file that is written by hand may have numbers and lists in place of texts.
    std::string as_text(const Json &value)
    {
      if (!value.is_array())
        return value.is_string() ? value.get<std::string>() : value.is_null() ? "" : value.dump();

      std::vector<std::string> items;
      for (const Json &item : value)
        items.push_back(as_text(item));
      return boost::join(items, !value.empty() && value[0].is_array() ? "; " : ", ");
    }

    Tree as_tree(const Json &node)
    {
      if (!node.is_object())
        return Tree(as_text(node));
      Tree tree;
      for (const auto &[name, child] : node.items())
        tree.push_back({name, as_tree(child)});
      return tree;
    }

    /// The parser of XML calls itself for each node, so a deep file must be refused before it sees it.
    void require_shallow(const std::string &xml, const std::string &file_name)
    {
      AssertThrow(!boost::contains(xml, "<![") && !boost::contains(xml, "<!DOCTYPE"),
                  Error(file_name, ": holds CDATA or a DOCTYPE, which a ParameterHandler never prints."));
      std::size_t depth = 0;
      for (std::size_t at = xml.find('<'); at != std::string::npos; at = xml.find('<', at))
      {
        const bool        is_comment = xml.compare(at, 4, "<!--") == 0, is_header = xml[at + 1] == '?';
        const std::size_t end = is_comment  ? xml.find("-->", at + 4)
                                : is_header ? xml.find("?>", at + 2)
                                            : xml.find_first_of(">\"'", at);
        if (end == std::string::npos)
          return;
        if (!is_comment && !is_header)
        {
          AssertThrow(xml[end] == '>', Error(file_name, ": has an attribute, which a ParameterHandler never prints."));
          if (xml[at + 1] == '/')
            depth -= depth > 0 ? 1 : 0;
          else if (xml[end - 1] != '/')
            AssertThrow(++depth <= deepest_node,
                        Error(file_name, ": subsections nest more than ", Limits::nesting, " deep."));
        }
        at = end;
      }
    }
  }

  class ParameterFile::TreeReader
  {
  public:
    static Section read(const Tree &tree, const std::string &file_name, const bool is_mangled)
    {
      Section root;
      root.place = file_name;
      TreeReader{file_name, is_mangled}.add(tree, root);
      return root;
    }

    const std::string &file_name;
    const bool         is_mangled;

  private:
    void add(const Tree &tree, Section &section) const
    {
      std::set<std::string> names;
      for (const auto &[written, node] : tree)
      {
        const std::string name = tidy(is_mangled ? demangled(written) : written);
        AssertThrow(!name.empty() && name.size() <= Limits::name,
                    section.error("a name is missing, or longer than the limit of ", Limits::name, " bytes."));
        AssertThrow(names.insert(folded(name)).second,
                    Error(section.origin(file_name, name), ": is set twice; keep one."));

        const auto value = node.find("value");
        if (node.empty() || (value != node.not_found() && value->second.empty()))
          assign(section, name, (node.empty() ? node : value->second).data());
        else if (node.count("alias") == 0 || node.count("deprecation_status") == 0)
          add(node, section.add_child(name, file_name));
        AssertThrow(
          section.slots.size() <= Limits::entries && section.children.size() <= Limits::subsections,
          section.error("may have at most ", Limits::entries, " entries and ", Limits::subsections, " subsections."));
      }
    }

    /// An empty entry and an empty subsection look alike, and both mean nothing.
    void assign(Section &section, const std::string &key, const std::string &text) const
    {
      const std::string value = unquoted(boost::trim_copy(boost::replace_all_copy(text, "\n", " ")));
      if (value.empty())
        return;
      Slot &slot  = section.slot(key);
      slot.entry  = {key, value, section.origin(file_name, key), true};
      slot.place  = file_name;
      slot.folder = std::filesystem::path(file_name).parent_path();
    }
  };

  Section ParameterFile::parse_json(const std::string &text, const std::string &file_name)
  {
    // The parser would keep the last of two equal names in silence.
    std::vector<std::set<std::string>> names(deepest_node + 1);
    std::size_t                        n_names = 0;
    const auto                         check = [&](const int depth, const Json::parse_event_t event, const Json &parsed)
    {
      AssertThrow(depth < static_cast<int>(deepest_node),
                  Error(file_name, ": subsections nest more than ", Limits::nesting, " deep."));
      if (event == Json::parse_event_t::object_start)
        names[depth + 1].clear();
      if (event == Json::parse_event_t::key)
      {
        AssertThrow(names[depth].insert(parsed.get<std::string>()).second,
                    Error(file_name, ": ", shown(parsed.get<std::string>()), " is set twice; keep one."));
        AssertThrow(names[depth].size() <= Limits::entries + Limits::subsections && ++n_names <= 6 * Limits::statements,
                    Error(file_name, ": has too many entries."));
      }
      return true;
    };

    Json json;
    try
    {
      json = Json::parse(text, check, true, true);
    }
    catch (const Json::exception &error)
    {
      const std::string message = error.what();
      throw Error(file_name, ": is not JSON: ", tidy(message.substr(message.find(']') + 1, 200)), ".");
    }
    AssertThrow(json.is_object(), Error(file_name, ": must hold one JSON object."));

    // Only some versions of deal.II mangle the names in JSON. Every file has this entry.
    return TreeReader::read(as_tree(json), file_name, boost::contains(text, "\"End_20time\""));
  }

  Section ParameterFile::parse_xml(const std::string &text, const std::string &file_name)
  {
    require_shallow(text, file_name);
    Tree tree;
    try
    {
      std::istringstream stream(text);
      boost::property_tree::read_xml(stream, tree, boost::property_tree::xml_parser::no_comments);
    }
    catch (const boost::property_tree::xml_parser_error &error)
    {
      throw Error(file_name, ":", error.line(), ": is not XML: ", error.message(), ".");
    }
    AssertThrow(tree.size() == 1 && tree.front().first == "ParameterHandler",
                Error(file_name, ": must hold one element <ParameterHandler>."));
    return TreeReader::read(tree.front().second, file_name, true);
  }
}
