#include "cases/units.hpp"

#include "solver/flow/run.hpp"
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
