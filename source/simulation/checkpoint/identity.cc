#include "input/parameters/parameter_file.h"
#include "input/subjects.h"
#include "input/text.h"
#include "simulation/checkpoint/checkpoint_records.h"
#include "simulation/checkpoint/identity.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    /// Spaces, letter case and the spelling of a number do not count.
    bool same_value(const std::string &a, const std::string &b)
    {
      const auto same_part = [](const std::string &first, const std::string &second)
      {
        return boost::iequals(boost::erase_all_copy(first, " "), boost::erase_all_copy(second, " ")) ||
               (to_number(first) && to_number(first) == to_number(second));
      };
      const std::vector<std::string> first = split(a, ",;:"), second = split(b, ",;:");
      return std::equal(first.begin(), first.end(), second.begin(), second.end(), same_part);
    }

    /// It changes with the place and the order of any cell.
    template <int dim>
    Point<dim> sum_of_cells(const Patch<dim> &patch)
    {
      Point<dim> sum;
      for (std::size_t c = 0; c < patch.cells.size(); ++c)
        sum += (1 + c % 7) * 1. * (patch.cells[c].nodes[1] - patch.zone.box.lower);
      return sum;
    }

    std::string described(const std::string &value)
    {
      return value.empty() ? "none" : shown(value);
    }
  }

  template <int dim>
  Identity::Identity(const Section &root, const Mesh<dim> &mesh)
  {
    ParameterFile::for_each_slot(root,
                                 [&](const std::string &path, const ParameterFile::Slot &slot)
                                 {
                                   Entry entry = slot.entry;
                                   entry.key   = path.empty() ? entry.key : path + "/" + entry.key;
                                   if (path == "Checkpoints" || path == "Decay" || entry.key == "End time" ||
                                       entry.key == "Output directory" || entry.key == "Plugins")
                                     return;
                                   entry.value = slot.is_file && !entry.value.empty() ? fingerprint(entry.value)
                                                                                      : tidy(entry.value);
                                   entries.push_back(std::move(entry));
                                 });

    for (const Tile<dim> &tile : mesh.tiles)
    {
      Point<dim> position =
        tile.patch ? sum_of_cells(mesh.patches[*tile.patch]) : mesh.grids[tile.grid].position(tile.first);
      tiles.push_back(tile.grid);
      tiles.insert(tiles.end(), tile.first.begin(), tile.first.end());
      tiles.insert(tiles.end(), tile.size.begin(), tile.size.end());
      tiles.insert(tiles.end(), &position[0], &position[0] + dim);
    }
  }

  void Identity::serialize(Archive &archive) const
  {
    std::string text;
    for (const Entry &entry : entries)
      text += tidy(entry.key) + "\t" + entry.value + "\n";
    archive.text("entries", text);
    if (archive.is_loading())
      compare(text);

    std::vector<double> saved = tiles;
    archive.numbers("tiles", saved.data(), saved.size());
    AssertThrow(std::equal(saved.begin(), saved.end(), tiles.begin(),
                           [](const double a, const double b) { return std::abs(a - b) <= 1e-9 * (1 + std::abs(a)); }),
                Fault(Subjects::bodies, "the checkpoint was written on other grids. Has their order changed?"));
  }

  void Identity::compare(const std::string &saved) const
  {
    constexpr const char *rule = "; only End time, Decay and Checkpoints may change in a resumed run.";

    std::map<std::string, std::pair<std::string, std::string>> before;
    std::istringstream                                         lines(saved);
    for (std::string key, value; std::getline(lines, key, '\t') && std::getline(lines, value);)
      before[boost::to_lower_copy(key)] = {key, value};

    // An entry that the checkpoint lacks and the user has not set comes from a later version of the program.
    for (const Entry &entry : entries)
    {
      const auto        old   = before.extract(boost::to_lower_copy(tidy(entry.key)));
      const std::string value = old ? old.mapped().second : "";
      AssertThrow(
        same_value(value, entry.value) || (!old && !entry.given),
        entry.error("is ", described(entry.value), ", but was ", described(value), " in the checkpoint", rule));
    }
    for (const auto &[name, entry] : before)
      AssertThrow(entry.second.empty(),
                  Error(entry.first, ": is missing, but was ", described(entry.second), " in the checkpoint", rule));
  }

  template Identity::Identity(const Section &, const Mesh<2> &);
  template Identity::Identity(const Section &, const Mesh<3> &);
}
