// Unlike those of <cctype>, these do not depend on a driver's locale.

#pragma once

namespace hime::internal
{
  inline bool is_space(const char letter)
  {
    return letter == ' ' || (letter >= '\t' && letter <= '\r');
  }

  inline bool is_digit(const char letter)
  {
    return letter >= '0' && letter <= '9';
  }

  inline bool is_lower(const char letter)
  {
    return letter >= 'a' && letter <= 'z';
  }

  inline bool is_upper(const char letter)
  {
    return letter >= 'A' && letter <= 'Z';
  }

  /// Each byte of a sign beyond ASCII counts as one.
  inline bool is_letter(const char letter)
  {
    return is_lower(letter) || is_upper(letter) || (letter & 0x80) != 0;
  }
}
