#include "input/files.h"
#include "input/text.h"
#include "output/frame_series.h"

#include <iomanip>
#include <regex>

namespace hime::internal
{
  FrameSeries::FrameSeries(const Processes &processes, std::filesystem::path stem)
    : processes(processes)
    , stem(std::move(stem))
  {
    write_index();
  }

  std::string FrameSeries::stem_of(const std::size_t frame) const
  {
    return concatenate(stem.string(), "-", std::setfill('0'), std::setw(4), frame);
  }

  std::string FrameSeries::begin_frame() const
  {
    if (n_frames == 0)
    {
      remove_later_frames();
      processes.check();
    }
    return stem_of(n_frames);
  }

  void FrameSeries::add(const double time, const std::filesystem::path &file)
  {
    ++n_frames;
    data_sets += concatenate("    <DataSet timestep=\"", RoundedTime{time}, "\" file=\"",
                             xml_escaped(file.filename().string()), "\"/>\n");
    write_index();
  }

  void FrameSeries::write_index() const
  {
    if (processes.is_first())
      write_text_file(stem.string() + ".pvd", "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                                              "  <Collection>\n" +
                                                data_sets + "  </Collection>\n</VTKFile>\n");
  }

  void FrameSeries::serialize(Archive &archive)
  {
    archive.count("frames", n_frames);
    archive.text("index", data_sets);
    if (archive.is_loading())
    {
      write_index();
      remove_later_frames();
      n_on_disk = n_frames;
    }

    for (; n_on_disk < n_frames; ++n_on_disk)
    {
      force_to_disk(concatenate(stem_of(n_on_disk), ".", processes.rank, ".vtu"));
      if (processes.is_first())
        force_to_disk(stem_of(n_on_disk) + (processes.count == 1 ? ".vtu" : ".pvtu"));
    }
    processes.check();
  }

  void FrameSeries::remove_later_frames() const
  {
    if (!processes.is_first())
      return;

    const std::string start = stem.filename().string() + "-";
    const std::regex  rest(R"((\d{4,10})(\.pvtu|(\.\d+)?\.vtu))");
    for (const std::string &name : names_in(stem.parent_path()))
      if (std::smatch match;
          name.rfind(start, 0) == 0 && std::regex_match(name.begin() + start.size(), name.end(), match, rest) &&
          std::stoull(match[1]) >= n_frames && !std::filesystem::is_directory(stem.parent_path() / name))
        remove_file(stem.parent_path() / name);
  }
}
