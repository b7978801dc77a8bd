#include <hime/base/error.h>

#include "input/letters.h"
#include "input/limits.h"
#include "input/text.h"

#include <boost/algorithm/string.hpp>
#include <iconv.h>

#include <array>
#include <charconv>
#include <cstring>
#include <fstream>
#include <numeric>

namespace hime::internal
{
  namespace
  {
    using Spellings = std::initializer_list<std::pair<std::string_view, std::string_view>>;

    std::string respelt(const std::string_view text, const Spellings &spellings)
    {
      std::array<bool, 256> may_start = {};
      for (const auto &[typed, meant] : spellings)
        may_start[static_cast<unsigned char>(typed[0])] = true;

      std::string result;
      result.reserve(text.size());
      for (std::size_t i = 0; i < text.size();)
      {
        const auto fits  = [&](const auto &each) { return text.compare(i, each.first.size(), each.first) == 0; };
        const auto found = may_start[static_cast<unsigned char>(text[i])]
                             ? std::find_if(spellings.begin(), spellings.end(), fits)
                             : spellings.end();
        if (found == spellings.end())
          result += text[i++];
        else
        {
          result += found->second;
          i += found->first.size();
        }
      }
      return result;
    }

    std::optional<std::string> recoded(std::string bytes, const char *from, const char *to = "UTF-8")
    {
      std::string text(4 * bytes.size(), '\0');
      char       *in = bytes.data(), *out = text.data();
      std::size_t in_left = bytes.size(), out_left = text.size();

      iconv_t converter = iconv_open(to, from);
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
        return recoded(bytes, "UTF-16LE");
      if (boost::starts_with(bytes, "\xFE\xFF") || (bytes.size() > 1 && bytes[0] == '\0'))
        return recoded(bytes, "UTF-16BE");

      // Only the way to UTF-16 refuses what lies beyond Unicode.
      return recoded(bytes, "UTF-8", "UTF-16LE") ? bytes : recoded(bytes, "WINDOWS-1252");
    }

