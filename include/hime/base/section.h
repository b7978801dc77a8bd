#pragma once

#include <hime/base/error.h>
#include <hime/base/expression.h>
#include <hime/base/types.h>
#include <hime/base/units.h>

#include <any>
#include <filesystem>
#include <list>
#include <optional>
#include <string>
#include <vector>

namespace hime
{
  namespace internal
  {
    class ParameterFile;
  }

  /// An Entry is one `set Key = value` of a parameter file. Its conversions throw errors that name the file, line and
  /// key.
  struct Entry
  {
    std::string key, value;

    /// This says where it was set, as in "disk.prm:12: Bodies/core/Radius".
    std::string origin;

    /// This says whether the user wrote it. If not, `value` is the default.
    bool given = false;

    /// This says what its numbers measure, if its documentation has a tag such as [length], [time] or [field]. Each
    /// number may then bring a unit, and is converted to `units`.
    std::optional<Units::Quantity> quantity = std::nullopt;
    Units                          units    = {};

    double number() const;
    double positive_number() const;

    /// Reads a list of any length. It throws if a comma could be a decimal comma, unless the list has the `expected`
    /// length.
    std::vector<double> numbers(std::size_t expected = 0) const;

    /// Reads lists that are split by semicolons. Check their lengths: only these show a decimal comma.
    std::vector<std::vector<double>> rows() const;

    template <int dim>
    Point<dim> point() const;

    /// Returns the place of the value among `choices`, in any letter case.
    unsigned int choice(const std::vector<std::string> &choices) const;

    /// Reads formulas in `variables`, which are split by commas or semicolons.
    std::vector<Expression> expressions(const std::string &variables) const;

    /// Returns the pieces of the value between `separators`, each as an entry of the same origin.
    std::vector<Entry> parts(const std::string &separators) const;

    template <typename... Parts>
    Error error(const Parts &...parts) const
    {
      return Error(origin, ": ", parts...);
    }
  };

  /// A Section is a parameter file, or one of its subsections. Unlike with dealii::ParameterHandler, the file is read
  /// first and declared afterwards, since the user names subsections, and their `Type` decides on their entries.
  class Section
  {
  public:
    /// Declares an entry that the user must give.
    void declare(const std::string &key, const std::string &documentation);

    void declare(const std::string &key, const std::string &default_value, const std::string &documentation);

    /// Declares an optional entry that names a file, relative to the parameter file. Its value becomes the full path.
    void declare_file(const std::string &key, const std::string &documentation);

    /// Declares a subsection, which the user may leave out.
    Section &declare_subsection(const std::string &name);

    /// Declares whatever subsections the user has named.
    std::list<Section> &declare_named_subsections();

    /// Throws if the user wrote an entry or a subsection here that has not been declared.
    void reject_undeclared() const;

    const Entry   &operator[](const std::string &key) const;
    const Section &subsection(const std::string &name) const;

    const std::string &name() const { return own_name; }

    /// Returns the units that the file's Units subsection chose.
    const Units &units() const { return own_units; }

    /// Returns whether the user wrote any entry directly in it.
    bool has_entries() const;

    template <typename... Parts>
    Error error(const Parts &...parts) const
    {
      return Error(origin(place, ""), ": ", parts...);
    }

  private:
    friend class internal::ParameterFile;

    struct Slot
    {
      Entry       entry;
      std::string folded_key, documentation = {};
      bool        declared = false, required = false, is_file = false;

      /// These say where it was set: the file and line, the folder of that file, and the number of the include that
      /// read it.
      std::string           place     = {};
      std::filesystem::path folder    = {};
      std::size_t           inclusion = 0;

      /// A ParameterHandler spells every entry out, so one that it holds counts as given only if it is not the default.
      bool        is_spelt_out  = false;
      std::string default_value = {};
    };

    Slot       &slot(const std::string &key);
    Section    &child(const std::string &name, const std::string &where);
    Section    &add_child(const std::string &name, const std::string &where);
    std::string origin(const std::string &where, const std::string &key) const;

    std::string        own_name, path, place;
    bool               declared = false, is_from_handler = false;
    std::list<Slot>    slots;
    std::list<Section> children;
    Units              own_units;
    std::any           context;

    /// These keep what its readers have to tell the user, since they get a constant section, and no stream.
    mutable std::vector<std::string> notes, warnings;
  };
}
