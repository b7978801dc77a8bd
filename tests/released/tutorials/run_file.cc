// Runs a parameter file from a driver, and hands it settings.
//
// The question is one of design: how thick must a coating of glass be, for a slab to reflect nothing at normal
// incidence? The driver sweeps the thickness, and reads what a monitor saw in front of the slab. Theory says a
// quarter of the wavelength in the coating, if its index is the square root of the slab's.

#include <hime/simulation/simulation.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <fstream>
#include <iostream>
#include <sstream>

namespace
{
  /// The indices that coated-slab.prm has, and its frequency.
  constexpr double coating_index = 1.5, slab_index = 2.25, angular_frequency = 2 * M_PI;

  /// The reflected amplitude of a thin film, from Airy's sum.
  double theory(const double thickness)
  {
    const double front                    = (1 - coating_index) / (1 + coating_index),
                 back                     = (coating_index - slab_index) / (coating_index + slab_index);
    const std::complex<double> round_trip = std::polar(1., 2 * angular_frequency * coating_index * thickness);
    return std::abs((front + back * round_trip) / (1. + front * back * round_trip));
  }

  /// The amplitude of what the monitor saw besides the incident wave, over the last two periods.
  double reflected_amplitude(const std::filesystem::path &table)
  {
    std::ifstream file(table);
    std::string   line;
    std::getline(file, line);

    // Rows are "t,point,Ex,Ey,Ez", 20 to a period, and the point lies a whole number of wavelengths from x = 0.
    std::complex<double> sum;
    while (std::getline(file, line))
    {
      std::replace(line.begin(), line.end(), ',', ' ');
      double time = 0, point = 0, E_x = 0, E_y = 0;
      std::istringstream(line) >> time >> point >> E_x >> E_y;
      if (time > 10.01)
        sum += (E_y - std::sin(angular_frequency * time)) * std::polar(1., angular_frequency * time);
    }
    return std::abs(sum) / 20;
  }
}

int main(int argc, char **argv)
try
{
  const std::filesystem::path file = argc > 1 ? argv[1] : "coated-slab.prm";

  double worst = 0;
  std::cout << "thickness\treflected\ttheory\n";
  for (const double thickness : {0.1, 1. / 6, 0.25, 1. / 3})
  {
    // The settings are those of --set. The first run starts MPI, since this driver has not.
    std::ostringstream progress;
    hime::run(file, {"Bodies/coating/From=" + std::to_string(-thickness)}, progress);

    const double found = reflected_amplitude("output/coated-slab/front.csv");
    std::cout << thickness << '\t' << found << '\t' << theory(thickness) << '\n';
    worst = std::max(worst, std::abs(found - theory(thickness)));
  }
  return worst < 1e-4 ? 0 : 1;
}
// A mistake in the file is an exception, whose message names the line.
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
