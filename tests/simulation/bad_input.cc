#include <hime/geometry/ellipsoid.h>
#include <hime/geometry/slab.h>

#include "input/text.h"
#include "support/support.h"

#include <regex>

namespace hime::test
{
  TEST(BadInput, IsNamedBeforeAnyFileIsTouched)
  {
    const std::string body = "Bodies/particle/", other = "Bodies/other/", atoms = "Materials/four level/Atoms/";

    const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{body + "Material=glas"}, "particle/Material: \"glas\" is unknown. Did you mean \"glass\"?"},
      {{body + "Coatings=0.1: gold"}, "particle/Coatings: \"gold\" is unknown"},
      {{body + "Coatings=0.1 glass"}, "particle/Coatings: expected \"thickness: material\""},
      {{body + "Radius=-1"}, "particle/Radius: must be positive"},
      {{body + "Raduis=1"}, "Did you mean \"Radius\"?"},
      {{body + "Center=0.8, 0"}, "particle: leaves the domain"},
      {{body + "Shape=cube"}, "particle/Shape: \"cube\" is unknown"},
      {{other + "Shape=disk", other + "Radius=0.45", other + "Material=glass"}, "make it a coating too"},
      {{other + "Shape=disk", other + "Radius=0.1", other + "Center=0, 3", other + "Material=glass"},
       "other: lies outside the domain"},
      {{other + "Shape=curve", other + "Outline=cos(s); sin(2*s)", other + "Material=glass"},
       "Bodies/other/Outline: the outline crosses itself near (0, 0)"},
      {{other + "Shape=curve", other + "File=missing.csv", other + "Material=glass"}, "other/File: Cannot read"},
      {{other + "Shape=curve", other + "Material=glass"}, "needs one of Outline, Points and File"},
      {{other + "Shape=polygon", other + "Points=0, 1; 1, 1; 0, 2; 1, 2", other + "Material=glass"},
       "other/Points: the outline crosses itself near (0.5, 1.5)"},
      {{other + "Shape=rectangle", other + "Size=0.1, -1", other + "Material=glass"}, "other/Size: must be positive"},
      {{other + "Shape=rectangle", other + "Size=0.1, 1", other + "Corner radius=-0.01", other + "Material=glass"},
       "other/Corner radius: must not be negative"},
      {{other + "Shape=rectangle", other + "Size=0.1, 1e-7", other + "Material=glass"},
       "other: a width of 1e-07 is too small for any mesh"},
      {{body + "Coatings=1e-8: glass"}, "particle/Coatings: a thickness of 1e-08 is too small for any mesh"},
      {{body + "Holes/a/Shape=disk", body + "Holes/a/Radius=0.3", body + "Holes/a/Center=0, 1.5"},
       "particle (hole 1): must lie within its body"},
      {{"Domain/Boundary y=conductor"}, "Boundary y: must be periodic or open while an end in x is open"},
      {{"Monitors/e/Type=energy", "Monitors/e/Interval=1", "Initial values/E rate=0; 0; sin(x)"},
       "the energy needs Initial values/H"},
      {{"Discretization/Refinement=0.5"}, "Refinement: must be at least 1"},
      {{other + "Shape=slab", other + "From=2", other + "To=3", other + "Material=lorentz"}, "lies outside the domain"},
      {{atoms + "beta=1, 0; 0, 1"}, "Atoms/beta: needs 4 rows"},
      {{atoms + "b0=1"}, "Atoms/b0: needs 2 values"},
      {{atoms + "Initial populations=1, 0"}, "Initial populations: needs 4 values"},
      {{atoms + "Initial populations=sqrt(x), 0, 0, 0"}, "\"sqrt(x)\" is not finite"},
      {{"Materials/lorentz/Poles/b1=1, 2"}, "Poles/b1: needs one value for each pole"},
      {{"Materials/glass/Permittivity=-5"}, "glass/Permittivity: must be positive, but is -5. A metal needs a pole"},
      {{"Monitors/result/Points=0, 0; 3, 0"}, "result/Points: the point (3, 0) lies outside the domain"},
      {{"Monitors/result/Interval=0"}, "result/Interval: must be positive"},
      {{"Monitors/..x/Type=statistics", "Monitors/..x/Interval=1"}, "becomes a file name"},
      {{"Monitors/frames/Type=fields"}, "frames: needs either Interval or Times"},
      {{"Monitors/frames/Type=fields", "Monitors/frames/Times=1", "Monitors/frames/Planes=x = 0"},
       "frames/Planes: cutting planes need Dimension = 3"},
      {{"Monitors/frames/Type=fields", "Monitors/frames/Times=1", "Monitors/frames/Stride=1.5"},
       "frames/Stride: must be a whole number"},
      {{"Sources/pulse/Polarization=1, 0, 0"}, "pulse/Polarization: the wave travels along x"},
      {{"Sources/pulse/Waveform=exp(-(t"}, "pulse/Waveform: \"exp(-(t\" is not a formula"},
      {{"Initial values/E=1; 2"}, "Initial values/E: needs 3 expressions"},
      {{"Domain/Boundary x=periodic", "Bodies/s/Shape=slab", "Bodies/s/From=0.8", "Bodies/s/To=9",
        "Bodies/s/Material=vacuum"},
       "Bodies/s: leaves the domain"},
      {{"Domain/Boundary x=open, periodic"}, "Boundary x: both ends"},
      {{"Discretization/Order=3"}, "Discretization/Order"},
      {{"Discretization/Grid spacing=1e-6"}, "Grid spacing: the run would need about"},
      {{"Discretization/Time step factor=2"}, "Time step factor: must lie in"},
      {{"End time=1e300"}, "would "}};

    for (auto [settings, message] : cases)
    {
      const Folder       folder;
      std::ostringstream log;
      settings.push_back("Output directory=" + (folder.path / "output").string());
      const std::string error =
        error_of([&, &settings = settings] { run(case_file("active-disk.prm"), settings, log, log); });
      EXPECT_CONTAINS(error, message);
      EXPECT_LT(error.size(), 400) << error;
      EXPECT_TRUE(std::filesystem::is_empty(folder.path)) << error;
    }
  }

  TEST(BadInput, BodiesMayNotMeetIn3D)
  {
    const auto error = [](const Body<3> &other, const Boundary in_x = Boundary::periodic)
    {
      const Scene<3> scene = {box<3>({1, 1, 1}, in_x),
                              {{"ball", std::make_shared<Sphere>(Point<3>(0.6, 0, 0), 0.4), 0}, other}};
      return error_of([&] { couple(scene, 0.1); });
    };
    const auto ball = [](const double x)
    { return Body<3>("other", std::make_shared<Sphere>(Point<3>(x, 0, 0), 0.2), 0); };
    EXPECT_CONTAINS(error(ball(0.1)), "overlaps Bodies/other near");
    EXPECT_CONTAINS(error(ball(-0.5), Boundary::conductor), "ball: touches a conducting side");
    EXPECT_CONTAINS(error({"other", std::make_shared<Slab<3>>(0, 0.3), 0}), "overlaps or touches Bodies/other");
  }

  TEST(BadInput, ABlowUpSaysWhereAndWhenAndKeepsTheRows)
  {
    const Folder       folder;
    std::ostringstream log;
    const std::string  error = error_of(
      [&]
      {
        run(case_file("metal-disk.prm"),
             {"Materials/metal/Poles/b1=-20", "End time=100", "Output directory=" + folder.path.string()}, log, log);
      });
    ASSERT_TRUE(std::regex_match(error, std::regex("The field blew up at t = [0-9.]+: E is .* at \\(-?0\\..*")))
      << error;

    const double time = std::stod(error.substr(error.find('=') + 1));
    const Table  rows = read_table(folder.path / "result.csv");
    EXPECT_LT(time, 10);
    EXPECT_NEAR(rows.back().at("t"), time, 0.1);
    EXPECT_TRUE(std::isfinite(rows.back().at("Ey")));
    EXPECT_CONTAINS(internal::read_text_file(folder.path / "summary.json"), "\"finished\": false");
  }

  TEST(BadInput, AWaveThatStartsInsideABodyGetsAWarning)
  {
    EXPECT_CONTAINS(CaseRun("dielectric-disk", {"End time=0.1", "Sources/pulse/Waveform=exp(-12*t^2)"}).warnings,
                    "already reach a body");
  }

  TEST(BadInput, AFieldAlongAConductorGetsAWarning)
  {
    for (const char *setting : {"Domain/Boundary x=open, conductor", "Bodies/body 1/Material=conductor"})
      EXPECT_CONTAINS(CaseRun("dielectric-disk", {"End time=0.1", "Initial values/E=0; 0; 1", setting}).warnings,
                      "on a conductor");
  }

  TEST(BadInput, ASourceThatCannotEnterGetsAWarning)
  {
    EXPECT_CONTAINS(CaseRun("dielectric-disk", {"End time=0.1", "Domain/Boundary x=periodic"}).warnings,
                    "no wave enters");
  }
}
