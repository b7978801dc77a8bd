#pragma once

#include <optional>
#include <string>
#include <vector>

namespace hime::internal
{
  /// A unit in the title of a column.
  struct ColumnUnit
  {
    /// A wavenumber and a frequency count cycles, and the angular ones radians.
    enum class Kind
    {
      length,
      energy,
      frequency,
      angular_frequency,
      wavenumber,
      angular_wavenumber
    };

    Kind kind;

    /// In m, eV, 1/s or 1/m.
    double      size;
    std::string name;

    bool operator==(const ColumnUnit &other) const { return kind == other.kind && size == other.size; }
  };

  /// The title of a column, or a caption, taken apart into words. These are in lower case, with Greek letters spelt
  /// out. Each number, prime, slash, minus sign and bracket is a word too.
  class ColumnTitle
  {
  public:
    explicit ColumnTitle(std::string text);

    /// `wanted` holds words with spaces between them. One that ends in * stands for all that start like it.
    bool has(const std::string &wanted) const;
    bool has_outside_brackets(const std::string &wanted) const;

    /// Whether one of `second` comes right after one of `first`.
    bool has_pair(const std::string &first, const std::string &second) const;

    /// Whether it holds nothing but units, signs, and those words.
    bool has_only(const std::string &allowed) const;

    /// Whether it scales its numbers, as "k (x1e-3)" does.
    bool has_factor() const;

    /// Those that follow a number, as in "20 nm film", are not the column's. "alpha/cm" is a length here.
    std::vector<ColumnUnit> units() const;

    /// The same for a caption, in which a single letter is more likely part of a name.
    std::vector<ColumnUnit> units_in_sentence() const;

    std::string text;

  private:
    /// The unit that a word names, together with the signs around it.
    std::optional<ColumnUnit> unit_at(std::size_t place) const;

    /// Beyond the ends it is empty.
    const std::string &word(std::size_t place) const;

    std::vector<std::string> words;
  };
}
