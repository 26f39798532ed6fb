#include "cases/text.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

using Words = std::vector<std::string>;

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

Words one_reading() { return {"invert", "example:dpde", "dp1=10.62 kPa", "dp2=12.77 kPa"}; }

TEST_CASE("a flag that asks for what the command cannot do is refused by name") {
  const Folder folder;
  const std::string states = folder.write("states.csv", "mass_flow,gas_fraction\n0.02,0.3\n");
  const std::string pairs = folder.write("pairs.csv", "measured,predicted\n1,2\n3,4\n");
  const auto plot = [&](const char* kind, const std::string& input = "example:dpde") {
    return Words{"plot", kind, input, "--data", folder / "out.csv"};
  };
  const Words synthesize{"synthesize", "example:dpde", "-o", folder / "out.csv"};
  std::vector<std::pair<Words, Words>> lines{
      {plot("map"), {"--models", "chisholm"}},
      {plot("space"), {"--models", "nothing"}},
      {plot("space"), {"--quantity", "dp1"}},
      {plot("space"), {"--band", "0.2"}},
      {plot("profile"), {"--ratio"}},
      {plot("map"), {"--normalised"}},
      {plot("resolution"), {"--sensors", "dp1"}},
      {plot("correlations"), {"--points", states}},
      {plot("parity", pairs), {"--points", states}},
      {plot("parity", pairs), {"--set", "valve.kv=1"}},
      {plot("parity", pairs), {"--window", "2"}},
      {synthesize + Words{states}, {"--rows", "5"}},
      {synthesize + Words{states}, {"--window", "5"}},
      {{"synthesize", "example:dpde"}, {"--json"}},
      {{"examples"}, {"--output", folder / "out.json"}},
      {{"models", "slip"}, {"--markdown"}},
      {{"schema", "--markdown"}, {"--json"}},
      {{"validate"}, {"--set", "model.slip=chisholm"}},
      {{"eval", "murdock", "lockhart_martinelli=0.1"}, {"--set", "a=1"}}};
  for (const Words& without_table : {plot("space"), synthesize, one_reading()}) {
    for (const Words& flag : std::vector<Words>{
             {"--column", "dp1=a"}, {"--where", "1"}, {"--decimal", "comma"}, {"--window", "2"}})
      lines.emplace_back(without_table, flag);
  }
  for (const auto& [line, flag] : lines) {
    CAPTURE(line, flag);
    const Outcome outcome = command(line + flag);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.err, mentions("error: " + flag.front()));
  }
  CHECK(folder.file_count() == 2);
}

TEST_CASE("a flag with nothing to act on gets a warning, and the answer stands") {
  const std::vector<std::pair<Words, Words>> lines{
      {one_reading(), {"--seed", "2"}},
      {one_reading(), {"--units", "degC"}},
      {one_reading(), {"--force"}},
      {{"run", "example:dpde", "--json"}, {"--units", "bar"}},
      {{"models", "slip"}, {"--engine", "cvode"}}};
  for (const auto& [line, flag] : lines) {
    CAPTURE(line, flag);
    const Outcome outcome = command(line + flag);
    CHECK(outcome.code == 0);
    CHECK(outcome.out == command(line).out);
    CHECK_THAT(outcome.err, mentions("warning: " + flag.front()));
  }
  CHECK(command({"run", "example:dpde", "--units", "bar,kg/h,degC"}).err.empty());
  CHECK_THAT(command({"run", "example:dpde", "--units", "bar,psi"}).err,
             mentions("bar has no effect: psi takes its place"));
}

TEST_CASE("a setting changes an example as it is printed") {
  CHECK(command({"examples", "dpde", "--set", "valve.kv=0.5"}).json()["train"][1]["kv"] == 0.5);
}

TEST_CASE("a unit of volume flow adds that flow to an inversion") {
  const Folder folder;
  // The second row's liquid is lighter, and air is 1.2250 kg/m3 in the standard atmosphere.
  const Words line{
      "invert", "example:dpde",
      folder.write("log.csv", "dp1,dp2,liquid.density\n10620,12770,1000\n10620,12770,800\nx,,\n"),
      "--json"};
  CHECK_FALSE(command(line).json()["rows"][0].contains("liquid_volume_flow"));
  const Json rows = command(line + Words{"--units", "MMscfd,bbl/d"}).json()["rows"];
  for (const auto& [i, density] : {std::pair(0, 1000.0), std::pair(1, 800.0)}) {
    for (const std::string end : {"", "_sd"}) {
      const auto value = [&, row = i](const char* name) {
        return rows[row][name + end].get<double>();
      };
      CHECK_THAT(value("gas_standard_volume_flow"), near(value("gas_mass_flow") / 1.2250, 1e-4));
      CHECK_THAT(value("liquid_volume_flow"), near(value("liquid_mass_flow") / density, 1e-12));
    }
  }
  CHECK(rows[2]["liquid_volume_flow"].is_null());
  const Outcome one = command(one_reading() + Words{"--units", "bbl/d"});
  CHECK_THAT(one.out, mentions("liquid_volume_flow") && mentions("bbl/d") && !mentions("standard"));
  CHECK(one.err.empty());
}

