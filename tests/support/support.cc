#include "input/text.h"
#include "support/support.h"

namespace hime::test
{
  Folder::Folder()
  {
    std::string pattern = std::filesystem::temp_directory_path() / "hime-test-XXXXXX";
    AssertThrow(mkdtemp(pattern.data()) != nullptr, Error("Cannot create ", pattern, "."));
    path = pattern;
  }

  Folder::~Folder()
  {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  Table read_table(const std::filesystem::path &file)
  {
    const auto lines   = internal::split(internal::read_text_file(file), "\n");
    const auto columns = internal::split(lines.at(0), ",");

    Table table;
    for (std::size_t i = 1; i < lines.size() && !lines[i].empty(); ++i)
    {
      const auto cells = internal::split(lines[i], ",");
      EXPECT_EQ(cells.size(), columns.size()) << lines[i];
      auto &row = table.emplace_back();
      for (std::size_t j = 0; j < cells.size(); ++j)
        if (!cells[j].empty())
          row[columns.at(j)] = std::strtod(cells[j].c_str(), nullptr);
    }
    return table;
  }

  std::filesystem::path case_file(const std::string &name)
  {
    return std::filesystem::path(HIME_SOURCE_DIR) / "tests" / "cases" / name;
  }

  CaseRun::CaseRun(const std::string &name, std::vector<std::string> overrides)
  {
    std::ostringstream progress, said;
    overrides.push_back("Output directory=" + folder.path.string());
    summary  = run(case_file(name + ".prm"), overrides, progress, said);
    warnings = said.str();
  }

  double relative_error(const Table &result, const Table &reference, const char letter)
  {
    EXPECT_EQ(result.size(), reference.size());
    double worst = 0, scale = 0;
    for (std::size_t i = 0; i < reference.size(); ++i)
    {
      EXPECT_EQ(result.at(i).size(), reference[i].size());
      for (const auto &[column, value] : reference[i])
        if (const double found = result[i].at(column); column[0] == letter)
        {
          EXPECT_TRUE(std::isfinite(found));
          worst = std::max(worst, std::abs(found - value));
          scale = std::max(scale, std::abs(value));
        }
        else if (column == "t" || column == "point")
        {
          EXPECT_EQ(found, value);
        }
    }
    return worst / scale;
  }
}
