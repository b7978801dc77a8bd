#include "input/files.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "support/support.h"

namespace hime::test
{
  TEST(Section, ReadsCommentsContinuationsAndOverrides)
  {
    Section root = internal::ParameterFile::parse(
      "SET  end TIME = 2.5d-1 # comment\nsubsection My body\n set Rows = 1, 2; \\\n 3, pi\nend", "f");
    internal::ParameterFile::set(root, "my body/New/Key=sqrt(4)");
    root.declare("End time", "");
    Section &body = root.declare_subsection("My body");
    body.declare("Rows", "");
    body.declare_subsection("New").declare("Key", "");

    EXPECT_EQ(root["End time"].number(), 0.25);
    EXPECT_EQ(body["Rows"].rows(), (std::vector<std::vector<double>>{{1, 2}, {3, pi}}));
    EXPECT_EQ(body.subsection("New")["Key"].number(), 2);
  }

  TEST(Section, NamesTheLineOfAMistake)
  {
    for (const auto &[text, message] : {std::pair("\nset A = 1\nset a = 2", "f:3: a: is set twice, first at f:2"),
                                        {"subsection S\nset A = 1", "f:1: S: an \"end\" is missing"},
                                        {"end", "f:1: this \"end\" closes no subsection"},
                                        {"\nA = 1", "f:2: expected \"set Key = value\""}})
      EXPECT_CONTAINS(error_of([text = text] { internal::ParameterFile::parse(text, "f"); }), message);
  }

  TEST(Entry, RefusesWhatIsNotOneFiniteNumber)
  {
    for (const char *value : {"", "nan", "inf", "1/0", "0,5", "1 2", "1e999", "x", "2 m"})
      EXPECT_CONTAINS(error_of([&] { Entry{"Key", value, "here"}.number(); }), "here: ") << value;
  }

  TEST(Expression, RefusesAnAssignment)
  {
    EXPECT_CONTAINS(error_of([] { Expression("if(x = 0, 1, 2)", "x", "here"); }), "single \"=\"");
    EXPECT_EQ(Expression("if(x <= 0, 1, 2) * t", "xt", "here")({1, 0, 0}, 3), 6);
  }

  TEST(Text, ReadsFilesHoweverTheyWereSaved)
  {
    using namespace std::string_literals;
    const Folder folder;
    for (const std::string &bytes :
         {"\xEF\xBB\xBF\xC3\xA9 \xE2\x88\x92\r\n"s, "\xE9\xA0-\r"s, "\xFF\xFE\xE9\0 \0-\0\n\0"s})
    {
      internal::write_text_file(folder.path / "file", bytes);
      EXPECT_EQ(internal::read_text_file(folder.path / "file"), "é -\n");
    }
  }
}
