// The bridge between a Section and a dealii::ParameterHandler.
//
// A handler forgets three things that hime needs: which entries the user has set, in which order the bodies and the
// other named subsections stood, and from which folder the names of files count. So hime leaves a mark in it, a
// subsection that tells all this, and that the handler prints with the rest.

#include "input/parameters/parameter_file.h"
#include "input/text.h"

#include <deal.II/base/parameter_handler.h>

#include <nlohmann/json.hpp>

namespace hime::internal
{
  namespace
  {
    constexpr const char *name_of_mark = "Declared by hime", *key_of_file = "File", *key_of_order = "Order";

    void declare_all(dealii::ParameterHandler &handler, const Section &section)
    {
      for (const ParameterFile::Slot &slot : ParameterFile::slots(section))
        handler.declare_entry(slot.entry.key, slot.default_value, dealii::Patterns::Anything(),
                              slot.documentation + (slot.required ? " Required." : ""));
      for (const Section &child : ParameterFile::children(section))
      {
        AssertThrow(child.name() != "alias",
                    child.error("a ParameterHandler loses a subsection of this name; rename it."));
        handler.enter_subsection(child.name());
        declare_all(handler, child);
        handler.leave_subsection();
      }
    }

    /// The names of all subsections that hold anything, as objects within each other.
    nlohmann::ordered_json order_of(const Section &section)
    {
      auto order = nlohmann::ordered_json::object();
      for (const Section &child : ParameterFile::children(section))
        if (!ParameterFile::slots(child).empty() || !ParameterFile::children(child).empty())
          order[child.name()] = order_of(child);
      return order;
    }

    /// That order, and a null for each entry at the top level that a handler will always print.
    nlohmann::ordered_json contents_of(const Section &root)
    {
      nlohmann::ordered_json contents = order_of(root);
      for (const ParameterFile::Slot &slot : ParameterFile::slots(root))
        if (!slot.default_value.empty())
          contents[slot.entry.key] = nullptr;
      return contents;
    }

    const ParameterFile::Slot *find_slot(const Section &section, const std::string &key)
    {
      for (const ParameterFile::Slot &slot : ParameterFile::slots(section))
        if (slot.folded_key == folded(key))
          return &slot;
      return nullptr;
    }

    const Section *find_child(const Section &section, const std::string &name)
    {
      for (const Section &child : ParameterFile::children(section))
        if (same_name(child.name(), name))
          return &child;
      return nullptr;
    }

    std::string value_in(const Section &section, const std::string &key)
    {
      const ParameterFile::Slot *const slot = find_slot(section, key);
      return slot != nullptr ? slot->entry.value : "";
    }

    /// Adds the sections that hold a mark.
    void find_marked(const Section &section, std::vector<const Section *> &found)
    {
      if (find_child(section, name_of_mark) != nullptr)
        found.push_back(&section);
      for (const Section &child : ParameterFile::children(section))
        find_marked(child, found);
    }

    /// An unknown name at the top level passes for the driver's own, so a misspelt one shows only by what is missing.
    void require_contents(const Section &root, const nlohmann::ordered_json &contents)
    {
      AssertThrow(contents.is_object(),
                  root.error("the entry ", name_of_mark, "/", key_of_order, " is damaged; print the file again."));
      for (const auto &[name, value] : contents.items())
        AssertThrow(
          value.is_null() ? find_slot(root, name) != nullptr : find_child(root, name) != nullptr,
          root.error(
            shown(name),
            " is missing. Is it misspelt, or is the file cut short? If it is left out on purpose, take it out of ",
            name_of_mark, "/", key_of_order, " too."));
    }

    /// Those that `order` lacks come last.
    std::vector<const Section *> children_in_order(const Section &section, const nlohmann::ordered_json &order)
    {
      std::map<std::string, std::size_t> places;
      for (auto item = order.begin(); order.is_object() && item != order.end(); ++item)
        places.try_emplace(item.key(), places.size());
      const auto place = [&](const Section *child)
      { return places.count(child->name()) > 0 ? places[child->name()] : places.size(); };

      std::vector<const Section *> children;
      for (const Section &child : ParameterFile::children(section))
        if (!same_name(child.name(), name_of_mark))
          children.push_back(&child);
      std::stable_sort(children.begin(), children.end(),
                       [&](const Section *a, const Section *b) { return place(a) < place(b); });
      return children;
    }
  }

  void ParameterFile::declare_in(dealii::ParameterHandler &handler, const Section &root,
                                 const std::filesystem::path &file)
  {
    declare_all(handler, root);
    handler.enter_subsection(name_of_mark);
    handler.declare_entry(
      key_of_file, file.empty() ? "" : std::filesystem::absolute(file).string(), dealii::Patterns::Anything(),
      "The file for which these entries were declared. The names of other files count from its folder.");
    handler.declare_entry(key_of_order, contents_of(root).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace),
                          dealii::Patterns::Anything(), "What hime has declared, in the order of that file.");
    handler.leave_subsection();
  }

  Section ParameterFile::from_handler(const dealii::ParameterHandler &handler)
  {
    std::ostringstream xml;
    handler.print_parameters(xml, dealii::ParameterHandler::ShortXML);
    Section root = without_mark(parse_xml(xml.str(), "ParameterHandler"));
    AssertThrow(root.is_from_handler,
                Error("The ParameterHandler has none of hime's entries; call hime::declare_parameters() first."));
    return root;
  }

  Section ParameterFile::without_mark(Section root)
  {
    std::vector<const Section *> marked;
    find_marked(root, marked);
    if (marked.empty())
      return root;
    AssertThrow(marked.size() == 1, root.error("holds the entries of ", marked.size(),
                                               " simulations; give each a ParameterHandler of its own."));

    const Section &notes = *find_child(*marked[0], name_of_mark);
    const auto     order = nlohmann::ordered_json::parse(value_in(notes, key_of_order), nullptr, false);
    require_contents(*marked[0], order);

    // A printed file may have moved to another machine, and then has its tables beside it.
    const std::filesystem::path origin = value_in(notes, key_of_file);
    std::error_code             ignored;
    const bool                  has_origin = std::filesystem::exists(origin, ignored);

    const std::function<void(const Section &, const nlohmann::ordered_json &, Section &)> copy =
      [&](const Section &from, const nlohmann::ordered_json &own_order, Section &to)
    {
      for (Slot slot : from.slots)
      {
        slot.entry.origin = to.origin(slot.place, slot.entry.key);
        slot.folder       = has_origin ? origin.parent_path() : slot.folder;
        slot.is_spelt_out = true;
        to.slots.push_back(std::move(slot));
      }
      const nlohmann::ordered_json none;
      for (const Section *child : children_in_order(from, own_order))
        copy(*child, own_order.contains(child->name()) ? own_order[child->name()] : none,
             to.add_child(child->name(), child->place));
    };

    Section result;
    result.place           = root.place;
    result.is_from_handler = true;
    copy(*marked[0], order, result);
    return result;
  }
}
