// A shape, a source and a monitor as a user would write them, with the public headers alone.

#include <hime/excitation/source.h>
#include <hime/geometry/curve.h>
#include <hime/monitor/monitor.h>
#include <hime/monitor/point_values.h>

#include <fstream>
#include <iomanip>

namespace
{
  using namespace hime;

  class Flower : public Curve
  {
  public:
    static void declare_parameters(Section &section) { section.declare("Depth", "Of the three petals."); }

    explicit Flower(const Section &section)
      : Curve([depth = section["Depth"].number()](const double s)
              { return (0.5 + depth * std::cos(3 * s)) * Point<2>(std::cos(s), std::sin(s)); })
    {
    }
  };

  class Bump : public Source
  {
  public:
    static void declare_parameters(Section &section) { section.declare("Delay", "3", "The time of the peak."); }

    explicit Bump(const Section &section)
      : delay(section["Delay"].number())
    {
    }

    Vector3 incident_field(const double time) const override
    {
      return Vector3({0, 0, std::exp(-12 * std::pow(time - delay, 2))});
    }

    bool excites(const unsigned int component) const override { return component == 2; }

  private:
    double delay;
  };

  /// The largest |E| at a point so far.
  template <int dim>
  class Peak : public Monitor<dim>
  {
  public:
    static void declare_parameters(Section &section) { section.declare("Point", "Where it looks."); }

    Peak(const Section &section, const MonitorContext<dim> &context)
      : values(context.coupling, {section["Point"].point<dim>()})
    {
      MPI_Comm_rank(context.coupling.grid().communicator(), &rank);
    }

    void open(const std::filesystem::path &stem, const Fields & /*fields*/) override { file = stem.string() + ".txt"; }

    void observe(const Fields &fields) override
    {
      peak = std::max(peak, values.electric_field(fields)[0].norm());
      if (rank == 0)
        std::ofstream(file) << std::setprecision(17) << peak;
    }

    void serialize(Archive &archive) override { archive.number("peak", peak); }

  private:
    PointValues<dim> values;
    std::string      file;
    double           peak = 0;
    int              rank = 0;
  };

  HIME_REGISTER(Flower, "flower");
  HIME_REGISTER(Bump, "bump");
  HIME_REGISTER_TEMPLATE(Peak, "peak");

  /// A plugin may be older than hime's own monitor of its name.
  template <int dim>
  using Older = Peak<dim>;
  HIME_REGISTER_TEMPLATE(Older, "far field");

  /// Takes a name that the library has.
  using Twin = Flower;
  HIME_REGISTER(Twin, "Ellipse");
}
