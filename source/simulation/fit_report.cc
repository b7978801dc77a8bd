#include "input/files.h"
#include "input/text.h"
#include "material/fit/optical_fit.h"
#include "simulation/fit_report.h"

#include <boost/algorithm/string/replace.hpp>

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    /// The name of a material may hold anything, so these are spelt as in a URL.
    std::string as_file_name(std::string name)
    {
      for (const auto &[character, code] : {std::pair("%", "%25"), {"/", "%2F"}, {"\\", "%5C"}})
        boost::replace_all(name, character, code);
      return name.substr(0, 240);
    }

    std::string table_of(const OpticalFit &fit)
    {
      std::string text = "wavelength,n,k,n_fit,k_fit\n";
      for (const double wavelength : fit.wavelengths)
      {
        text += concatenate(RoundedTime{wavelength});
        for (const std::complex<double> index : {fit.data.index(wavelength), fit.index(wavelength)})
          text += concatenate(',', all_digits(index.real()), ',', all_digits(index.imag()));
        text += '\n';
      }
      return text;
    }

    std::string entries_of(const OpticalFit &fit)
    {
      std::string text =
        concatenate("# In place of the Optical constants, for wavelengths from ", fit.range[0], " to ", fit.range[1],
                    " and the same Units.\nset Permittivity = ", all_digits(fit.medium.permittivity), '\n');
      if (fit.medium.poles.empty())
        return text;
      text += "subsection Poles\n";
      for (const auto &[key, member] :
           {std::pair("a0", &Pole::a0), {"a1", &Pole::a1}, {"b0", &Pole::b0}, {"b1", &Pole::b1}})
      {
        text += concatenate("  set ", key, " =");
        for (const Pole &pole : fit.medium.poles)
          text += concatenate(' ', all_digits(pole.*member), &pole == &fit.medium.poles.back() ? '\n' : ',');
      }
      return text + "end\n";
    }
  }

  FitReport::FitReport(const std::vector<std::string> &names, const Materials &materials)
  {
    for (std::size_t m = 0; m < materials.size(); ++m)
      if (const OpticalFit *fit = fit_of(*materials[m]))
        fits.emplace_back(names[m], std::shared_ptr<const OpticalFit>(materials[m], fit));
  }

  void FitReport::print(std::ostream &progress, std::ostream &warnings) const
  {
    for (const auto &[name, fit] : fits)
    {
      progress << "Materials/" << name << "/Optical constants: " << fit->data.reading << std::endl;
      for (const std::string &warning : fit->data.warnings)
        warnings << "Warning: " << warning << '\n';

      const std::size_t count = fit->medium.poles.size();
      progress << concatenate("Materials/", name, ": ", count, count == 1 ? " pole fits" : " poles fit", " n + ik to ",
                              std::setprecision(2), 100 * fit->errors.rms, " % rms; n is off by at most ",
                              fit->errors.n, ", k by ", fit->errors.k, ", and the loss by ", std::fixed,
                              std::setprecision(fit->errors.loss < 0.1 ? 1 : 0), 100 * fit->errors.loss, " %")
               << std::endl;
      if (!fit->reaches_tolerance)
        warnings << concatenate("Warning: Materials/", name,
                                ": no passive fit reaches the tolerance; the best is off by ", std::setprecision(2),
                                100 * fit->errors.rms, " % rms. A narrower Wavelength range may do better.\n");
    }
  }

  void FitReport::write(const std::filesystem::path &output_directory) const
  {
    const std::filesystem::path folder = output_directory / "materials";
    for (const auto &[name, fit] : fits)
    {
      std::error_code fault;
      std::filesystem::create_directories(folder, fault);
      for (const auto &[ending, text] : {std::pair("-fit.csv", table_of(*fit)), {"-fit.prm", entries_of(*fit)}})
        write_text_file(folder / (as_file_name(name) + ending), text);
    }
  }
}
