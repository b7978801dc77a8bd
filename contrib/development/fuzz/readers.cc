// The target of libFuzzer for the reader that the environment variable READER names.

#include "base/reader_properties.h"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace hime::test;
  static const std::map<std::string, bool (*)(const std::string &)> checks = {
    {"parameters", check_parameter_file},
    {"value", check_value},
    {"table", check_table},
    {"optical-yaml", check_optical_constants<hime::internal::parse_optical_yaml>},
    {"optical-csv", check_optical_constants<hime::internal::parse_optical_csv>},
    {"checkpoint", [](const std::string &bytes) { return check_checkpoint(bytes, "fuzzed-checkpoint.bin"); }}};
  checks.at(std::getenv("READER"))({reinterpret_cast<const char *>(data), size});
  return 0;
}
