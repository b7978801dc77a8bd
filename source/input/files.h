#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace hime::internal
{
  /// With the home folder in place of a leading "~/".
  std::filesystem::path expand_home(const std::string &typed);

  /// The full path of a file that a user has named relative to a folder, with Windows' backslashes if need be.
  std::filesystem::path find_file(const std::filesystem::path &folder, const std::string &typed);

  /// Throws if the stream has failed.
  void require_written(const std::ostream &stream, const std::filesystem::path &path);

  /// Replaces the file, or else throws and leaves it as it was.
  void write_text_file(const std::filesystem::path &path, const std::string &text);

  /// Waits until a file or a folder would survive a crash of the machine. One that does not exist is no error.
  void force_to_disk(const std::filesystem::path &path);

  /// In order. A folder that does not exist has none.
  std::vector<std::string> names_in(const std::filesystem::path &folder);

  void rename_file(const std::filesystem::path &from, const std::filesystem::path &to);
  void remove_file(const std::filesystem::path &path);

  /// Keeps other runs out of a folder while it lives, where the file system can do that.
  class FolderLock
  {
  public:
    /// Throws if another has it, after a wait for one that has just been killed.
    explicit FolderLock(const std::filesystem::path &folder);
    FolderLock(const FolderLock &)            = delete;
    FolderLock &operator=(const FolderLock &) = delete;
    ~FolderLock();

  private:
    int descriptor;
  };
}
