#include "jobs/calls/call.hpp"

#include "cases/text.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

Json meter_as_json() { return load_case("example:dpde").document.json; }

/// The words of a command line, and the request that says the same.
void check_same_answer(std::vector<std::string> words, const std::string& request) {
  CAPTURE(words);
  words.emplace_back("--json");
  const Outcome outcome = command(words);
  CHECK(outcome.code == 0);
  // A number that is not finite is null in the text.
  CHECK(Json::parse(call(words.front(), Json::parse(request)).dump()) == outcome.json());
}

TEST_CASE("a call gives what the command line prints with --json") {
  const Folder folder;
  const std::string runs = folder / "runs.csv";
  const std::string written = folder / "written.csv";
  const std::string to_runs = R"(, "force": true, "output": )" + Json(runs).dump() + "}";
  check_same_answer({"run", "example:dpde", "--set", "valve.kv=0.3"},
                    R"({"case": "example:dpde", "set": ["valve.kv=0.3"]})");
  check_same_answer({"map", "example:dpde", "--set", R"(map={"mass_flow": [0.01]})", "-o", runs},
                    R"({"case": "example:dpde", "set": "map={\"mass_flow\": [0.01]}")" + to_runs);
  check_same_answer({"synthesize", "example:dpde", "--rows", "8", "--exact", "-o", runs, "--force"},
                    R"({"case": "example:dpde", "rows": 8, "exact": true)" + to_runs);
  check_same_answer({"invert", "example:dpde", runs, "--monte-carlo", "4", "--seed", "3"},
                    R"({"case": "example:dpde", "monte_carlo": 4, "seed": 3, "readings": )" +
                        Json(runs).dump() + "}");
  check_same_answer({"calibrate", "example:dpde", runs, "--fit", "valve.kv", "--folds", "0"},
                    R"({"case": "example:dpde", "fit": ["valve.kv"], "folds": 0, "data": )" +
                        Json(runs).dump() + "}");
  check_same_answer(
      {"plot", "profile", "example:dpde", "--x-limits", "0,auto", "--data", written},
      R"({"kind": "profile", "input": "example:dpde", "x_limits": [["0", "auto"]], "force": true, "data": )" +
          Json(written).dump() + "}");
  check_same_answer({"new", "--pressure", "4 bar", "--mass-flow", "50 kg/h", "100 kg/h"},
                    R"({"pressure": "4 bar", "mass_flow": ["50 kg/h", "100 kg/h"]})");
  const std::string description = source_path("validation/sets/cranfield.json");
  check_same_answer({"validate", description},
                    R"({"description": )" + Json(description).dump() + "}");
  check_same_answer({"models", "slip"}, R"({"name": "slip"})");
  check_same_answer({"eval", "murdock", "lockhart_martinelli=0.1"},
                    R"({"name": "murdock", "inputs": ["lockhart_martinelli=0.1"]})");
  check_same_answer({"examples"}, "{}");
  check_same_answer({"examples", "dpde"}, R"({"name": "dpde"})");
  check_same_answer({"schema"}, "{}");
}

TEST_CASE("a call of a long command gives what the command line prints", "[slow]") {
  if (!is_sanitized())
    check_same_answer({"size", "example:dpde", "--assess"},
                      R"({"case": "example:dpde", "assess": true})");
  check_same_answer(
      {"design", "--line", "DN 25", "--pressure", "4 bar", "--mass-flow", "500 kg/h,1000 kg/h",
       "--pressure-loss", "2 kPa", "--set", "model={}", "--set", "model_error=false"},
      R"({"line": "DN 25", "pressure": "4 bar", "mass_flow": ["500 kg/h", "1000 kg/h"],
          "pressure_loss": "2 kPa", "set": ["model={}", "model_error=false"]})");
}

TEST_CASE("a call takes a case as an object, and a table as columns") {
  const Folder folder;
  CHECK(call("run", {{"case", meter_as_json()}, {"set", "valve.kv=0.3"}}).dump() ==
        call("run", {{"case", "example:dpde"}, {"set", "valve.kv=0.3"}}).dump());
  const std::string log =
      folder.write("log.csv", "note,dp1 [kPa],dp2\n\"a, b\",10.62,12770\nc,,9000\n");
  const Json columns =
      Json::parse(R"({"note": ["a, b", "c"], "dp1 [kPa]": [10.62, null], "dp2": [12770, 9000]})");
  const Json rows = call("invert", {{"case", meter_as_json()}, {"readings", columns}})["rows"];
  CHECK(rows[0]["status"] == "ok");
  CHECK(rows[1]["status"] == "bad_row");
  CHECK(Json::parse(rows.dump()) ==
        command({"invert", "example:dpde", log, "--json"}).json()["rows"]);
  CHECK(folder.file_count() == 1);
  CHECK_THAT(refusal([] { open_input("<case>"); }), mentions("cannot be read"));

  const std::string data = folder / "data.csv";
  const Json overlaid =
      call("plot", {{"kind", "profile"},
                    {"input", Json::array({meter_as_json(), "example:davis_wang"})},
                    {"names", Json::array({"held", "named"})},
                    {"data", data}});
  CHECK(overlaid["status"] == "ok");
  CHECK_THAT(read_file(data), mentions("held") && mentions("named"));
}