    std::string lower_case(std::string text)
    {
      for (char &letter : text)
        letter += letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0;
      return text;
    }

    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j)
          diagonal =
            std::exchange(row[j + 1], std::min({row[j] + 1, row[j + 1] + 1, diagonal + (letter == b[j] ? 0 : 1)}));
      }
      return row.back();
    }
  }

  std::optional<std::string> plain_text(const std::string &bytes)
  {
    const auto decoded = decode(bytes);
    if (!decoded)
      return std::nullopt;
    const std::string text = respelt(*decoded, {{"\r\n", "\n"},
                                                {"\r", "\n"},
                                                {"\f", " "},
                                                {"\v", " "},
                                                {"\x1A", ""},
                                                {"\uFEFF", ""},
                                                {"\u200B", ""},
                                                {"\u00AD", ""},
                                                {"\u00A0", " "},
                                                {"\u2009", " "},
                                                {"\u202F", " "},
                                                {"\u3000", " "},
                                                {"\u2212", "-"},
                                                {"\u201C", "\""},
                                                {"\u201D", "\""}});
    if (std::any_of(text.begin(), text.end(),
                    [](const unsigned char byte) { return byte < ' ' && byte != '\t' && byte != '\n'; }))
      return std::nullopt;
    return text;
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
      AssertThrow(bytes.size() <= Limits::bytes,
                  Error("Cannot read ", path, ": it is larger than the limit of ", Limits::bytes >> 20, " MiB."));
    }

    auto text = plain_text(bytes);
    AssertThrow(text, Error("Cannot read ", path, ": it is not text. Save it as plain text or CSV."));
    return std::move(*text);
  }

  std::string tidy(const std::string &text)
  {
    std::string result;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (!is_space(text[i]))
      {
        if (!result.empty() && is_space(text[i - 1]))
          result += ' ';
        result += text[i];
      }
    return result;
  }

  std::string folded(const std::string &name)
  {
    return lower_case(tidy(name));
  }

  std::vector<std::string> split(const std::string &text, const std::string &separators, const std::size_t most)
  {
    if (std::all_of(text.begin(), text.end(), is_space))
      return {};

    std::vector<std::string> parts(1);
    int                      depth     = 0;
    bool                     is_quoted = false;
    for (const char letter : text)
    {
      is_quoted ^= letter == '"';
      depth += is_quoted ? 0 : static_cast<int>(letter == '(') - static_cast<int>(letter == ')');
      if (is_quoted || depth != 0 || separators.find(letter) == std::string::npos)
        parts.back() += letter;
      else if (parts.size() < most)
        parts.emplace_back();
      else
        break;
    }
    for (std::string &part : parts)
      boost::trim_if(part, is_space);
    return parts;
  }

  std::string unquoted(const std::string &text)
  {
    const bool is_quoted =
      text.size() > 1 && (text[0] == '"' || text[0] == '\'') && text.find(text[0], 1) == text.size() - 1;
    return is_quoted ? text.substr(1, text.size() - 2) : text;
  }

  std::string shown(const std::string &text)
  {
    // Not within a letter of several bytes.
    std::size_t length = 60;
    while (length < text.size() && (text[length] & 0xC0) == 0x80)
      ++length;
    return '"' + tidy(text.substr(0, length)) + (length < text.size() ? "...\"" : "\"");
  }

  std::string suggest(const std::string &name, const std::vector<std::string> &known)
  {
    if (known.empty())
      return "None belongs here.";

    const std::string        typed = folded(name.substr(0, Limits::name));
    std::vector<std::size_t> distances;
    distances.reserve(known.size());
    for (const std::string &each : known)
      distances.push_back(edit_distance(typed, folded(each)));
    if (const auto least = std::min_element(distances.begin(), distances.end());
        3 * *least <= std::max(typed.size(), known[least - distances.begin()].size()) + (typed.size() > 3 ? 3 : 2))
      return "Did you mean " + shown(known[least - distances.begin()]) + "?";

    std::string list  = known[0];
    std::size_t count = 1;
    for (; count < known.size() && list.size() < 160; ++count)
      list += ", " + known[count];
    return "Known are: " + list + (count < known.size() ? ", ..." : ".");
  }

  std::string plain_formula(const std::string &text)
  {
    std::string result = respelt(lower_case(text), {{"\u2013", "-"},
                                                    {"\u2011", "-"},
                                                    {"\u2010", "-"},
                                                    {"**", "^"},
                                                    {"\u00D7", "*"},
                                                    {"\u00B7", "*"},
                                                    {"\u03C0", "pi"}});

    // Fortran's 2.5d-2 is common among our users.
    for (std::size_t i = 1; i + 1 < result.size(); ++i)
      if (result[i] == 'd' && (is_digit(result[i - 1]) || result[i - 1] == '.') &&
          is_digit(result[i + (result[i + 1] == '-' || result[i + 1] == '+' ? 2 : 1)]))
        result[i] = 'e';
    return result;
  }

  std::optional<double> to_number(const std::string &typed)
  {
    if (typed.size() > Limits::formula)
      return std::nullopt;
    const std::string text     = plain_formula(typed);
    const bool        has_plus = text.size() > 1 && text[0] == '+' && text[1] != '-';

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

  std::string xml_escaped(std::string text)
  {
    for (const auto &[character, entity] :
         {std::pair("&", "&amp;"), {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&apos;"}})
      boost::replace_all(text, character, entity);
    return text;
  }

  std::ostream &operator<<(std::ostream &stream, const RoundedTime time)
  {
    std::array<char, 32> text{};
    const char          *end =
      std::to_chars(text.data(), text.data() + text.size(), time.value, std::chars_format::general, 15).ptr;
    return stream.write(text.data(), end - text.data());
  }
}
