#include <hime/base/section.h>

#include "input/files.h"
#include "input/text.h"

namespace hime
{
  using internal::same_name;

  namespace
  {
    /// The quantity of the tag in an entry's documentation, such as "[length]" or "[field, or as in 2 kV/cm]".
    std::optional<Units::Quantity> tagged_quantity(const std::string &documentation)
    {
      using Quantity = Units::Quantity;
      for (const auto &[tag, quantity] : {std::pair("[length", Quantity::length),
                                          {"[time", Quantity::time},
                                          {"[1/time", Quantity::rate},
                                          {"[cycles/time", Quantity::frequency},
                                          {"[length^2", Quantity::area},
                                          {"[1/length^3", Quantity::density},
                                          {"[field", Quantity::field}})
        for (const char end : {']', ','})
          if (documentation.find(std::string(tag) + end) != std::string::npos)
            return quantity;
      return std::nullopt;
    }
  }

  Section::Slot &Section::slot(const std::string &key)
  {
    const std::string wanted = internal::folded(key);
    for (Slot &slot : slots)
      if (slot.folded_key == wanted)
        return slot;
    return slots.emplace_back(Slot{{key, "", origin(place, key)}, wanted});
  }

  Section &Section::child(const std::string &name, const std::string &where)
  {
    for (Section &section : children)
      if (same_name(section.own_name, name))
        return section;
    return add_child(name, where);
  }

  Section &Section::add_child(const std::string &name, const std::string &where)
  {
    Section &section  = children.emplace_back();
    section.own_name  = name;
    section.path      = path.empty() ? name : path + "/" + name;
    section.place     = where;
    section.own_units = own_units;
    return section;
  }

  std::string Section::origin(const std::string &where, const std::string &key) const
  {
    if (path.empty() && key.empty())
      return where;
    return where + ": " + path + (path.empty() || key.empty() ? "" : "/") + key;
  }

  void Section::declare(const std::string &key, const std::string &documentation)
  {
    slot(key).required = true;
    declare(key, "", documentation);
  }

  void Section::declare(const std::string &key, const std::string &default_value, const std::string &documentation)
  {
    Slot &declaration          = slot(key);
    declaration.entry.key      = key;
    declaration.documentation  = documentation;
    declaration.default_value  = default_value;
    declaration.declared       = true;
    declaration.entry.quantity = tagged_quantity(documentation);
    declaration.entry.units    = own_units;

    // An entry that may be left out may be left empty too.
    const bool is_default = declaration.entry.value == default_value;
    if (is_default && (declaration.is_spelt_out || (default_value.empty() && !declaration.required)))
      declaration.entry.given = false;
    if (!declaration.entry.given)
      declaration.entry.value = default_value;
  }

  void Section::declare_file(const std::string &key, const std::string &documentation)
  {
    declare(key, "", documentation);
    Slot &file = slot(key);
    if (!std::exchange(file.is_file, true) && !file.entry.value.empty())
      file.entry.value = internal::find_file(file.folder, file.entry.value).string();
  }

  Section &Section::declare_subsection(const std::string &name)
  {
    Section &section = child(name, place);
    section.own_name = name;
    section.declared = true;
    return section;
  }

  std::list<Section> &Section::declare_named_subsections()
  {
    for (Section &section : children)
      section.declared = true;
    reject_undeclared();
    return children;
  }

  void Section::reject_undeclared() const
  {
    std::vector<std::string> keys, names;
    for (const Slot &slot : slots)
      if (slot.declared)
        keys.push_back(slot.entry.key);
    for (const Section &section : children)
      if (section.declared)
        names.push_back(section.own_name);

    for (const Slot &slot : slots)
      AssertThrow(slot.declared,
                  slot.entry.error("unknown entry. ", keys.empty() ? "Entries belong in a subsection of this one."
                                                                   : internal::suggest(slot.entry.key, keys)));
    for (const Section &section : children)
      AssertThrow(section.declared, section.error("unknown subsection. ", internal::suggest(section.own_name, names)));
  }

  const Entry &Section::operator[](const std::string &key) const
  {
    for (const Slot &slot : slots)
      if (slot.declared && slot.entry.key == key)
      {
        AssertThrow(slot.entry.given || !slot.required, slot.entry.error("is missing. ", slot.documentation));
        return slot.entry;
      }
    throw error("the entry \"", key, "\" is read but was never declared.");
  }

  const Section &Section::subsection(const std::string &name) const
  {
    for (const Section &section : children)
      if (section.declared && section.own_name == name)
        return section;
    throw error("the subsection \"", name, "\" is read but was never declared.");
  }

  bool Section::has_entries() const
  {
    return std::any_of(slots.begin(), slots.end(),
                       [](const Slot &slot) { return slot.entry.given && !slot.entry.value.empty(); });
  }
}
