#include "input/files.h"
#include "input/parameters/parameter_file.h"
#include "input/subjects.h"
#include "input/text.h"
#include "simulation/checks/output_folder.h"

#include <boost/algorithm/string.hpp>

#include <fstream>

namespace hime::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    bool starts_with_any(const fs::path &file, const std::vector<std::string> &starts)
    {
      std::string   head(200, '\0');
      std::ifstream stream(file, std::ios::binary);
      stream.read(head.data(), static_cast<std::streamsize>(head.size()));
      return std::any_of(starts.begin(), starts.end(),
                         [&](const std::string &start) { return boost::starts_with(head, start); });
    }

    /// It reads in blocks, since a picture may be larger than the memory.
    bool mentions(const fs::path &file, const std::string &text)
    {
      std::ifstream stream(file, std::ios::binary);
      std::string   block(1 << 16, '\0'), seen;
      while (stream.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0)
      {
        seen.erase(0, seen.size() - std::min(seen.size(), text.size())).append(block, 0, stream.gcount());
        if (seen.find(text) != std::string::npos)
          return true;
      }
      return false;
    }

    bool is_same_file(const fs::path &a, const fs::path &b)
    {
      std::error_code ignored;
      return fs::equivalent(a, b, ignored);
    }

    /// An empty file has nothing to lose, and a run that is killed may leave one.
    bool has_content(const fs::path &file)
    {
      std::error_code ignored;
      return fs::is_regular_file(file, ignored) && !fs::is_empty(file, ignored);
    }

    template <typename Test>
    void require_own(const fs::path &file, const std::string &writer, const Test &is_own)
    {
      AssertThrow(!has_content(file) || is_own(),
                  Fault(Subjects::output_directory, writer, " would replace ", file,
                        ", which hime did not write. Choose another directory, or move that file."));
    }

    bool is_summary(const fs::path &file)
    {
      return has_content(file) && starts_with_any(file, {"{\n  \"finished\": "});
    }

    /// The record of a run has this comment on a line of its own. The template has it after two #.
    bool is_record_of_parameters(const fs::path &file)
    {
      const std::string comment = "# 2 or 3. In 2D too, E has three components.";
      return has_content(file) && (starts_with_any(file, {comment}) || mentions(file, "\n" + comment));
    }

    /// Whether the run reads it, as a parameter file or as a table.
    bool is_input(const Section &root, const fs::path &file)
    {
      bool        found = false;
      std::string last_source;
      ParameterFile::for_each_slot(root,
                                   [&](const std::string & /*path*/, const ParameterFile::Slot &slot)
                                   {
                                     const std::string source = slot.place.substr(0, slot.place.rfind(':'));
                                     found =
                                       found ||
                                       (source != std::exchange(last_source, source) && is_same_file(source, file)) ||
                                       (slot.is_file && is_same_file(slot.entry.value, file));
                                   });
      return found;
    }

    void require_free_for_fits(const Section &root, const fs::path &folder)
    {
      for (const Section &material : ParameterFile::children(root.subsection("Materials")))
        for (const ParameterFile::Slot &slot : ParameterFile::slots(material))
          if (slot.entry.key == "Optical constants" && !slot.entry.value.empty())
            for (const char *ending : {"-fit.csv", "-fit.prm"})
            {
              const fs::path file = folder / "materials" / (material.name() + ending);
              require_own(
                file, "the fit of " + shown(material.name()),
                [&] {
                  return starts_with_any(file, {"wavelength,n,k,n_fit,k_fit", "# In place of the Optical constants"});
                });
            }
    }

    /// Whether `name` is `stem`, then what `is_middle`, and the ending of a VTU file or of one of its pieces.
    template <typename Test>
    bool is_picture(const std::string &name, const std::string &stem, const Test &is_middle)
    {
      if (!boost::starts_with(name, stem))
        return false;
      const std::vector<std::string> parts = split("x" + name.substr(stem.size()), ".");
      return is_middle(parts[0].substr(1)) &&
             ((parts.size() == 2 && (parts[1] == "vtu" || parts[1] == "pvtu")) ||
              (parts.size() == 3 && boost::all(parts[1], boost::is_digit()) && parts[2] == "vtu"));
    }

    void require_free_for_monitor(const Section &root, const Section &monitor, const fs::path &folder,
                                  const std::vector<std::string> &names, const bool has_run)
    {
      const std::string writer = "the monitor " + shown(monitor.name()), type = folded(monitor["Type"].value);
      const fs::path    table = folder / (monitor.name() + ".csv"), index = folder / (monitor.name() + ".pvd");
      const bool        has_no_table = type == "fields" || type == "field map";
      if (has_no_table || type == "resonances")
      {
        const auto is_number = [](const std::string &middle)
        { return middle.size() > 4 && middle[0] == '-' && boost::all(middle.substr(1), boost::is_digit()); };
        require_own(index, writer,
                    [&]
                    {
                      return has_run &&
                             starts_with_any(
                               index, {"<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"});
                    });
        for (const std::string &name : names)
          if (is_picture(name, monitor.name(), is_number))
            require_own(folder / name, writer,
                        [&]
                        { return has_run && (has_content(index) || mentions(folder / name, "Name=\"material\"")); });
      }
      if (type == "points" || type == "statistics" || type == "energy" || type == "cross sections" ||
          type == "reflection and transmission")
        require_own(table, writer,
                    [&]
                    {
                      return has_run &&
                             starts_with_any(
                               table, {"t,point,Ex,Ey,Ez", "t,max_E,max_div_D", "t,field_energy,work,outflow",
                                       "frequency,reflectance,transmittance", "wavelength,reflectance,transmittance",
                                       "frequency,scattering,absorption", "wavelength,scattering,absorption"});
                    });
      else if (!has_no_table)
        // The titles of the others vary, and nothing is known of a plugin's files but their stem.
        require_own(table, writer, [&] { return has_run && !is_input(root, table); });
    }
  }

  bool holds_run(const fs::path &folder)
  {
    const std::vector<std::string> names = names_in(folder);
    return is_summary(folder / "summary.json") || is_record_of_parameters(folder / "parameters.prm") ||
           std::any_of(names.begin(), names.end(),
                       [](const std::string &name)
                       { return boost::starts_with(name, "checkpoint-") && boost::ends_with(name, ".bin"); });
  }

  void require_free_for_run(const Section &root, const fs::path &folder)
  {
    // A record that is run again away from its summary is a copy, which the user may have made their own.
    const fs::path summary = folder / "summary.json", parameters = folder / "parameters.prm";
    require_own(
      parameters, "the run",
      [&] { return is_record_of_parameters(parameters) && (is_summary(summary) || !is_input(root, parameters)); });
    require_own(summary, "the run", [&] { return is_summary(summary); });
    require_free_for_fits(root, folder);

    const bool                     has_run = holds_run(folder);
    const std::vector<std::string> names   = names_in(folder);
    for (const Section &monitor : ParameterFile::children(root.subsection("Monitors")))
      require_free_for_monitor(root, monitor, folder, names, has_run);
  }

  fs::path folder_for_checked_fits(const fs::path &folder)
  {
    return holds_run(folder) ? folder / "check" : folder;
  }

  void require_free_for_check(const Section &root, const fs::path &folder)
  {
    require_free_for_fits(root, folder_for_checked_fits(folder));
    for (const std::string &name : names_in(folder))
      if (is_picture(name, "grids", [](const std::string &middle) { return middle.empty(); }))
        require_own(folder / name, "--check", [&] { return mentions(folder / name, "Name=\"role\""); });
  }
}
