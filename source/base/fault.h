#pragma once

#include <hime/base/error.h>

#include <vector>

namespace hime::internal
{
  /// The part of the input that a message is about. input/subjects.h names them.
  struct Subject
  {
    /// The names of its subsections, from the outside in, and then its key if it is an entry.
    std::vector<std::string> path;

    /// What follows the path in a message, such as " (hole 2)".
    std::string detail = {};

    Subject operator/(const std::string &name) const
    {
      Subject part = {path};
      part.path.push_back(name);
      return part;
    }

    friend std::ostream &operator<<(std::ostream &stream, const Subject &subject)
    {
      for (const std::string &name : subject.path)
        stream << (&name == subject.path.data() ? "" : "/") << name;
      return stream << subject.detail;
    }
  };

  /// An error in one part of the input, found by a module that knows nothing of files. Whoever has read a file can add
  /// the line from its subject.
  class Fault : public Error
  {
  public:
    template <typename... Parts>
    explicit Fault(const Subject &subject, const Parts &...parts)
      : Error(concatenate(subject), subject.path.empty() ? "" : ": ", parts...)
      , subject(subject)
    {
    }

    /// The same subject, with a longer message.
    template <typename... Parts>
    Fault followed_by(const Parts &...parts) const
    {
      return with_message(subject, concatenate(what(), parts...));
    }

    /// The message names the subject already.
    static Fault with_message(const Subject &subject, const std::string &message)
    {
      Fault fault({}, message);
      fault.subject = subject;
      return fault;
    }

    Subject subject;
  };
}
