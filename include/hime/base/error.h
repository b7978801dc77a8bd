#pragma once

#include <deal.II/base/exceptions.h>

#include <sstream>
#include <string>

namespace hime
{
  namespace internal
  {
    template <typename... Parts>
    std::string concatenate(const Parts &...parts)
    {
      std::ostringstream stream;
      (stream << ... << parts);
      return stream.str();
    }
  }

  /// An Error reports a fault that the user can mend. Unlike deal.II's own exceptions, `what()` is the message and
  /// nothing else.
  class Error : public dealii::ExceptionBase
  {
  public:
    template <typename... Parts>
    explicit Error(const std::string &first, const Parts &...rest)
      : message(internal::concatenate(first, rest...))
    {
    }

    const char *what() const noexcept override { return message.c_str(); }
    void        print_info(std::ostream &out) const override { out << message << '\n'; }

  private:
    std::string message;
  };
}
