#pragma once

#include <hime/base/section.h>

#include "geometry/outline/outline_table.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "material/tables/optical_constants.h"
#include "simulation/checkpoint/checkpoint_records.h"

#include <fstream>
#include <map>
#include <stdexcept>

// What holds for our readers whatever bytes they get. The fuzzers and the seeded tests both check it. Each function
// returns whether the bytes were accepted, and throws something other than a hime::Error if a property fails.
namespace hime::test
{
  inline void require(const bool holds, const std::string &property)
  {
    if (!holds)
      throw std::logic_error(property);
  }

  /// A refusal is one short line, which starts with where the fault is.
  template <typename Function>
  bool is_accepted(const std::string &origin, const Function &read)
  {
    try
    {
      read();
      return true;
    }
    catch (const Error &error)
    {
      const std::string message = error.what();
      require(message.rfind(origin, 0) == 0 && message.find('\n') == std::string::npos && message.size() < 9000,
              "a poor message: " + message);
      return false;
    }
  }

  inline std::multimap<std::string, std::string> contents(const Section &root)
  {
    std::multimap<std::string, std::string> values;
    internal::ParameterFile::for_each_slot(root,
                                           [&](const std::string &path, const auto &slot)
                                           {
                                             if (!slot.entry.value.empty())
                                               values.emplace(path + '\n' + slot.entry.key, slot.entry.value);
                                           });
    return values;
  }

  /// What is printed of a file reads back as the same entries.
  inline bool check_parameter_file(const std::string &bytes)
  {
    using internal::ParameterFile;
    const auto text = internal::plain_text(bytes);
    Section    root, again;
    // An include would read whatever file the bytes happen to name.
    if (!text || internal::folded(*text).find("include") != std::string::npos ||
        !is_accepted("file:", [&] { root = ParameterFile::parse(*text, "file"); }))
      return false;

    require(internal::plain_text(*text) == text, "decoding twice changes the text");
    const std::string printed = ParameterFile::print(root);
    require(is_accepted("file:", [&] { again = ParameterFile::parse(printed, "file"); }) &&
              contents(again) == contents(root),
            "this does not read back:\n" + printed);
    return true;
  }

  inline const Units &nanometres()
  {
    static const Units units = []
    {
      Section section = internal::ParameterFile::parse("set Length = nm", "units");
      Units::declare_parameters(section);
      return Units(section);
    }();
    return units;
  }

  /// Numbers are finite, and survive being written.
  inline bool check_value(const std::string &bytes)
  {
    const auto text = internal::plain_text(bytes);
    if (!text || text->find('\n') != std::string::npos)
      return false;

    const Entry entry = {"Key", *text, "here", true, Units::Quantity::length, nanometres()};
    const auto  check = [](const double value)
    { require(internal::to_number(internal::all_digits(value)) == value, "a number is not finite, or changes"); };
    bool any = is_accepted("here: ", [&] { check(entry.number()); });
    any |= is_accepted("here: ", [&] { check(entry.point<2>()[1]); });
    any |= is_accepted("here: ", [&] { entry.choice({"open", "periodic"}); });
    any |= is_accepted("here: ",
                       [&]
                       {
                         for (const auto &row : entry.rows())
                           std::for_each(row.begin(), row.end(), check);
                       });
    any |= is_accepted("here: ",
                       [&]
                       {
                         for (const Expression &expression : entry.expressions("xyzt"))
                           check(expression({0.3, -1, 2}, 0.7));
                       });
    return any;
  }

  /// Each row is whole and finite.
  inline bool check_table(const std::string &bytes)
  {
    const auto text = internal::plain_text(bytes);
    return text &&
           is_accepted("file:",
                       [&]
                       {
                         for (const Point<2> &point : internal::parse_outline_table(*text, "file", nanometres()).points)
                           require(std::isfinite(point[0]) && std::isfinite(point[1]), "a row is not two numbers");
                       });
  }

  /// From a page of YAML or from a CSV file, a table gives finite values between its rows.
  template <auto parse>
  bool check_optical_constants(const std::string &bytes)
  {
    const auto text = internal::plain_text(bytes);
    return text && is_accepted("file:",
                               [&]
                               {
                                 const internal::OpticalConstants constants = parse(*text, "file", nanometres());
                                 for (const internal::OpticalCurve &curve : {constants.n, constants.k})
                                   if (curve.at)
                                     require(std::isfinite(curve.at(curve.range[0] / 2 + curve.range[1] / 2)) ||
                                               curve.wavelengths.empty(),
                                             "a table gives no number");
                               });
  }

  /// Even with the checksum left aside, no size in a checkpoint is trusted. `scratch` is a path for a file.
  inline bool check_checkpoint(const std::string &bytes, const std::filesystem::path &scratch)
  {
    std::ofstream(scratch, std::ios::binary) << bytes;
    require(!internal::is_whole_checkpoint(scratch) || bytes.size() >= 32, "a stump counts as whole");
    return is_accepted("",
                       [&]
                       {
                         internal::RecordReader reader(scratch);
                         require(reader.read_text("entries").size() < bytes.size(), "a record is longer than its file");
                         std::array<double, 2> numbers = {};
                         reader.read_numbers("tiles", numbers.data(), numbers.size());
                       });
  }
}
