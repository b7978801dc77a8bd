#include "simulation/reference.h"

namespace hime::internal
{
  std::string parameter_template()
  {
    return R"prm(# The spectrum of a metal wire in water. Save this file as wire.prm, and type
#
#   hime wire.prm
#   hime-plot output
#
# The second command draws output/spectrum.png. In a checkout the two are build/hime and contrib/plot.py.
# "hime --reference" lists all the entries that a file can have.

set Dimension        = 2              # The wire runs along z without end.
set End time         = until decayed
set Output directory = output

subsection Units
  set Length = nm
  set Time   = fs
end

subsection Domain
  set Lower corner = -100, -100
  set Upper corner = 100, 100
  set Material     = water
  set Boundary x   = open
  set Boundary y   = open
end

subsection Materials
  subsection water
    set Refractive index = 1.33
  end
  subsection metal                    # A Drude metal: eps = 5 - a0 / (omega^2 + i b1 omega).
    set Permittivity = 5
    subsection Poles
      set a0 = 14^2                   # The square of the plasma frequency, which is 14 rad/fs.
      set b1 = 0.3                    # The damping, in 1/fs.
    end
  end
end

subsection Bodies
  subsection wire
    set Shape    = disk
    set Center   = 0, 0
    set Radius   = 30
    set Material = metal
  end
end

subsection Sources
  subsection pulse                    # It travels along x, and holds all wavelengths of its range.
    set Type             = plane wave
    set Polarization     = 0, 1, 0
    set Wavelength range = 300, 600
  end
end

subsection Monitors
  subsection spectrum                 # It writes output/spectrum.csv.
    set Type        = cross sections
    set Wavelengths = 300 to 600 by 2
  end
end

subsection Discretization
  set Grid spacing = 4
end
)prm";
  }
}