TEST_CASE("a unit in --column that is not the heading's gets a warning") {
  const Folder folder;
  const Words line{"invert", "example:dpde",
                   folder.write("log.csv", "dp1,dp2,PT [barg]\n10620,12770,3\n"), "--json"};
  const auto warnings = [&](const char* mapping) {
    return command(line + Words{"--column", mapping}).json()["warnings"].dump();
  };
  CHECK_THAT(warnings("inlet.pressure=PT [bar]"), mentions("read in bar,") && mentions("barg"));
  CHECK_THAT(warnings("inlet.pressure=PT + 1 [psi]"), mentions("read in psi,"));
  for (const char* sound : {"inlet.pressure=PT", "inlet.pressure=PT [bar(g)]",
                            "inlet.pressure=PT + 1 [bar]", "inlet.pressure=PT * 100 [kPag]"})
    CHECK_THAT(warnings(sound), !mentions("heading"));
}

TEST_CASE("a stored map knows which of its pressures take a gauge") {
  const Folder folder;
  const Words settings{
      "--set",
      R"(sensors=[{"name": "diff_pressure", "from": "upstream.inlet", "to": "upstream.outlet"},
                  {"name": "p1", "at": "upstream.outlet"}])",
      "--set", R"(map={"mass_flow": [0.01, 0.02], "gas_fraction": [0.1, 0.3]})"};
  REQUIRE(command(Words{"map", "example:dpde", "-o", folder / "map.h5"} + settings).code == 0);
  const auto first_value = [&](const std::string& quantity, const std::string& heading) {
    const std::string path = folder / (quantity + ".csv");
    command({"plot", "map", folder / "map.h5", "--quantity", quantity, "--units", "barg", "--data",
             path});
    const std::string row = split(read_file(path), '\n').at(1);
    CHECK(row.starts_with(heading));
    return std::stod(split(row, ',').back());
  };
  const double drop =
      readings_of(example("dpde", {"mass_flow=0.01", "gas_fraction=0.1"}))[0].numbers[0] / 1e5;
  CHECK_THAT(first_value("diff_pressure", "diff pressure [bar],"), near(drop, 1e-5));
  CHECK_THAT(first_value("p1", "p1 [barg],"), near(4 - 1.01325 - drop, 1e-6));
}

TEST_CASE("an integer with leading zeros is decimal") {
  const Folder folder;
  const auto readings = [&](const char* rows, const char* seed) {
    const std::string path = folder / "rows.csv";
    const Outcome outcome = command({"synthesize", "example:dpde", "--rows", rows, "--seed", seed,
                                     "--threads", "08", "-o", path, "--force", "--json"});
    CHECK(outcome.json()["rows"] == 10);
    return read_file(path);
  };
  CHECK(readings("010", "0012") == readings("10", "12"));
  CHECK(command(one_reading() + Words{"--monte-carlo", "020"}).out ==
        command(one_reading() + Words{"--monte-carlo", "20"}).out);
}

TEST_CASE("two outputs cannot go to one file, by any name") {
  const Folder folder;
  std::filesystem::create_symlink("a.svg", folder / "link.csv");
  for (const Words& line : std::vector<Words>{
           {"size", "example:dpde_sizing", "-o", folder / "a.html", "--sheet", folder / "./a.html"},
           {"plot", "space", "example:dpde", "-o", folder / "a.svg", "--data", folder / "link.csv"},
           {"plot", "space", "example:dpde", "-o", "-", "--data", "/dev/stdout"},
           {"validate", "-o", folder / "a.md", "-o", folder / "a.md"}}) {
    CAPTURE(line);
    CHECK_THAT(command(line + Words{"--force"}).err, mentions("two outputs"));
  }
  CHECK(folder.file_count() == 1);
}

}  // namespace
}  // namespace dptrain::test
