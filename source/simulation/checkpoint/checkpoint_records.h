// A checkpoint as bytes: a header, named records, and a checksum. doc/checkpoints.md describes them.

#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>

namespace hime::internal
{
  class RecordWriter
  {
  public:
    /// `final_path` is for messages.
    RecordWriter(const std::filesystem::path &path, std::filesystem::path final_path);

    void write(const std::string &name, const void *data, std::size_t size);
    void copy_from(const std::string &name, const std::filesystem::path &file);
    void close();

  private:
    void begin_record(const std::string &name, std::uint64_t size);
    void put(const void *data, std::size_t size);
    void put(const std::uint64_t word) { put(&word, sizeof(word)); }

    const std::filesystem::path final_path;
    std::ofstream               stream;
    std::uint64_t               checksum = 0;
  };

  /// Reads a whole checkpoint in order. Throws if the next record has another name or size.
  class RecordReader
  {
  public:
    explicit RecordReader(const std::filesystem::path &path);

    bool comes_next(const std::string &name);

    std::string read_text(const std::string &name);
    void        read_numbers(const std::string &name, double *values, std::size_t count);
    void        copy_to(const std::string &name, const std::filesystem::path &file);

  private:
    /// Returns its size.
    std::uint64_t begin_record(const std::string &name);
    std::uint64_t get_word();
    void          get(void *data, std::size_t size);
    void          require_fit(bool fits, const std::string &name) const;

    const std::filesystem::path path;
    std::ifstream               stream;
  };

  /// Whether a file is a checkpoint whose checksum holds. Throws if it cannot be read.
  bool is_whole_checkpoint(const std::filesystem::path &path);

  /// The checksum of a file's contents, as text.
  std::string fingerprint(const std::filesystem::path &path);
}
