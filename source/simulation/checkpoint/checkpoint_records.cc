#include <hime/base/error.h>

#include "input/files.h"
#include "simulation/checkpoint/checkpoint_records.h"

#include <zlib.h>

#include <cstring>

namespace hime::internal
{
  namespace
  {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Checkpoints are little-endian.");

    using Word = std::uint64_t;

    constexpr std::string_view magic          = "hime checkpoint\n";
    constexpr Word             format_version = 2;

    Word extend_checksum(const Word checksum, const char *bytes, const std::size_t size)
    {
      return size == 0 ? checksum : crc32_z(checksum, reinterpret_cast<const Bytef *>(bytes), size);
    }

    std::ifstream open_to_read(const std::filesystem::path &path)
    {
      std::ifstream stream(path, std::ios::binary);
      AssertThrow(stream, Error("Cannot read ", path, ": ", std::strerror(errno), "."));
      return stream;
    }

    /// Passes the next `size` bytes to `use(bytes, count)`, a few at a time.
    template <typename Function>
    void read_in_blocks(std::istream &stream, const std::filesystem::path &path, Word size, const Function &use)
    {
      for (std::vector<char> block(std::min<Word>(size, 1 << 20)); size > 0; size -= block.size())
      {
        block.resize(std::min<Word>(size, block.size()));
        AssertThrow(stream.read(block.data(), block.size()), Error("Cannot read ", path, " to its end."));
        use(block.data(), block.size());
      }
    }

    Word checksum_of(std::istream &stream, const std::filesystem::path &path, const Word size)
    {
      Word checksum = 0;
      read_in_blocks(stream, path, size,
                     [&](const char *bytes, const std::size_t count)
                     { checksum = extend_checksum(checksum, bytes, count); });
      return checksum;
    }

  }

  RecordWriter::RecordWriter(const std::filesystem::path &path, std::filesystem::path final_path)
    : final_path(std::move(final_path))
    , stream(path, std::ios::binary)
  {
    put(magic.data(), magic.size());
    put(format_version);
  }

  void RecordWriter::put(const void *const data, const std::size_t size)
  {
    checksum = extend_checksum(checksum, static_cast<const char *>(data), size);
    require_written(stream.write(static_cast<const char *>(data), size), final_path);
  }

  void RecordWriter::begin_record(const std::string &name, const Word size)
  {
    put(name.size());
    put(name.data(), name.size());
    put(size);
  }

  void RecordWriter::write(const std::string &name, const void *const data, const std::size_t size)
  {
    begin_record(name, size);
    put(data, size);
  }

  void RecordWriter::copy_from(const std::string &name, const std::filesystem::path &file)
  {
    std::ifstream source = open_to_read(file);
    const Word    size   = std::filesystem::file_size(file);
    begin_record(name, size);
    read_in_blocks(source, file, size, [&](const char *bytes, const std::size_t count) { put(bytes, count); });
  }

  void RecordWriter::close()
  {
    put(checksum);
    stream.close();
    require_written(stream, final_path);
  }

  RecordReader::RecordReader(const std::filesystem::path &path)
    : path(path)
    , stream(open_to_read(path))
  {
    stream.seekg(magic.size());
    const Word version = get_word();
    AssertThrow(version <= format_version,
                Error(path.string(), " has format ", version, ", which needs a newer hime."));
  }

  void RecordReader::require_fit(const bool fits, const std::string &name) const
  {
    AssertThrow(fits, Error(path.string(), " does not fit this run: they differ in \"", name, "\"."));
  }

  void RecordReader::get(void *const data, const std::size_t size)
  {
    AssertThrow(stream.read(static_cast<char *>(data), size), Error(path.string(), " holds less than this run needs."));
  }

  std::uint64_t RecordReader::get_word()
  {
    Word word = 0;
    get(&word, sizeof(word));
    return word;
  }

  std::uint64_t RecordReader::begin_record(const std::string &name)
  {
    std::string found = name;
    require_fit(get_word() == name.size(), name);
    get(found.data(), found.size());
    require_fit(found == name, name);
    return get_word();
  }

  bool RecordReader::comes_next(const std::string &name)
  {
    const auto  place   = stream.tellg();
    std::string found   = name;
    const bool  matches = get_word() == name.size() && stream.read(found.data(), found.size()) && found == name;
    stream.clear();
    stream.seekg(place);
    return matches;
  }

  std::string RecordReader::read_text(const std::string &name)
  {
    std::string text;
    read_in_blocks(stream, path, begin_record(name),
                   [&](const char *bytes, const std::size_t count) { text.append(bytes, count); });
    return text;
  }

  void RecordReader::read_numbers(const std::string &name, double *const values, const std::size_t count)
  {
    require_fit(begin_record(name) == count * sizeof(double), name);
    get(values, count * sizeof(double));
  }

  void RecordReader::copy_to(const std::string &name, const std::filesystem::path &file)
  {
    const Word    size = begin_record(name);
    std::ofstream target(file, std::ios::binary);
    read_in_blocks(stream, path, size, [&](const char *bytes, const std::size_t count) { target.write(bytes, count); });
    require_written(target.flush(), file);
  }

  bool is_whole_checkpoint(const std::filesystem::path &path)
  {
    std::ifstream stream = open_to_read(path);
    const Word    size   = std::filesystem::file_size(path);
    std::string   start(magic.size(), ' ');
    if (size < magic.size() + 2 * sizeof(Word) || !stream.read(start.data(), start.size()) || start != magic)
      return false;

    const Word checksum = checksum_of(stream.seekg(0), path, size - sizeof(Word));
    Word       stored   = 0;
    return stream.read(reinterpret_cast<char *>(&stored), sizeof(stored)) && stored == checksum;
  }

  std::string fingerprint(const std::filesystem::path &path)
  {
    std::ifstream stream = open_to_read(path);
    return concatenate("a file with checksum ", std::hex, checksum_of(stream, path, std::filesystem::file_size(path)));
  }
}
