#pragma once

#include <hime/base/archive.h>

#include "base/parallel/processes.h"
#include "input/files.h"

#include <charconv>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace hime::internal
{
  /// A user's text, in quotes if it holds what would end a cell.
  inline std::string as_cell(const std::string &text)
  {
    if (text.find_first_of(",\"") == std::string::npos)
      return text;
    std::string cell = "\"";
    for (const char letter : text)
      cell.append(letter == '"' ? 2 : 1, letter);
    return cell + '"';
  }

  /// A table that grows during a run. Writing to it allocates nothing, and does nothing but on the first process.
  class CsvFile
  {
  public:
    explicit CsvFile(const Processes &processes)
      : is_written(processes.is_first())
    {
    }

    void open(const std::filesystem::path &stem, const std::string &header)
    {
      path = stem.string() + ".csv";
      if (is_written)
        stream.open(path);
      stream << header << '\n';
      flush();
    }

    void serialize(Archive &archive)
    {
      archive.file("table", path);
      if (archive.is_loading() && is_written)
      {
        stream.close();
        stream.open(path, std::ios::app);
        flush();
      }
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
    void flush()
    {
      if (is_written)
        require_written(stream.flush(), path);
    }

  private:
    const bool            is_written;
    std::filesystem::path path;
    std::ofstream         stream;
  };
}
