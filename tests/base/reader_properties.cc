#include "base/reader_properties.h"
#include "support/support.h"

#include <random>

namespace hime::test
{
  namespace
  {
    /// Checks damaged copies of a sample, of which some must be accepted and some refused.
    template <typename Check>
    void check_mutants(const std::string &sample, const int n_mutants, const Check &check)
    {
      using namespace std::string_literals;
      const std::vector<std::string> pieces = {"\n",   "\\",       "\\\n",
                                               "#",    "\\#",      "\"",
                                               "'",    "=",        ",",
                                               ";",    "(",        ")",
                                               " ",    "\t",       "/",
                                               ".",    "-",        "e",
                                               "d",    "9",        "1e308",
                                               "nan",  "end\n",    "subsection a\n",
                                               "set ", "\xC2\xA0", "\xE2\x88\x92",
                                               "\xFF", "\0"s};
      std::mt19937                   random(1);
      ASSERT_TRUE(check(sample));

      int n_accepted = 0;
      for (int mutant = 0; mutant < n_mutants; ++mutant)
      {
        std::string bytes = sample;
        for (unsigned int n_changes = 1 + random() % 3; n_changes > 0; --n_changes)
        {
          const std::size_t place = random() % (bytes.size() + 1), length = random() % 3;
          bytes.replace(place, length, random() % 4 == 0 ? "" : pieces[random() % pieces.size()]);
        }
        SCOPED_TRACE(bytes);
        ASSERT_NO_THROW(n_accepted += check(bytes) ? 1 : 0);
      }
      EXPECT_GT(n_accepted, n_mutants / 100);
      EXPECT_LT(n_accepted, n_mutants * 9 / 10);
    }
  }

  TEST(ReaderProperties, HoldForParameterFiles)
  {
    check_mutants("set A b = 1, 2 # c\nsubsection \"My\" one\n  set File = 'x y'\n  set Z = 1; \\\n 2\nend\n", 10000,
                  check_parameter_file);
    EXPECT_TRUE(check_parameter_file("subsection a\\\\\n\nset b\\ = \"both\" 'quotes' \\\\\n\nend"));
    EXPECT_TRUE(check_parameter_file("subsection a\nset alias = 1\nend\nsubsection alias\nset value = 2\nend"));
  }

  TEST(ReaderProperties, HoldForValues)
  {
    check_mutants("2.5d-2, -1; sqrt(2), 1e3", 1500, check_value);
    check_mutants("(0.5um + 2 nm, -1e3nm)", 1500, check_value);
    check_mutants("exp(-12*(t-2.75)^2) * if(x < 0, 1, 2)", 1500, check_value);
  }

  TEST(ReaderProperties, HoldForTables)
  {
    check_mutants("Title\nx;y\n0,5;-1\n\"2\";2,5e-2\n", 10000, check_table);
  }

  TEST(ReaderProperties, HoldForOpticalConstants)
  {
    check_mutants("DATA:\n  - type: formula 2\n    range: 0.3 2.5\n    coefficients: 0 1.04 0.006\n"
                  "  - type: tabulated k\n    data: |\n      0.3 1e-6\n      0.4 0\n      1 2e-8\n      2.5 1e-5\n",
                  5000, check_optical_constants<internal::parse_optical_yaml>);
    check_mutants("Gold\nWavelength (um);n;k\n0,4;1,5;2\n0,5;;1,9\n0,6;0,2;3\n0,7;0,1;4\n", 5000,
                  check_optical_constants<internal::parse_optical_csv>);
  }

  TEST(ReaderProperties, HoldForCheckpoints)
  {
    const Folder                folder;
    const std::filesystem::path file  = folder.path / "checkpoint";
    const std::array<double, 2> tiles = {{1, 2}};
    internal::RecordWriter      writer(file, file);
    writer.write("entries", "some text", 9);
    writer.write("tiles", tiles.data(), sizeof(tiles));
    writer.close();

    const std::string sample = internal::concatenate(std::ifstream(file, std::ios::binary).rdbuf());
    check_mutants(sample, 2000,
                  [&](const std::string &bytes)
                  {
                    const bool is_read = check_checkpoint(bytes, file);
                    require(internal::is_whole_checkpoint(file) == (bytes == sample), "the checksum misses a change");
                    return is_read;
                  });
  }
}
