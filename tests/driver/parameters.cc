#include <hime/material/multilevel.h>

#include "driver/scratch.h"
#include "input/parameters/parameter_file.h"
#include "input/text.h"

#include <deal.II/base/parameter_handler.h>

#include <regex>

namespace hime::test
{
  namespace
  {
    using dealii::ParameterHandler;

    const std::string measured_materials = R"(
      subsection Units
        set Length = nm
        set Time = fs
      end
      subsection Materials
        subsection z_20 é
          set Optical constants = film.csv
          set Wavelength range = 500, 700
        end
        subsection value
          set Refractive index = 1.5
        end
      end
      )";

    /// Its names are not in the order of the alphabet, and some are special to a handler.
    const std::string two_films = measured_materials + R"(
      set End time = 12
      subsection Domain
        set Lower corner = -200, -20
        set Upper corner = 200, 20
      end
      subsection Bodies
        subsection upper
          set Shape = slab
          set From = 0
          set To = 0.06 um
          set Material = z_20 é
        end
        subsection lower
          set Shape = slab
          set From = -80
          set To = 0
          set Material = value
        end
      end
      subsection Sources
        subsection pulse
          set Type = plane wave
          set Polarization = 0, 1, 0
          set Waveform = exp(-(t-4)^2) * sin(3*t)
        end
      end
      subsection Monitors
        subsection result
          set Type = points
          set Points = -150, 0; 150, 0
          set Interval = 0.5
        end
      end
      subsection Discretization
        set Grid spacing = 10
      end
      )";

    const std::string of_driver = "set Tolerance = 3\nsubsection Heat\nset Steps = 7\nend\n";

    /// A Drude metal.
    void write_film(const Scratch &scratch)
    {
      std::string text = "nm, n, k\n";
      for (int nm = 450; nm <= 750; nm += 25)
      {
        const double omega = 2 * pi * 299.792458 / nm;
        const auto   index = std::sqrt(4. - 100. / std::complex<double>(omega * omega, 0.3 * omega));
        text += internal::concatenate(nm, ", ", index.real(), ", ", index.imag(), "\n");
      }
      scratch.write("film.csv", text);
    }

    void declare_own(ParameterHandler &handler)
    {
      handler.declare_entry("Tolerance", "1");
      handler.enter_subsection("Heat");
      handler.declare_entry("Steps", "1");
      handler.leave_subsection();
    }

    Table run_in_program(Scratch &scratch, const std::filesystem::path &file, const std::string &output)
    {
      run(file, {"Output directory=" + (scratch.path / output).string()}, scratch.progress, scratch.warnings);
      return scratch.table(output);
    }
  }

  TEST(ParameterHandler, SharesAFileWithTheDriver)
  {
    Scratch scratch;
    write_film(scratch);
    const Table expected = run_in_program(scratch, scratch.write("plain.prm", two_films), "program");

    for (const bool is_nested : {false, true})
    {
      const auto file =
        scratch.write("both.prm", internal::concatenate(of_driver, is_nested ? "subsection Light\n" : "", two_films,
                                                        is_nested ? "end\n" : ""));
      const std::string output = is_nested ? "nested" : "flat";

      ParameterHandler handler;
      declare_own(handler);
      if (is_nested)
        handler.enter_subsection("Light");
      declare_parameters(handler, file, is_nested ? "Light" : "");
      handler.set("Output directory", (scratch.path / output).string());
      if (is_nested)
        handler.leave_subsection();
      handler.parse_input(file);

      EXPECT_EQ(handler.get_integer({"Heat"}, "Steps"), 7);
      complete(Simulation<2>(Parameters(handler, scratch.progress, scratch.warnings), MPI_COMM_WORLD));
      EXPECT_EQ(scratch.table(output), expected);
      EXPECT_EQ(scratch.warnings.str(), "");
    }
  }

  TEST(ParameterHandler, PrintsWhatTheProgramRuns)
  {
    Scratch scratch;
    write_film(scratch);
    const Table expected = run_in_program(scratch, scratch.write("plain.prm", two_films), "program");

    ParameterHandler handler;
    const auto       file = scratch.write("both.prm", of_driver + two_films);
    declare_own(handler);
    declare_parameters(handler, file);
    handler.parse_input(file);

    // The printed files lie in another folder than the table.
    std::filesystem::create_directory(scratch.path / "printed");
    for (const auto &[name, style] : {std::pair("long.prm", ParameterHandler::PRM),
                                      {"short.prm", ParameterHandler::ShortPRM},
                                      {"long.json", ParameterHandler::JSON},
                                      {"short.json", ParameterHandler::ShortJSON},
                                      {"long.xml", ParameterHandler::XML},
                                      {"short.xml", ParameterHandler::ShortXML}})
    {
      std::ostringstream text;
      handler.print_parameters(text, style);
      const auto printed = scratch.write(std::string("printed/") + name, text.str());
      scratch.warnings.str("");
      EXPECT_EQ(run_in_program(scratch, printed, name), expected) << name;
      EXPECT_CONTAINS(scratch.warnings.str(), "Heat: is left out");
      EXPECT_EQ(Parameters(printed).material_id("value"), 2) << name;

      for (const auto &[right, wrong] : {std::pair("Bodies", "Bodys"), {"Units", "Unit"}, {"Dimension", "Dimensions"}})
      {
        const std::regex name_in_file(internal::concatenate("(subsection |set |</?| \")", right, "\\b"));
        const auto       misspelt = scratch.write(std::string("misspelt-") + name,
                                                  std::regex_replace(text.str(), name_in_file, std::string("$1") + wrong));
        EXPECT_CONTAINS(error_of([&] { Parameters(misspelt).dimension(); }),
                        internal::concatenate('"', right, "\" is missing"))
          << name;
      }

      // The record of that run is a plain file again.
      EXPECT_EQ(run_in_program(scratch, scratch.path / name / "parameters.prm", "again"), expected) << name;
    }
  }

  TEST(ParameterHandler, NamesMistakes)
  {
    Scratch    scratch;
    const auto declare = [&](const std::string &text)
    {
      ParameterHandler handler;
      return error_of([&] { declare_parameters(handler, scratch.write("scene.prm", text)); });
    };
    EXPECT_CONTAINS(declare("subsection Domain\nset Lower coner = 1\nend"),
                    "scene.prm:2: Domain/Lower coner: unknown entry");
    EXPECT_CONTAINS(declare("subsection Materials\nsubsection alias\nend\nend"), "rename it");
    EXPECT_CONTAINS(error_of([] { Parameters(ParameterHandler()).dimension(); }), "declare_parameters()");

    ParameterHandler handler;
    declare_parameters(handler, scratch.write("scene.prm", warm_disk));
    handler.parse_input(scratch.path / "scene.prm");
    EXPECT_CONTAINS(error_of([&] { Simulation<3>(handler, MPI_COMM_WORLD); }),
                    "Dimension: is 2, but the driver is written for 3");
    handler.set("End time", "");
    EXPECT_CONTAINS(error_of([&] { Simulation<2>(handler, MPI_COMM_WORLD); }), "End time: is missing");
  }

  TEST(Parameters, BuildOneMaterialFromAFileWithoutAScene)
  {
    Scratch scratch;
    write_film(scratch);
    const Parameters parameters = scratch.parameters(measured_materials);

    const auto metal = std::dynamic_pointer_cast<const MultilevelMaterial>(parameters.material("z_20 é"));
    ASSERT_EQ(metal->poles.size(), 1);
    EXPECT_NEAR(metal->poles[0].a0, 100, 1);
    EXPECT_NEAR(metal->permittivity, 4, 0.1);
    EXPECT_CONTAINS(scratch.progress.str(), "n from column 2");
    EXPECT_EQ(parameters.materials().at(parameters.material_id("value"))->permittivity, 2.25);
    EXPECT_CONTAINS(error_of([&] { parameters.material("vacum"); }), "Did you mean");
  }

  TEST(Parameters, BuildTheComponentsOfARunByHand)
  {
    Scratch scratch;
    write_film(scratch);
    const Table      expected   = run_in_program(scratch, scratch.write("plain.prm", two_films), "program");
    const Parameters parameters = scratch.parameters(two_films);

    const Materials     materials  = parameters.materials();
    const Excitation<2> excitation = {{parameters.source("pulse")}};
    Integrator<2> integrator(parameters.scene<2>(), materials, excitation, parameters.discretization(), MPI_COMM_WORLD);
    const auto    monitor = parameters.monitor<2>(
      "result", {integrator.coupling(), parameters.end_time(), materials, excitation, integrator.fields().time_step});

    monitor->open(scratch.path / "result", integrator.fields());
    for (monitor->observe(integrator.fields()); integrator.time() < parameters.end_time();
         monitor->observe(integrator.fields()))
      integrator.advance();
    monitor->finish(integrator.fields());
    EXPECT_EQ(scratch.table("."), expected);
    EXPECT_CONTAINS(error_of([&] { parameters.source("puls"); }), "Did you mean");
  }

  TEST(TreeFiles, TakeNumbersAndListsAndNameMistakes)
  {
    using internal::ParameterFile;
    Section root = ParameterFile::parse_json(R"({"End time": 2.5, "Domain": {"Points": [[1, 2], [3, "4 nm"]]}})", "f");
    root.declare("End time", "");
    root.declare_subsection("Domain").declare("Points", "");
    EXPECT_EQ(root["End time"].number(), 2.5);
    EXPECT_EQ(root.subsection("Domain")["Points"].value, "1, 2; 3, 4 nm");

    std::string deep_json, deep_xml = "<ParameterHandler>";
    for (int depth = 0; depth < 100000; ++depth)
    {
      deep_json += "{\"a\": ";
      deep_xml += "<a>";
    }
    for (const auto &[text, message] : {std::pair<std::string, const char *>("{\"a\": 1,}", "f: is not JSON"),
                                        {"[1]", "one JSON object"},
                                        {R"({"a": 1, "a": 2})", "set twice"},
                                        {R"({"a": 1, "A": 2})", "set twice"},
                                        {deep_json, "nest more than"}})
      EXPECT_CONTAINS(error_of([&text = text] { ParameterFile::parse_json(text, "f"); }), message);
    for (const auto &[text, message] : {std::pair<std::string, const char *>("<ParameterHandler><a>", "is not XML"),
                                        {"<a/>", "<ParameterHandler>"},
                                        {"<ParameterHandler><a b='1'/></ParameterHandler>", "attribute"},
                                        {deep_xml, "nest more than"}})
      EXPECT_CONTAINS(error_of([&text = text] { ParameterFile::parse_xml(text, "f"); }), message);
  }
}
