#include "cases/units.hpp"

#include "solver/run/run.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

double in_si(const std::string& text, Dimension dimension) {
  return parse_quantity(text, {.name = "key", .dimension = dimension}, "key");
}

TEST_CASE("units convert by their definitions") {
  using enum Dimension;
  CHECK(in_si("0 barg", pressure) == 101325);
  CHECK_THAT(in_si("1 psig", pressure_difference), near(6894.757293, 1e-9));
  CHECK_THAT(in_si("14.695949 PSIA", pressure), near(101325, 1e-7));
  CHECK_THAT(in_si("-40 °F", temperature), near(233.15, 1e-12));
  CHECK_THAT(in_si("9 degF", temperature_difference), near(5, 1e-12));
  CHECK_THAT(in_si("3600 lb/h", mass_flow), near(0.45359237, 1e-12));
  CHECK_THAT(in_si("60 l/min", volume_flow), near(1e-3, 1e-12));
  CHECK_THAT(in_si("1 gpm", volume_flow), near(6.309020e-5, 1e-6));
  CHECK_THAT(in_si("+2inch", length), near(0.0508, 1e-12));
  CHECK_THAT(in_si("1 g/cm³", density), near(1000, 1e-12));
  CHECK_THAT(in_si("18 µPa·s", viscosity), near(1.8e-5, 1e-12));
}

TEST_CASE("the trade's units have the sizes in NIST's table of conversions") {
  using enum Dimension;
  // A standard cubic foot is at 60 °F, and SI here is at 15 °C.
  constexpr double scf = 0.02831685 * 288.15 / 288.70556;
  constexpr double barrel_a_day = 0.1589873 / 86400;
  const std::vector<std::tuple<const char*, Dimension, double>> sizes{
      {"bpd", volume_flow, barrel_a_day},
      {"BOPD", volume_flow, barrel_a_day},
      {"bwpd", volume_flow, barrel_a_day},
      {"BLPD", volume_flow, barrel_a_day},
      {"slpm", standard_volume_flow, 1e-3 / 60},
      {"SLM", standard_volume_flow, 1e-3 / 60},
      {"scfh", standard_volume_flow, scf / 3600},
      {"scfd", standard_volume_flow, scf / 86400},
      {"Mscfd", standard_volume_flow, 1e3 * scf / 86400},
      {"mscf/d", standard_volume_flow, 1e3 * scf / 86400},
      {"mmscfd", standard_volume_flow, 1e6 * scf / 86400},
      {"kSm3/d", standard_volume_flow, 1e3 / 86400},
      {"MMSm³/day", standard_volume_flow, 1e6 / 86400},
      {"in. W.C.", pressure_difference, 249.0889},
      {"inHg", pressure, 3386.389},
      {"cmH₂O", pressure_difference, 98.0665},
      {"Torr", pressure, 133.3224},
      {"kgf/cm2", pressure, 98066.5},
      {"kg/cm²(g)", pressure, 98066.5 + 101325},
      {"kgf/cm2g", pressure_difference, 98066.5},
      {"mmWG", pressure, 9.80665 + 101325},
      {"d", time, 86400},
      {"days", time, 86400}};
  for (const auto& size : sizes) {
    const auto& [symbol, dimension, expected] = size;
    INFO(std::get<0>(size));
    CHECK_THAT(in_si(std::string("1 ") + symbol, dimension), near(expected, 1e-6));
  }
}

TEST_CASE("letter case never turns milli into mega, and is otherwise free") {
  using enum Dimension;
  CHECK_THAT(in_si("86.4 ML/d", volume_flow), near(1, 1e-12));
  CHECK_THAT(in_si("86.4 Ml/day", volume_flow), near(1, 1e-12));
  CHECK_THAT(in_si("86.4 ml/d", volume_flow), near(1e-9, 1e-12));
  CHECK(in_si("1 MM", length) == 1e-3);
  CHECK(in_si("1 M", length) == 1);
  CHECK(in_si("1 MBAR", pressure) == 100);
  CHECK(in_si("1 MMHg", pressure) == in_si("1 mmHg", pressure));
  CHECK(in_si("1 MPA", pressure) == 1e6);
  CHECK(in_si("1 G/ML", density) == 1000);
  CHECK(in_si("1 Min", time) == 60);
  const std::vector<std::pair<std::string, Dimension>> doubtful{
      {"ML/D", volume_flow},     {"ML/min", volume_flow}, {"Mm", length},       {"Mm2", area},
      {"Mbar", pressure},        {"mPag", pressure},      {"MPa s", viscosity}, {"Ms", time},
      {"MN/m", surface_tension}, {"g/ML", density}};
  for (const auto& unit : doubtful)
    CHECK_THAT(refusal([&] { in_si("1 " + unit.first, unit.second); }), mentions("M is mega"));
  for (int d = 0; d <= static_cast<int>(flow_coefficient); ++d) {
    for (const Unit& unit : units_of(static_cast<Dimension>(d)))
      CHECK(same_size(parse_unit(unit.symbol, static_cast<Dimension>(d), "key"), unit));
  }
}

TEST_CASE("an ambiguous unit is asked about, and an unknown one is not guessed at") {
  using enum Dimension;
  for (const char* text : {"1 MSm3/d", "1 Mm³/d", "1 MSCMD"})
    CHECK_THAT(refusal([&] { in_si(text, standard_volume_flow); }),
               mentions("a thousand or a million"));
  CHECK_THAT(refusal([] { in_si("1 Mbbl/d", volume_flow); }), mentions("ambiguous"));
  CHECK_THAT(command({"run", "example:dpde", "--units", "MSm3/d"}).err, mentions("ambiguous"));
  for (const char* text : {"1 GPa", "1 ubar", "1 psf"})
    CHECK_THAT(refusal([&] { in_si(text, pressure); }),
               mentions("unknown unit") && !mentions("did you mean"));
}

TEST_CASE("a normal volume is not a standard or an actual one") {
  const Case c =
      example("davis_wang", {R"(fluids.gas={"molar_mass": "16.043 g/mol", "viscosity": 1e-5})",
                             "gas_standard_volume_flow=1.39712 Nm3/s", "liquid_mass_flow=1"});
  CHECK_THAT(run(c, {.limit = false}).inlet[Condition::gas_mass_flow], near(1, 1e-5));
  CHECK_THAT(refusal([] { in_si("2 L/min", Dimension::standard_volume_flow); }),
             mentions("actual volume"));
}

TEST_CASE("what is not a quantity is refused") {
  for (const char* text :
       {"", "bar", "nan", "inf", "1e999", "1,5 bar", "3 bar bar", "3 mPa", "3 mpa", "--3", "3 m"}) {
    CAPTURE(text);
    CHECK_THAT(refusal([&] { in_si(text, Dimension::pressure); }), mentions("key: "));
  }
}

}  // namespace
}  // namespace dptrain::test
