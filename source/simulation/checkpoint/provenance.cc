#include "simulation/checkpoint/checkpoint_folder.h"
#include "simulation/checkpoint/provenance.h"

namespace hime::internal
{
  Provenance Provenance::of_run_in(const std::filesystem::path &folder, const Processes &processes)
  {
    Provenance provenance;
    if (const auto path = CheckpointFolder(folder, processes).find_newest_whole())
      read_checkpoint(*path, processes, [&](Archive &archive) { provenance.serialize(archive); });
    return provenance;
  }

  void Provenance::serialize(Archive &archive)
  {
    // Format 1 has none of these records.
    if (!archive.holds("rules"))
    {
      rules = Rules(1);
      return;
    }

    std::size_t edition = rules.edition, n_fits = fits.size();
    archive.count("rules", edition);
    AssertThrow(edition <= Rules::newest, Error("The checkpoint was written under edition ", edition,
                                                " of the rules, which needs a newer hime."));
    rules = Rules(edition);

    archive.count("fits", n_fits);
    for (std::size_t i = 0; i < n_fits; ++i)
    {
      std::string name = archive.is_loading() ? "" : std::next(fits.begin(), static_cast<std::ptrdiff_t>(i))->first;
      archive.text("material", name);

      LinearMedium &medium  = fits[name];
      std::size_t   n_poles = medium.poles.size();
      archive.number("permittivity", medium.permittivity);
      archive.count("poles", n_poles);
      medium.poles.resize(n_poles);
      for (Pole &pole : medium.poles)
      {
        std::array<double, 4> values = {{pole.a0, pole.a1, pole.b0, pole.b1}};
        archive.numbers("pole", values.data(), values.size());
        pole = {values[0], values[1], values[2], values[3]};
      }
    }

    if (archive.is_loading() ? archive.holds("largest spacing") : spacings.has_value())
    {
      Spacings    own         = spacings.value_or(Spacings());
      std::size_t n_materials = own.in_materials.size();
      archive.number("largest spacing", own.largest);
      archive.number("refinement", own.refinement);
      archive.count("materials", n_materials);
      own.in_materials.resize(n_materials);
      archive.numbers("spacings", own.in_materials.data(), n_materials);
      spacings = own;
    }
  }
}
