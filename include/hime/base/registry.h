#pragma once

#include <hime/base/section.h>

#include <map>
#include <memory>

namespace hime
{
  /// The plugins that implement `Interface`, by name.
  ///
  /// A plugin has a static `declare_parameters(Section &)`, and a constructor from a `const Section &` and `Context`.
  template <typename Interface, typename... Context>
  class Registry
  {
  public:
    /// Returns a value so that it can initialise a static variable, and so run when the library is loaded.
    template <typename Plugin>
    static bool add(const std::string &name)
    {
      plugins()[name] = {&Plugin::declare_parameters,
                         [](const Section &section) { return bytes_of<Plugin>(section, 0); },
                         [](const Section &section, const Context &...context) -> std::unique_ptr<Interface>
                         { return std::make_unique<Plugin>(section, context...); }};
      return true;
    }

    /// Makes the plugin that the entry `key` names, from the other entries of `section`.
    static std::unique_ptr<Interface> create(Section &section, const std::string &key, const Context &...context)
    {
      return prepare(section, key).create(section, context...);
    }

    /// The memory that this plugin will take for each point of the grids, if it has a static
    /// `bytes_for_each_point(const Section &)`.
    static double bytes_for_each_point(Section &section, const std::string &key)
    {
      return prepare(section, key).bytes(section);
    }

  private:
    struct Factory
    {
      void (*declare)(Section &);
      double (*bytes)(const Section &);
      std::unique_ptr<Interface> (*create)(const Section &, const Context &...);
    };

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

    static const Factory &prepare(Section &section, const std::string &key)
    {
      std::vector<std::string> names;
      for (const auto &plugin : plugins())
        names.push_back(plugin.first);

      const Factory &factory = plugins().at(names[section[key].choice(names)]);
      factory.declare(section);
      section.reject_undeclared();
      return factory;
    }

    static std::map<std::string, Factory> &plugins()
    {
      static std::map<std::string, Factory> all;
      return all;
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
