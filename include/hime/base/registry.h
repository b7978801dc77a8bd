#pragma once

#include <hime/base/section.h>

#include <map>
#include <memory>
#include <typeinfo>

namespace hime
{
  namespace internal
  {
    struct PluginRecord
    {
      void (*declare)(Section &);
      double (*bytes)(const Section &);

      /// Its true type depends on the interface.
      void (*create)();
    };

    /// The library holds the lists, so that plugins find them whatever symbols they export.
    void add_plugin(const std::type_info &interface, const std::string &name, const PluginRecord &record);
    const std::map<std::string, PluginRecord> &plugins_of(const std::type_info &interface);

    /// Declares the entries of the plugin that the entry `key` names, and rejects all others.
    const PluginRecord &choose_plugin(const std::type_info &interface, Section &section, const std::string &key);
  }

  /// A Registry knows the plugins that implement `Interface` by their names. A plugin has a static
  /// `declare_parameters(Section &)`, and a constructor from a `const Section &` and `Context`. One that takes much
  /// memory can say so, in a static `double bytes_for_each_point(const Section &)`.
  template <typename Interface, typename... Context>
  class Registry
  {
  public:
    /// Returns a value so that it can initialise a static variable, and so run when the library is loaded.
    template <typename Plugin>
    static bool add(const std::string &name)
    {
      const Create create = [](const Section &section, const Context &...context) -> std::unique_ptr<Interface>
      { return std::make_unique<Plugin>(section, context...); };
      internal::add_plugin(typeid(Interface), name,
                           {&Plugin::declare_parameters,
                            [](const Section &section) { return bytes_of<Plugin>(section, 0); },
                            reinterpret_cast<void (*)()>(create)});
      return true;
    }

    /// Makes the plugin that the entry `key` names, from the other entries of `section`.
    static std::unique_ptr<Interface> create(Section &section, const std::string &key, const Context &...context)
    {
      return reinterpret_cast<Create>(internal::choose_plugin(typeid(Interface), section, key).create)(section,
                                                                                                       context...);
    }

  private:
    using Create = std::unique_ptr<Interface> (*)(const Section &, const Context &...);

    template <typename Plugin>
    static auto bytes_of(const Section &section, int /*preferred*/) -> decltype(Plugin::bytes_for_each_point(section))
    {
      return Plugin::bytes_for_each_point(section);
    }

    template <typename Plugin>
    static double bytes_of(const Section & /*section*/, long /*fallback*/)
    {
      return 0;
    }
  };
}

/// Registers a plugin class under `name`.
#define HIME_REGISTER(Plugin, name)                                                                                    \
  [[maybe_unused]] static const bool registered_##Plugin = Plugin::Plugins::add<Plugin>(name)

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a template.
/// Registers a plugin that is a template on the dimension, for 2D and 3D.
#define HIME_REGISTER_TEMPLATE(Plugin, name)                                                                           \
  [[maybe_unused]] static const bool registered_##Plugin =                                                             \
    Plugin<2>::Plugins::add<Plugin<2>>(name) && Plugin<3>::Plugins::add<Plugin<3>>(name)
// NOLINTEND(bugprone-macro-parentheses)
