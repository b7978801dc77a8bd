#pragma once

#include <hime/base/error.h>
#include <hime/base/expression.h>
#include <hime/base/types.h>

#include <filesystem>
#include <list>
#include <string>
#include <vector>

namespace dealii
{
  class ParameterHandler;
}

namespace hime
{
  /// One `set Key = value` of a parameter file. Its conversions throw errors that name the file, line and key.
  struct Entry
  {
    std::string key, value;

    /// Such as "disk.prm:12: Bodies/core/Radius".
    std::string origin;

    /// Whether the user wrote it. If not, `value` is the default.
    bool given = false;

    /// Whether `value` is the path of a file that the run reads.
    bool is_file = false;

    double                           number() const;
    double                           positive_number() const;
    std::vector<double>              numbers() const;
    std::vector<std::vector<double>> rows() const;

    template <int dim>
    Point<dim> point() const;

    /// The place of the value among `choices`, in any letter case.
    unsigned int choice(const std::vector<std::string> &choices) const;

    /// Formulas in `variables`, split by commas or semicolons.
    std::vector<Expression> expressions(const std::string &variables) const;

    /// The pieces of the value between `separators`, each as an entry of the same origin.
    std::vector<Entry> parts(const std::string &separators) const;

    template <typename... Parts>
    Error error(const Parts &...parts) const
    {
      return Error(origin, ": ", parts...);
    }
  };

  /// A parameter file, or one of its subsections. Unlike with dealii::ParameterHandler, the file is read first and
  /// declared afterwards, since the user names subsections, and their `Type` decides on their entries.
  class Section
  {
  public:
    static Section read(const std::filesystem::path &file);
    static Section parse(const std::string &text, const std::string &file_name);

    /// Overrides or adds an entry, given as "Section/Key=value".
    void set(const std::string &assignment);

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

    const Entry &operator[](const std::string &key) const;

    const Section &subsection(const std::string &name) const;

    const std::string &name() const { return own_name; }

    /// Whether the user wrote any entry directly in it.
    bool has_entries() const;

    template <typename... Parts>
    Error error(const Parts &...parts) const
    {
      return Error(origin(place, ""), ": ", parts...);
    }

    /// Its entries and those of all subsections, with keys such as "Bodies/core/Radius".
    std::vector<Entry> all_entries() const;

    /// A parameter file that has the same effect, with the defaults spelt out.
    std::string print() const;

  private:
    struct Slot
    {
      Entry       entry;
      std::string documentation;
      bool        declared = false, required = false;
    };

    Slot       &slot(const std::string &key);
    Section    &child(const std::string &name, const std::string &where);
    std::string origin(const std::string &where, const std::string &key) const;
    void        copy_to(dealii::ParameterHandler &handler) const;

    std::string           own_name, path, place;
    std::filesystem::path folder;
    bool                  declared = false;
    std::list<Slot>       slots;
    std::list<Section>    children;
  };
}
