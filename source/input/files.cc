#include <hime/base/error.h>

#include "input/files.h"
#include "input/subjects.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <climits>
#include <cstring>
#include <fstream>
#include <thread>

namespace hime::internal
{
  std::filesystem::path expand_home(const std::string &typed)
  {
    const char *const home = std::getenv("HOME");
    return home != nullptr && (typed + '/').rfind("~/", 0) == 0 ? home + typed.substr(1) : typed;
  }

  std::filesystem::path find_file(const std::filesystem::path &folder, const std::string &typed)
  {
    // No longer one exists, and its parts would each take memory.
    std::string     name = typed.substr(0, PATH_MAX);
    std::error_code ignored;
    if (!std::filesystem::exists(folder / expand_home(name), ignored))
      std::replace(name.begin(), name.end(), '\\', '/');
    return std::filesystem::absolute(folder / expand_home(name), ignored);
  }

  namespace
  {
    Error cannot_write(const std::filesystem::path &path, const std::string &reason)
    {
      return Error("Cannot write ", path, ": ", reason, ".");
    }
  }

  void require_written(const std::ostream &stream, const std::filesystem::path &path)
  {
    AssertThrow(stream, cannot_write(path, std::strerror(errno)));
  }

  void write_text_file(const std::filesystem::path &path, const std::string &text)
  {
    const std::filesystem::path partial = path.string() + ".partial";
    std::ofstream               file(partial, std::ios::binary);
    file << text;
    file.close();
    if (file)
      return rename_file(partial, path);

    const std::string reason = std::strerror(errno);
    unlink(partial.c_str());
    throw cannot_write(path, reason);
  }

  void force_to_disk(const std::filesystem::path &path)
  {
    const int descriptor = open(path.c_str(), O_RDONLY);
    if (descriptor < 0)
      return;

    // Some file systems cannot do this for a folder.
    const int fault = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
    close(descriptor);
    AssertThrow(fault == 0, cannot_write(path, std::strerror(fault)));
  }

  std::vector<std::string> names_in(const std::filesystem::path &folder)
  {
    std::error_code          fault;
    std::vector<std::string> names;
    if (!std::filesystem::is_directory(folder, fault))
      return names;
    for (const auto &entry : std::filesystem::directory_iterator(folder, fault))
      names.push_back(entry.path().filename().string());
    AssertThrow(!fault, Error("Cannot read ", folder, ": ", fault.message(), "."));
    std::sort(names.begin(), names.end());
    return names;
  }

  void rename_file(const std::filesystem::path &from, const std::filesystem::path &to)
  {
    std::error_code fault;
    std::filesystem::rename(from, to, fault);
    AssertThrow(!fault, cannot_write(to, fault.message()));
  }

  void remove_file(const std::filesystem::path &path)
  {
    std::error_code fault;
    std::filesystem::remove(path, fault);
    AssertThrow(!fault, Error("Cannot remove ", path, ": ", fault.message(), "."));
  }

  FolderLock::FolderLock(const std::filesystem::path &folder)
    : descriptor(open(folder.c_str(), O_RDONLY | O_CLOEXEC))
  {
    for (int n_waits = 0; flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; ++n_waits)
    {
      if (n_waits == 50)
      {
        close(descriptor);
        throw Fault(Subjects::output_directory, "another run is writing to ", folder, ".");
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }

  FolderLock::~FolderLock()
  {
    if (descriptor >= 0)
      close(descriptor);
  }
}
