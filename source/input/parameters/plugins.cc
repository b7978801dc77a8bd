#include <hime/base/registry.h>

#include "input/parameters/plugins.h"
#include "input/text.h"

#include <dlfcn.h>

#include <set>
#include <typeindex>

namespace hime::internal
{
  namespace
  {
    struct PluginLists
    {
      std::map<std::type_index, std::map<std::string, PluginRecord>> plugins;

      /// A registration cannot throw, since it runs while a library is loaded. So it notes the names that come twice.
      std::multimap<std::type_index, std::string> clashes;
      std::size_t                                 n_registrations = 0;

      std::set<std::pair<std::type_index, std::string>> replaced;
    };

    /// A user's plugin may have had one of these names before hime did, and so takes the place of hime's own.
    bool may_be_replaced(const std::string &name)
    {
      const std::array names = {"absorption", "dipole power", "emission spectrum", "far field", "resonances"};
      return std::any_of(names.begin(), names.end(), [&](const char *each) { return same_name(name, each); });
    }

    PluginLists &plugin_lists()
    {
      static PluginLists lists;
      return lists;
    }
  }

  void add_plugin(const std::type_info &interface, const std::string &name, const PluginRecord &record)
  {
    PluginLists &lists = plugin_lists();
    ++lists.n_registrations;
    if (lists.plugins[interface].emplace(folded(name), record).second)
      return;
    if (may_be_replaced(name) && lists.replaced.emplace(interface, folded(name)).second)
      lists.plugins[interface].insert_or_assign(folded(name), record);
    else
      lists.clashes.emplace(interface, folded(name));
  }

  bool is_replaced(const std::type_info &interface, const std::string &name)
  {
    return plugin_lists().replaced.count({interface, folded(name)}) > 0;
  }

  const std::map<std::string, PluginRecord> &plugins_of(const std::type_info &interface)
  {
    return plugin_lists().plugins[interface];
  }

  const PluginRecord &choose_plugin(const std::type_info &interface, Section &section, const std::string &key)
  {
    std::vector<std::string> names;
    for (const auto &[name, record] : plugins_of(interface))
      names.push_back(name);
    const std::string &name = names[section[key].choice(names)];
    for (auto [clash, end] = plugin_lists().clashes.equal_range(interface); clash != end; ++clash)
      AssertThrow(clash->second != name, section[key].error("two plugins are called ", shown(name), "; rename yours."));

    const PluginRecord &record = plugins_of(interface).at(name);
    record.declare(section);
    section.reject_undeclared();
    return record;
  }

  void load_plugins(const std::filesystem::path &library, const Entry &entry)
  {
    if (dlopen(library.c_str(), RTLD_NOW | RTLD_NOLOAD) != nullptr)
      return;

    const std::size_t before = plugin_lists().n_registrations;
    AssertThrow(
      dlopen(library.c_str(), RTLD_NOW) != nullptr,
      entry.error(dlerror(),
                  ". The path counts from the parameter file, and the library must be built with hime " HIME_VERSION
                  "."));
    AssertThrow(
      plugin_lists().n_registrations > before,
      entry.error(library, " registers no plugin. Use HIME_REGISTER, and build it with hime " HIME_VERSION "."));
  }
}
