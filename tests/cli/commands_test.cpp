#include "support.hpp"

namespace dptrain::test {
namespace {

TEST_CASE("run prints the contract's JSON") {
  const Outcome outcome =
      command({"run", "example:davis_wang", "--json", "--set", "inlet.pressure=4 bar"});
  const Json json = outcome.json();
  CHECK(outcome.code == 0);
  CHECK(json["status"] == "ok");
  CHECK(json["inlet"]["pressure"] == 4e5);
  for (const char* key : {"temperature", "mass_flow", "gas_fraction", "quality"})
    CHECK(json["inlet"][key].is_number());
  for (const char* key : {"pressure", "temperature", "gas_fraction", "void_fraction", "mach"})
    CHECK(json["taps"]["pipe.outlet"][key].is_number());
  CHECK_THAT(json["sensors"]["dp1"].get<double>(),
             near(4e5 - json["taps"]["nozzle.outlet"]["pressure"].get<double>(), 1e-12));
  CHECK(json["choke"]["element"] == "pipe");
  CHECK(json["warnings"].is_array());
}

TEST_CASE("exit codes tell an answer from bad input and from no answer") {
  const Outcome choked = command({"run", "example:davis_wang", "--set", "mass_flow=9", "--json"});
  CHECK(choked.code == 3);
  CHECK(choked.json()["status"] == "choked");
  CHECK(command({"run", "example:davis_wang", "--set", "mass_flow=null", "--set",
                 "outlet.pressure=0.1 bar"})
            .code == 0);
  CHECK(command({"invert", "example:dpde", "dp1=10 kPa", "dp2=40 kPa"}).code == 3);
  CHECK(
      command({"size", "example:dpde_sizing", "--set",
               R"(sizing={"vary": {"valve.kv": [1, 3]}, "limits": {"pressure_loss": "0.1 bar"}})"})
          .code == 3);
  const std::vector<std::vector<std::string>> bad{{},
                                                  {"rum"},
                                                  {"run"},
                                                  {"run", "missing.json"},
                                                  {"run", "example:dpde", "--engine", "fast"},
                                                  {"map", "example:dpde", "-o", "map.txt"},
                                                  {"eval", "murdok"},
                                                  {"eval", "de_leeuw", "quality=0.5"},
                                                  {"invert", "example:dpde"},
                                                  {"plot", "spaec", "example:dpde", "-o", "x.svg"}};
  for (const auto& arguments : bad) {
    const Outcome outcome = command(arguments);
    CAPTURE(arguments);
    CHECK(outcome.code == 2);
    CHECK(outcome.out.empty());
    CHECK_FALSE(outcome.err.empty());
  }
}

TEST_CASE("a map's table inverts, with its own columns kept beside the results") {
  const Folder folder;
  REQUIRE(command({"map", "example:dpde", "-o", folder / "map.csv", "--units", "mbar,kg/h", "--set",
                   R"(map={"mass_flow": ["70 kg/h", "500 kg/h"], "gas_fraction": [0.25]})"})
              .code == 0);
  const Outcome outcome = command({"invert", "example:dpde", folder / "map.csv", "--json", "-v"});
  const Json rows = outcome.json()["rows"];
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.err, mentions("batch engine"));
  CHECK_THAT(rows[0]["mass_flow"].get<double>(), near(70.0 / 3600, 1e-6));
  CHECK(rows[0]["input_gas_fraction"] == "0.25");
  CHECK(rows[1]["input_status"] == "choked");
  CHECK(rows[1]["status"] == "bad_row");
}

TEST_CASE("an output replaces no file without --force, and never its input") {
  const Folder folder;
  const std::string path = folder / "meter.json";
  REQUIRE(command({"examples", "dpde", "-o", path}).code == 0);
  const std::string before = read_file(path);
  std::filesystem::create_symlink(path, folder / "link.json");
  CHECK_THAT(command({"examples", "davis_wang", "-o", path}).err, mentions("--force"));
  CHECK_THAT(command({"size", path, "-o", folder / "link.json", "--force"}).err,
             mentions("is an input"));
  CHECK(read_file(path) == before);
}

TEST_CASE("the chain of synthesize, calibrate and run works through files") {
  const Folder folder;
  REQUIRE(command({"synthesize", "example:dpde", "--set", "valve.kv=0.2", "--rows", "30", "--exact",
                   "-o", folder / "runs.csv"})
              .code == 0);
  REQUIRE(command({"calibrate", "example:dpde", folder / "runs.csv", "--fit", "valve.kv", "-o",
                   folder / "fitted.json"})
              .code == 0);
  CHECK_THAT(load_case(folder / "fitted.json").value.train[1]["kv"], near(0.2, 1e-6));
}

TEST_CASE("a saturated reading is flagged and not used") {
  const Folder folder;
  const Outcome outcome =
      command({"invert", "example:dpde", folder.write("log.csv", "dp1,dp2\n16000,20000\n"), "--set",
               "dp2.range=20 kPa", "--json"});
  CHECK_THAT(outcome.out, mentions("bad_row") && mentions("saturated:dp2"));
}

TEST_CASE("every command's help has an example, and nothing is coloured off a terminal") {
  for (const std::string name :
       {"run", "map", "synthesize", "invert", "calibrate", "design", "new", "size", "plot",
        "validate", "models", "eval", "examples", "schema"}) {
    CHECK_THAT(command({name, "--help"}).out, mentions("Example:\n  dptrain " + name));
  }
  CHECK_THAT(command({"run", "example:dpde"}).out, !mentions("\x1b"));
  CHECK(command({"--version"}).out.starts_with("dptrain 0."));
}

TEST_CASE("the reference pages are those that the catalogue writes") {
  CHECK((command({"models", "--markdown"}).out == read_file(source_path("docs/models.md"))));
  CHECK((command({"schema", "--markdown"}).out == read_file(source_path("docs/keys.md"))));
}

}  // namespace
}  // namespace dptrain::test
