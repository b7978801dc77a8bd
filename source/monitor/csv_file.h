#pragma once

#include <hime/base/error.h>

#include <charconv>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace hime::internal
{
  /// A table that grows during a run. Writing to it allocates nothing.
  class CsvFile
  {
  public:
    void open(const std::filesystem::path &stem, const std::string &header)
    {
      path = stem.string() + ".csv";
      stream.open(path);
      stream << header << '\n';
      flush();
    }

    /// Writes text, or anything else but a computed number.
    template <typename Value>
    CsvFile &operator<<(const Value &value)
    {
      stream << value;
      return *this;
    }

    /// Writes all the digits.
    CsvFile &operator<<(const double value)
    {
      std::array<char, 32> text{};
      stream.write(text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr - text.data());
      return *this;
    }

    /// So that a run that is stopped keeps its rows.
    void flush() { AssertThrow(stream.flush(), Error("Cannot write ", path, ": ", std::strerror(errno), ".")); }

  private:
    std::filesystem::path path;
    std::ofstream         stream;
  };
}
