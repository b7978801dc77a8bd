#include "input/limits.h"
#include "input/quantities.h"
#include "input/ranges.h"
#include "input/text.h"
#include "simulation/sweep/sweep_plan.h"

#include <set>

namespace hime::internal
{
  namespace
  {
    /// With only such letters as any file system takes.
    std::string as_folder_name(std::string text)
    {
      constexpr std::size_t longest = 40;
      const auto            is_odd  = [](const unsigned char letter)
      { return std::isalnum(letter) == 0 && letter != '.' && letter != '-'; };
      std::replace_if(text.begin(), text.end(), is_odd, '_');
      return text.substr(0, longest);
    }

    /// In "1, 2 mJ/cm^2" the first would count in J/cm², which nobody means.
    void require_like_units(const Entry &whole, const std::vector<Entry> &items)
    {
      const auto is_bare  = [](const Entry &item) { return to_number(item.value).value_or(0) != 0; };
      const auto has_unit = [](const Entry &item)
      {
        for (int quantity = 0; quantity <= static_cast<int>(Units::Quantity::nonlinear_index); ++quantity)
          if (!split_off_unit(item.value, static_cast<Units::Quantity>(quantity)).unit.empty())
            return true;
        return false;
      };
      AssertThrow(std::none_of(items.begin(), items.end(), is_bare) ||
                    std::none_of(items.begin(), items.end(), has_unit),
                  whole.error("only some values have a unit. Give one to each, or to all as in \"{1, 2} nm\"."));
    }
  }

  SweepPlan::SweepPlan(const std::vector<std::string> &lists)
    : cases{{"run", {}, {}}}
  {
    AssertThrow(lists.size() <= 2, Error("--sweep: takes one or two entries, not ", lists.size(), "."));
    for (const std::string &list : lists)
    {
      const std::size_t equals = list.find('=');
      AssertThrow(equals != std::string::npos,
                  Error("--sweep: expected \"Section/Key=1, 2, 3\", not ", shown(list), "."));
      const std::string key = tidy(list.substr(0, equals)), text = unquoted(tidy(list.substr(equals + 1)));
      const Entry       whole = {key, text, "--sweep: " + key};
      AssertThrow(!same_name(key, "Output directory"),
                  whole.error("cannot be swept, since each run has a folder within it."));
      AssertThrow(keys.empty() || !same_name(key, keys[0]), whole.error("comes twice."));
      keys.push_back(key);

      const std::size_t open = text.find('{'), close = text.find('}');
      const bool        has_braces = open != std::string::npos;
      AssertThrow(open == text.rfind('{') && close == text.rfind('}') &&
                    (has_braces ? open < close && close < text.size() : close == open),
                  whole.error("may have one pair of braces, around the list."));
      const Entry              inner = {key, has_braces ? text.substr(open + 1, close - open - 1) : text, whole.origin};
      const std::vector<Entry> items = with_ranges_spelt_out(
        inner.parts(inner.value.find(';') != std::string::npos ? ";" : ","), Limits::runs_of_sweep / cases.size());
      AssertThrow(!items.empty() &&
                    std::none_of(items.begin(), items.end(), [](const Entry &item) { return item.value.empty(); }),
                  whole.error("lacks a value."));
      require_like_units(whole, items);

      std::vector<Case> more;
      for (const Case &known : cases)
        for (const Entry &item : items)
        {
          Case &added = more.emplace_back(known);
          added.name += "_" + as_folder_name(item.value);
          added.values.push_back(item.value);
          added.assignments.push_back(concatenate(key, '=', has_braces ? text.substr(0, open) : "", item.value,
                                                  has_braces ? text.substr(close + 1) : ""));
        }
      cases = std::move(more);
    }

    std::set<std::string> names;
    for (Case &each : cases)
      while (!names.insert(folded(each.name)).second)
        each.name += concatenate('_', names.size());
  }
}
