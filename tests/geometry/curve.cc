#include <hime/geometry/curve.h>

#include "geometry/outline/point_list.h"
#include "input/files.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "support/support.h"

namespace hime::test
{
  namespace
  {
    Point<2> star(const double s)
    {
      return (0.45 + 0.08 * std::cos(3 * s - 1)) * Point<2>(std::cos(s), std::sin(s));
    }

    /// At uneven steps, and rounded to a unit.
    std::vector<Point<2>> points_of_star(const int count, const double unit = 0)
    {
      std::vector<Point<2>> points;
      for (int i = 0; i < count; ++i)
      {
        Point<2> &point = points.emplace_back(star(2 * pi * (i + (i % 3 == 0 ? 0.3 : 0)) / count));
        for (unsigned int d = 0; d < 2 && unit > 0; ++d)
          point[d] = unit * std::round(point[d] / unit);
      }
      return points;
    }

    double distance_from_star(const Curve &curve)
    {
      double largest = 0;
      for (int i = 0; i < 700; ++i)
        largest = std::max(largest, std::abs(curve.distance(star(2 * pi * i / 700))));
      return largest;
    }

    const std::vector<Point<2>> letter_l = {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}};
  }

  TEST(Curve, AnEllipseHasItsDistancesAndRadii)
  {
    const Ellipse ellipse({1, 2}, {0.5, 0.2}, 90);
    EXPECT_NEAR(ellipse.distance({1, 2.7}), 0.2, 1e-11);
    EXPECT_NEAR(ellipse.distance({0.9, 2}), -0.1, 1e-11);
    EXPECT_NEAR(ellipse.distance({1, 2}), -0.2, 1e-11);
    EXPECT_NEAR(ellipse.smallest_radius(), 0.2 * 0.2 / 0.5, 1e-4);
    EXPECT_TRUE(std::isinf(ellipse.smallest_outer_radius()));
  }

  TEST(Curve, ProjectsBackWhicheverWayItRuns)
  {
    for (const double sense : {1., -1.})
    {
      const Curve curve([&](const double s) { return star(sense * s); });
      EXPECT_LT(distance_from_star(curve), 1e-11);
      EXPECT_NEAR(curve.smallest_radius(), std::pow(0.53, 2) / (0.53 + 0.72), 1e-4);
      EXPECT_NEAR(curve.smallest_outer_radius(), std::pow(0.37, 2) / (0.72 - 0.37), 1e-4);

      const auto patch = curve.patches().at(0);
      for (int i = 0; i < 50; ++i)
        for (const double offset : {-0.2, 0., 0.35})
        {
          const auto [parameter, found] = patch->project(patch->position(Point<1>(i / 50.), offset));
          EXPECT_NEAR(std::remainder(parameter[0] - i / 50., 1), 0, 1e-9);
          EXPECT_NEAR(found, offset, 1e-11);
        }
    }
  }

  TEST(Curve, NeedsNoSmoothParameter)
  {
    const auto  root = [](const double x) { return std::copysign(std::sqrt(std::abs(x)), x); };
    const Curve squircle([&](const double s) { return Point<2>(root(std::cos(s)), root(std::sin(s))); });

    // The formula itself is only this good: it takes the root of the round-off in sin(2π).
    EXPECT_NEAR(squircle.distance({0.3, std::pow(1 - std::pow(0.3, 4), 0.25)}), 0, std::abs(root(std::sin(2 * pi))));
    EXPECT_NEAR(squircle.smallest_radius(), std::pow(2, 0.25) / 3, 1e-3);
  }

  TEST(Curve, ANarrowWaistLimitsTheRadius)
  {
    const Curve peanut([](const double s)
                       { return Point<2>(std::cos(s), std::sin(s) * (0.03 + std::pow(std::cos(s), 2))); });
    EXPECT_NEAR(peanut.smallest_radius(), 0.03, 1e-4);
  }

  TEST(Curve, ASplineConvergesAtSixthOrder)
  {
    const double fine = distance_from_star(Curve(points_of_star(120)));
    EXPECT_LT(fine, 2e-7);
    EXPECT_GT(rate(distance_from_star(Curve(points_of_star(60))), fine), 5.5);
  }

  TEST(Curve, TheRoundingOfManyPointsMakesNoTightBends)
  {
    for (const double unit : {1e-3, 1e-4, 1e-6})
    {
      const Curve curve(points_of_star(600, unit));
      EXPECT_LT(distance_from_star(curve), unit) << unit;
      EXPECT_NEAR(curve.smallest_radius(), 0.225, 0.03) << unit;
    }
  }

  TEST(Curve, APolygonKeepsItsSidesAndArcs)
  {
    const double  radius = 0.2, diagonal = (std::sqrt(2.) - 1) * radius;
    const Polygon polygon(letter_l, {radius});
    EXPECT_NEAR(polygon.distance({1, 0.1}), -0.1, 1e-9);
    EXPECT_NEAR(polygon.distance({0, 0}), diagonal, 1e-3 * radius);
    EXPECT_NEAR(polygon.distance({1, 1}), -diagonal, 1e-3 * radius);
    EXPECT_NEAR(polygon.distance({radius, 0}), 0, 1e-2 * radius);
    EXPECT_NEAR(polygon.smallest_radius(), radius, 0.05 * radius);
    EXPECT_NEAR(polygon.smallest_outer_radius(), radius, 0.05 * radius);
  }

  TEST(Curve, SaysWhereItCannotBeGridded)
  {
    const auto formula = [](const auto &x, const auto &y)
    { return error_of([&] { Curve([&](const double s) { return Point<2>(x(s), y(s)); }); }); };
    const auto cosine = [](const double s) { return std::cos(s); };
    EXPECT_CONTAINS(formula(cosine, [](const double s) { return std::sin(2 * s); }), "crosses itself near (0, 0)");
    EXPECT_CONTAINS(formula(cosine, [](const double s) { return std::sin(s) * std::sin(s / 2); }),
                    "sharp corner, or a jump in curvature, near (1, 0)");
    EXPECT_CONTAINS(formula(cosine, [](const double s) { return std::sin(0.9 * s); }), "does not close");
    EXPECT_CONTAINS(
      formula([](const double s) { return std::cos(2 * s); }, [](const double s) { return std::sin(2 * s); }),
      " itself");
    EXPECT_CONTAINS(error_of([] { Curve(std::vector<Point<2>>{{0, 0}, {1, 0}, {0, 0}}); }), "at least 3 points");

    EXPECT_CONTAINS(error_of([] { Polygon({{0, 0}, {2, 2}, {2, 0}, {0, 2}}, {}); }), "crosses itself near (1, 1)");
    EXPECT_CONTAINS(error_of([] { Polygon(letter_l, {0.6}); }), "arcs at (2, 0) and (2, 1) do not fit");
    EXPECT_CONTAINS(error_of([] { Polygon({{0, 0}, {2, 2}, {2, 0}, {0, 2}}, {0.1}); }), "crosses itself near (1, 1)");
  }

  TEST(Curve, ReadsPointsAsSpreadsheetsSaveThem)
  {
    const Folder folder;
    const auto   read = [&](const std::string &text)
    {
      internal::write_text_file(folder.path / "my points.csv", text);
      Section section = internal::ParameterFile::parse("set File = my points.csv", folder.path / "scene.prm");
      internal::declare_point_list(section, "");
      return internal::read_point_list(section);
    };

    const std::vector<Point<2>> expected = {{0.5, -1}, {2, 0.025}};
    for (const char *text :
         {"0.5,-1\n2,0.025", "x,y\n[um],[um]\n0.5,-1\n2,0.025",
          "\xEF\xBB\xBFMy outline\r\nx;y\r\n0,5;-1\r\n;\r\n2;2,5e-2\r\n", "x\ty\n0.5\t\u22121\t\n\n+2\t2.5d-2\n",
          "# x y\n 0.5  -1\n2 .025 # last\n", "\"x\",\"y\"\n\"0,5\",\"-1\"\n2, 0.025,\n",
          ",Y (um),note,X (um)\n0,-1,,0.5\n1,0.025,tip,2"})
      EXPECT_EQ(read(text), expected) << text;

    EXPECT_CONTAINS(error_of([&] { read("x,y\n0,5,1,5"); }), "my points.csv:2: expected numbers for x and y");
    EXPECT_CONTAINS(error_of([&] { read("x,y\n#REF!,#REF!"); }), "my points.csv:2: expected numbers for x and y");
    EXPECT_CONTAINS(error_of([&] { read("0,1\nnan,2"); }), "my points.csv:2: expected numbers for x and y");
  }
}
