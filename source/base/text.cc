#include <hime/base/error.h>

#include "base/text.h"

#include <boost/algorithm/string.hpp>
#include <iconv.h>

#include <charconv>
#include <cstring>
#include <fstream>
#include <numeric>
#include <optional>

namespace hime::internal
{
  namespace
  {
    constexpr std::size_t largest_text_file = std::size_t(16) << 20;

    std::optional<std::string> to_utf8(std::string bytes, const char *encoding)
    {
      std::string text(3 * bytes.size(), '\0');
      char       *in = bytes.data(), *out = text.data();
      std::size_t in_left = bytes.size(), out_left = text.size();
      iconv_t     converter = iconv_open("UTF-8", encoding);
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
      if (in_left != 0)
        return std::nullopt;
      text.resize(text.size() - out_left);
      return text;
    }

    std::optional<std::string> decode(const std::string &bytes)
    {
      if (boost::starts_with(bytes, "\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0'))
        return to_utf8(bytes, "UTF-16LE");
      if (boost::starts_with(bytes, "\xFE\xFF") || (bytes.size() > 1 && bytes[0] == '\0'))
        return to_utf8(bytes, "UTF-16BE");
      const auto text = to_utf8(bytes, "UTF-8");
      return text ? text : to_utf8(bytes, "WINDOWS-1252");
    }

    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j)
        {
          const std::size_t replaced = diagonal + (std::tolower(letter) == std::tolower(b[j]) ? 0 : 1);
          diagonal                   = std::exchange(row[j + 1], std::min({row[j] + 1, row[j + 1] + 1, replaced}));
        }
      }
      return row.back();
    }
  }

  std::string read_text_file(const std::filesystem::path &path)
  {
    std::ifstream file(path, std::ios::binary);
    AssertThrow(file, Error("Cannot read ", path, ": ", std::strerror(errno), "."));
    AssertThrow(!std::filesystem::is_directory(path), Error("Cannot read ", path, ": it is a folder."));

    std::string            bytes;
    std::array<char, 4096> block{};
    while (file.read(block.data(), block.size()).gcount() > 0)
    {
      bytes.append(block.data(), file.gcount());
      AssertThrow(bytes.size() <= largest_text_file,
                  Error("Cannot read ", path, ": it is larger than ", largest_text_file >> 20, " MiB."));
    }

    auto text = decode(bytes);
    AssertThrow(text && text->find('\0') == std::string::npos, Error("Cannot read ", path, ": it is not text."));
    for (const auto &[typed, meant] : {std::pair("\uFEFF", ""),
                                       {"\u200B", ""},
                                       {"\r\n", "\n"},
                                       {"\r", "\n"},
                                       {"\u00A0", " "},
                                       {"\u202F", " "},
                                       {"\u2212", "-"}})
      boost::replace_all(*text, typed, meant);
    return *text;
  }

  std::string tidy(const std::string &text)
  {
    std::istringstream stream(text);
    std::string        result;
    for (std::string word; stream >> word;)
      result += (result.empty() ? "" : " ") + word;
    return result;
  }

  bool same_name(const std::string &a, const std::string &b)
  {
    return boost::iequals(tidy(a), tidy(b));
  }

  std::vector<std::string> split(const std::string &text, const std::string &separators)
  {
    if (tidy(text).empty())
      return {};
    std::vector<std::string> parts(1);
    int                      depth = 0;
    for (const char letter : text)
    {
      depth += static_cast<int>(letter == '(') - static_cast<int>(letter == ')');
      if (depth == 0 && separators.find(letter) != std::string::npos)
        parts.emplace_back();
      else
        parts.back() += letter;
    }
    std::transform(parts.begin(), parts.end(), parts.begin(), tidy);
    return parts;
  }

  std::string suggest(const std::string &name, const std::vector<std::string> &known)
  {
    if (known.empty())
      return "None belongs here.";
    const auto nearest =
      std::min_element(known.begin(), known.end(),
                       [&](const auto &a, const auto &b) { return edit_distance(name, a) < edit_distance(name, b); });
    if (3 * edit_distance(name, *nearest) <= name.size() + 1)
      return "Did you mean \"" + *nearest + "\"?";
    return "Known are: " + boost::join(known, ", ") + ".";
  }

  std::optional<double> to_number(std::string text)
  {
    // Fortran's 2.5d-2 is common among our users.
    std::replace_if(
      text.begin(), text.end(), [](const char letter) { return letter == 'd' || letter == 'D'; }, 'e');
    const bool  has_plus     = text.size() > 1 && text[0] == '+' && text[1] != '-';
    double      result       = 0;
    const char *end          = text.data() + text.size();
    const auto [stop, fault] = std::from_chars(text.data() + (has_plus ? 1 : 0), end, result);
    if (fault == std::errc() && stop == end && std::isfinite(result))
      return result;
    return std::nullopt;
  }

  std::string all_digits(const double value)
  {
    std::array<char, 32> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
  }
}
