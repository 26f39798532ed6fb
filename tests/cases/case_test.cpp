#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cases/examples.hpp"
#include "output/files/hdf5.hpp"
#include "solver/run/run.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

const std::string& clean_case() {
  static const std::string text = R"({
  "fluids": {"gas": "air", "liquid": "water"},
  "inlet": {"pressure": "3 bar", "temperature": "20 °C", "mass_flow": 1, "gas_fraction": 0.4},
  "train": [
    {"type": "pipe", "name": "pipe", "diameter": "25 mm", "length": 2}
  ],
  "sensors": [{"name": "dp", "from": "pipe.inlet", "to": "pipe.outlet"}]
})";
  return text;
}

std::string replaced(std::string text, const std::string& old, const std::string& with) {
  for (std::size_t at = text.find(old); at != std::string::npos;
       at = text.find(old, at + with.size()))
    text.replace(at, old.size(), with);
  return text;
}

std::string objection(const std::string& text, const std::vector<std::string>& settings = {}) {
  return refusal([&] { parse_case(text, settings); });
}

TEST_CASE("every example runs, and its resolved form is the same case") {
  for (const EmbeddedFile& file : examples()) {
    const CaseFile loaded = load_case("example:" + std::string(file.name));
    const RunResult result = run(loaded.value, {.limit = false});
    CHECK(result.status == Status::ok);
    CHECK(run(parse_case(loaded.resolved.dump()), {.limit = false}).pressure_loss ==
          result.pressure_loss);
  }
}

TEST_CASE("a case reads the same however an editor saved it") {
  const std::string latin = replaced(clean_case(), "°", "\xB0");
  std::string little = "\xFF\xFE";
  std::string big;
  for (const char c : latin) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  const std::string shouting =
      replaced(replaced(replaced(clean_case(), "\"pipe\"", "\"PIPE\""), "mass_flow", "Mass Flow"),
               "air", "Air");
  const double expected = run(parse_case(clean_case())).pressure_loss;
  for (const std::string& text :
       {"\xEF\xBB\xBF" + clean_case(), replaced(clean_case(), "\n", " // note\r\n") + "/* end */",
        replaced(clean_case(), "\n", "\r"), latin, little, big, shouting}) {
    CHECK(run(parse_case(text)).pressure_loss == expected);
  }
}

TEST_CASE("all the errors come together, each with its line and its fix") {
  const std::string text =
      replaced(replaced(replaced(clean_case(), "\"air\"", "\"aire\""), "3 bar", "3 kg/s"), "length",
               "lenght");
  CHECK_THAT(objection(text),
             mentions("case.json:2: fluids.gas: unknown gas \"aire\"; did you mean \"air\"?") &&
                 mentions("case.json:3: inlet.pressure: \"kg/s\" measures a mass flow") &&
                 mentions("case.json:5: pipe.lenght: unknown key; did you mean \"length\"?"));
}

TEST_CASE("a slip of the unit draws a question about it") {
  for (const std::string setting :
       {"pipe.roughness=45", "pipe.diameter=25.4", "inlet.temperature=20", "inlet.gas_fraction=40",
        "inlet.pressure=3", "pipe.inclination=45"}) {
    CHECK_THAT(objection(clean_case(), {setting}),
               mentions(setting.substr(0, setting.find('='))) && mentions("unit"));
  }
}

TEST_CASE("impossible cases are refused by name") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"format=2", "format 2 is newer"},
      {"pipe.length=-1", "pipe.length: must be above 0"},
      {"dp.to=pipe.outlit", "did you mean \"pipe.outlet\""},
      {"dp.uncertainty=1 %FS", "range"},
      {"inlet.gas_fraction=null", "two independent values"},
      {"pipe.name=inlet", "section"},
      {"pip.length=1", "did you mean \"pipe\""},
      {"train=[]", "at least one"},
      {"envelope.mass_flow=[2, 1]", "lower end first"},
      {"envelope.mass_flow=[1, 2]", "two independent"},
      {R"(map={"pipe.lenght": [1, 2]})", "pipe.length"},
      {R"(fluids.liquid={"density": 900})", "viscosity"},
      {"dp.name=status", "name of a result"},
      {R"(train=[{"type": "pipe", "name": "pipe", "diameter": 0.1, "length": 1}, {"type": "valve", "diameter": 0.2, "kv": 3}])",
       "differs from"}};
  for (const auto& [setting, expected] : faults)
    CHECK_THAT(objection(clean_case(), {setting}), mentions(expected));
  CHECK_THAT(objection(replaced(clean_case(), "\"length\": 2", "\"length\": 2, \"Length\": 3")),
             mentions("case.json:5: the key \"Length\" is given twice"));
  CHECK_THAT(objection(replaced(clean_case(), "0.4},", "0.4}")),
             mentions("case.json:4: not valid JSON"));
  CHECK_THAT(objection(clean_case(), {R"(fluids.liquid={"density": 900, "viscosity": 0.01})",
                                      "model.friction=friedel"}),
             mentions("surface_tension is missing"));
}

TEST_CASE("outsized input is refused") {
  CHECK_THAT(objection(fmt::format("{}\n{:10000001}", clean_case(), "")), mentions("10 MB"));
  CHECK_THAT(objection("{\"a\": " + std::string(65, '[')), mentions("64 levels"));
  CHECK_THAT(objection(clean_case(),
                       {fmt::format("train=[{}]",
                                    fmt::join(std::vector<std::string>(10'001, "{}"), ","))}),
             mentions("10000 elements"));
  CHECK_THAT(
      objection(
          clean_case(),
          {R"(map={"mass_flow": {"from": 0, "to": 1, "points": 40000}, "gas_fraction": {"from": 0, "to": 1, "points": 40000}})"}),
      mentions("10⁹"));
}

TEST_CASE("settings replace the way that the flow is stated, and reach into models") {
  const Case c = parse_case(
      clean_case(), {"gas_mass_flow=0.01", "inlet.liquid_mass_flow=2", "model.slip=zivi",
                     "model.slip.exponent=0.3", "outlet.pressure=1 barg", "*.diameter=3 cm"});
  CHECK(c.boundary.flow_conditions() ==
        std::vector{Condition::gas_mass_flow, Condition::liquid_mass_flow});
  CHECK_FALSE(c.boundary.has(Condition::pressure));
  CHECK(c.model.at(Kind::slip).constants[0] == 0.3);
  CHECK(c.train[0]["diameter"] == 0.03);
}

TEST_CASE("the frozen files of format 1 still open, and agree") {
  const Case c = load_case(source_path("tests/data/format1.json")).value;
  const ResultFile stored = read_result(source_path("tests/data/format1.h5"));
  CHECK(stored.type == "map");
  CHECK(names_of(parse_case(stored.resolved_case).train) == names_of(c.train));
  CHECK(c.train.size() == element_types().size());
  CHECK(numbers_of(stored.slice.axes, "mass_flow").front() == c.boundary[Condition::mass_flow]);
  for (const auto& [name, value] : run(c).sensors)
    CHECK_THAT(numbers_of(stored.slice.values, name).front(), near(value, 1e-6));
}

}  // namespace
}  // namespace dptrain::test