TEST_CASE("the texts of a table reach the answer as they were given") {
  const Json notes = {"-A", "=x", "null", "a;-b", R"(2" line, "new")"};
  const Json columns = {
      {"@note", notes}, {"dp1", std::vector(5, 10620)}, {"dp2", std::vector(5, 12770)}};
  const Json rows = call("invert", {{"case", "example:dpde"}, {"readings", columns}})["rows"];
  REQUIRE(rows.size() == notes.size());
  for (std::size_t i = 0; i < notes.size(); ++i) CHECK(rows[i].at("@note") == notes[i]);
}

TEST_CASE("a switch that is stated as off is not given") {
  CHECK(call("run", {{"case", "example:dpde"}, {"force", false}}, {}).notes.empty());
  CHECK(call("models", {{"name", "slip"}, {"markdown", false}}) ==
        call("models", {{"name", "slip"}}));
}

TEST_CASE("a comparison of cases names the one that is at fault") {
  Json bare = meter_as_json();
  bare.erase("envelope");
  const Json cases = Json::array({bare, "example:dpde"});
  CHECK(call("size", {{"case", cases}, {"assess", true}})["message"].get<std::string>().starts_with(
      "<case 1>: envelope"));
}

TEST_CASE("a request that no command could take is refused by name") {
  const std::vector<std::array<const char*, 3>> requests{
      {"rum", "{}", R"(unknown command "rum"; did you mean "run"?)"},
      {"run", "[]", "must be a JSON object"},
      {"run", "{}", "case: is missing"},
      {"size", R"({"case": []})", "case: is missing"},
      {"invert", R"({"monte_karlo": 5})", R"("monte_karlo"; did you mean "monte_carlo"?)"},
      {"invert", R"({"monte_carlo": 5, "monte-carlo": 5})", "monte_carlo: is given twice"},
      {"invert", R"({"seed": "1"})", "seed: must be a whole number"},
      {"invert", R"({"seed": -1})", "seed: must be a whole number"},
      {"invert", R"({"seed": 1.5})", "seed: must be a whole number"},
      {"invert", R"({"budget": 1})", "budget: must be true or false"},
      {"invert", R"({"spread": [1]})", "spread: must be a text"},
      {"invert", R"({"output": {}})", "output: must be a text"},
      {"invert", R"({"missing": ["x"]})", "missing: must be a number"},
      {"invert", R"({"readings": {"dp1": [1], "dp2": []}})", "readings: its columns differ"},
      {"invert", R"({"readings": {"dp1": [[1]]}})", "readings: a cell must be"},
      {"run", R"({"engine": "fast"})", "engine: must be auto or cvode"},
      {"run", R"({"threads": 4294967296})", "threads: must be at most 1024"},
      {"plot", R"({"band": -0.1})", "band: cannot be below 0"},
      {"plot", R"({"x_limits": [["0"]]})", "x_limits: must be a list of pairs"}};
  for (const auto& request : requests) {
    CAPTURE(request[0], request[1]);
    CHECK_THAT(refusal([&] { call(request[0], Json::parse(request[1])); }), mentions(request[2]));
  }
}

TEST_CASE("a call keeps the command's rules, and says what went wrong in its answer") {
  Json meter = meter_as_json();
  const Json windowed =
      call("invert", {{"case", meter}, {"reading", "dp1=10 kPa"}, {"window", "2"}});
  CHECK(windowed["status"] == "bad_input");
  CHECK(windowed["message"] == "--window: needs a table to read");
  CHECK(call("map", {{"case", meter}, {"output", "-"}})["status"] == "bad_input");
  CHECK(call("run", {{"case", meter}, {"set", "mass_flow=9"}})["status"] == "choked");
  const Json third_flow = Json::parse(R"({"pressure": "4 bar", "gas_fraction": ["0.05", "0.7"],
      "liquid_flow": ["1 kg/s", "2 kg/s"], "gas_flow": ["1 kg/h", "2 kg/h"]})");
  CHECK_THAT(call("new", third_flow)["message"].get<std::string>(),
             mentions("--gas-fraction: follows"));

  const Reply idle = call("run", {{"case", meter}, {"force", true}}, {});
  CHECK(idle.notes == std::vector<std::string>{"--force has no effect: no file is written"});
  const Reply cancelled = call("invert",
                               {{"case", meter},
                                {"readings", Json::parse(R"({"dp1": [10620], "dp2": [12770]})")},
                                {"json", true}},
                               [](double /*unused*/) { throw std::runtime_error("cancelled"); });
  CHECK(cancelled.report.refusal == "cancelled");

  meter["train"][1]["kw"] = 1;
  CHECK_THAT(call("run", {{"case", meter}})["message"].get<std::string>(),
             mentions("<case>") && mentions("kw"));
}

}  // namespace
}  // namespace dptrain::test
