#include "material/tables/optical_titles.h"

#include <algorithm>

namespace hime::internal
{
  namespace
  {
    using Meaning = OpticalMeaning;

    constexpr const char *real_words = "re real ren reeps", *imaginary_words = "im imag* imn imeps ''";
    constexpr const char *index_words = "n index indice* refr* ri nr ni ne no ren imn nreal nimag brech*";

    bool has_inverse_length(const ColumnTitle &title)
    {
      const std::vector<ColumnUnit> units = title.units();
      return !units.empty() && units[0].kind == ColumnUnit::Kind::wavenumber;
    }

    /// `has(words)` looks at the part of the title that counts.
    template <typename Has>
    Meaning meaning_by_name(const ColumnTitle &title, const Has &has)
    {
      const bool is_imaginary = title.has(imaginary_words), is_real = title.has(real_words);
      const bool is_axis = has(OpticalWords::wavelength) || has(OpticalWords::other_axes);

      const bool is_k = has("k kappa ko ke ik kext ext extinc* extinkt*") ||
                        (has("abs absorp*") && title.has("k kappa") && title.units().empty());
      const bool is_permittivity = has(OpticalWords::permittivity) || has("er ei reeps imeps") ||
                                   (has("e") && (is_real || is_imaginary || title.has_pair("e", "1 2 ' r i")));
      if (is_axis)
        return has("n index") || is_permittivity ? Meaning::unknown : Meaning::axis;
      if (is_real && is_imaginary)
        return Meaning::unknown;
      if (is_permittivity)
        return !is_real && (is_imaginary || title.has("ei epsi epsim* epsiloni") ||
                            title.has_pair("e eps* er r permittivity", "2 i") || title.has("loss"))
                 ? Meaning::eps2
                 : Meaning::eps1;
      if (has("abs absorp* attenuation alpha") && !is_k)
        return has("index") ? Meaning::k
                            : (has("alpha coef*") || has_inverse_length(title) ? Meaning::absorption_coefficient
                                                                               : Meaning::unknown);
      if (is_k)
        return has("n") && !is_imaginary ? Meaning::unknown
                                         : (has_inverse_length(title) ? Meaning::absorption_coefficient : Meaning::k);
      if (!has(index_words))
        return Meaning::unknown;
      return is_imaginary || title.has("ni nimag") || title.has_pair("n", "i") ||
                 (!has("n") && title.has_pair("(", "k kappa"))
               ? Meaning::k
               : Meaning::n;
    }

    Meaning meaning_of(const ColumnTitle &title)
    {
      if (title.has(OpticalWords::uncertainty) || title.has_outside_brackets("group thickness depth tan tangent"))
        return Meaning::unknown;
      Meaning meaning = meaning_by_name(title, [&](const char *words) { return title.has_outside_brackets(words); });
      if (meaning == Meaning::unknown && title.units().empty())
        meaning = meaning_by_name(title, [&](const char *words) { return title.has(words); });
      if (meaning != Meaning::unknown || title.units().empty() || title.has_outside_brackets("n k index eps*"))
        return meaning;

      // A unit is enough, in any language.
      return has_inverse_length(title) && title.has_outside_brackets("a loss") ? Meaning::absorption_coefficient
                                                                               : Meaning::axis;
    }
  }

  std::vector<OpticalMeaning> meanings_of(const std::vector<ColumnTitle> &titles)
  {
    std::vector<Meaning> meanings(titles.size());
    std::transform(titles.begin(), titles.end(), meanings.begin(), meaning_of);

    for (std::size_t i = 0; i < titles.size(); ++i)
    {
      // "index" and "No." are the numbers of the rows if another column is n.
      if (meanings[i] == Meaning::n && titles[i].has_only("index no nr row point") &&
          std::count(meanings.begin(), meanings.end(), Meaning::n) +
              std::count(meanings.begin(), meanings.end(), Meaning::eps1) >
            1 &&
          (i == 0 || titles[i].has("index")))
        meanings[i] = Meaning::unknown;

      // A bare "imaginary part" belongs to the column before it.
      if (i > 0 && titles[i].has(imaginary_words) && titles[i].has_only(std::string(imaginary_words) + " part") &&
          meanings[i] == Meaning::unknown && (meanings[i - 1] == Meaning::n || meanings[i - 1] == Meaning::eps1))
        meanings[i] = meanings[i - 1] == Meaning::n ? Meaning::k : Meaning::eps2;
    }
    return meanings;
  }
}
