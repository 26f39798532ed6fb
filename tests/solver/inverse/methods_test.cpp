#include "solver/calibration/calibrate.hpp"
#include "solver/inverse/windows.hpp"
#include "solver/map/synthetic_readings.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

Case thesis_rig(std::vector<std::string> settings = {}) {
  settings.insert(settings.begin(), "inlet.pressure=1.7 bar");
  Case c = example("dpde", settings);
  c.sensors.push_back({"dp_valve", "valve.inlet", "valve.outlet"});
  return c;
}

TEST_CASE("the thesis's root undoes the thesis's correlations") {
  const Case c = thesis_rig({"upstream.correlation=mixer_upstream",
                             "downstream.correlation=mixer_downstream", "mass_flow=55 kg/h"});
  const Frame found = invert(c, readings_of(c), {.method = Method::thesis_root}).results;
  const bool is_other = abs(numbers_of(found, "gas_fraction_alt")[0] - 0.3) < 1e-4;
  CHECK_THAT(numbers_of(found, is_other ? "gas_fraction_alt" : "gas_fraction")[0],
             within(0.3, 1e-4));
  CHECK_THAT(numbers_of(found, is_other ? "mass_flow_alt" : "mass_flow")[0],
             near(55.0 / 3600, 1e-4));
}

TEST_CASE("the printed polynomial calls plain water four fifths gas, and says so") {
  const Case c = thesis_rig({"gas_fraction=0", "inlet.pressure=1.38 bar"});
  const Inversion inversion = invert(c, readings_of(c), {.method = Method::thesis_hybrid});
  CHECK_THAT(numbers_of(inversion.results, "gas_fraction")[0], within(0.8, 0.05));
  CHECK_THAT(inversion.summary.warnings.messages().front(), mentions("Eq. 4.19"));
}

TEST_CASE("refitted, the polynomial and the hybrid reach the thesis's reported accuracy",
          "[slow]") {
  const Case c =
      thesis_rig({R"(envelope={"mass_flow": ["45 kg/h", "75 kg/h"], "gas_fraction": [0.1, 0.5]})"});
  Random random(5);
  const Frame training = synthetic_readings(c, random_states(c, 80, random.generator()), nullptr);
  for (const Method method : {Method::thesis_polynomial, Method::thesis_hybrid}) {
    const Case fitted = calibrate(c, training, {.fit = {}, .method = method, .folds = 0}).fitted;
    const Frame found = invert(fitted, readings_of(c), {.method = method}).results;
    CHECK_THAT(numbers_of(found, "gas_fraction")[0], within(0.3, 0.1));
    CHECK_THAT(numbers_of(found, "mass_flow")[0] * 3600, within(65, 5));
    CHECK_THAT(numbers_of(found, "density")[0], within(700, 100));
  }
}

TEST_CASE("Pan's method finds the gas flow at a known quality") {
  const Case c = example("pan_venturi", {"venturi.correlation=pan_quality", "quality=0.5"});
  Frame row = readings_of(c);
  row.push_back({.name = "quality", .numbers = {0.5}});
  CHECK_THAT(
      numbers_of(invert(example("pan_venturi"), row, {.method = Method::pan_quality}).results,
                 "gas_mass_flow")[0],
      near(0.12, 1e-6));
}

TEST_CASE("the loss ratio says so when the gas is too wet for it") {
  const Case c = example(
      "pan_venturi",
      {"inlet.pressure=4e6", "venturi.inclination=0",
       R"(sensors=[{"name": "dp", "from": "venturi.inlet", "to": "venturi.throat"}, {"name": "loss", "from": "venturi.inlet", "to": "venturi.outlet"}])"});
  const Frame found = invert(c,
                             {{.name = "dp", .numbers = {5e4, 5e4, 5e4}},
                              {.name = "loss", .numbers = {8e3, 1.9e4, 4e4}}},
                             {.method = Method::loss_ratio})
                          .results;
  CHECK(texts_of(found, "status") ==
        std::vector<std::string>{"ok", "unobservable", "unobservable"});
  CHECK(std::isnan(numbers_of(found, "gas_mass_flow")[1]));
}

TEST_CASE("the fluctuation method follows He and van der Geld's tables, window by window") {
  // A square wave of ±20 % has x = 0.2; the recovery gives y = 0.5.
  Frame series{{"dp_a"}, {"dp_b"}, {"time"}};
  for (int i = 0; i < 230; ++i)
    append_rows(series, {{.name = "", .numbers = {i % 2 == 0 ? 12000.0 : 8000.0}},
                         {.name = "", .numbers = {5000}},
                         {.name = "", .numbers = {0.02 * i}}});
  Windows windows(2, true, "dp_a");
  const Frame rows = windows.cut(series, true);
  REQUIRE(row_count(rows) == 2);
  CHECK(windows.rows_dropped() == 30);
  const Case c = example(
      "he_van_der_geld_venturi",
      {R"(fluids={"gas": {"density": 2, "viscosity": 2e-5}, "liquid": {"density": 1000, "viscosity": 1e-3}})"});
  const Frame found = invert(c, rows, {.method = Method::fluctuation_vertical}).results;
  const double gas =
      0.373 + 0.517 * 0.2 - 0.185 * 0.5 - 0.261 * 0.04 - 0.248 * 0.25 + 0.057 * 0.008;
  const double slip = std::cbrt(500);
  const double density = (2 * gas + (1 - gas) * 1000 * slip) / (gas + (1 - gas) * slip);
  const double expansion = gas * 0.96045 + 1 - gas;  // ISO 5167-4 at a pressure ratio of 14/15
  const double volume_flow = (1.413 + 0.3129 * 0.2 - 0.578 * 0.5) * 0.995 * expansion *
                             circle_area(0.02) * power(1 - 0.0625, -0.25) * sqrt(2e4 / density);
  CHECK_THAT(numbers_of(found, "gas_fraction")[1], near(gas, 1e-9));
  CHECK_THAT(numbers_of(found, "liquid_mass_flow")[1], near(1000 * (1 - gas) * volume_flow, 1e-4));

  Frame wild = rows;
  find_named(wild, "dp_a_std")->numbers[0] = 12000;
  CHECK(texts_of(invert(c, wild, {.method = Method::fluctuation_level}).results, "flags")[0] ==
        "gas_fraction_outside_0_to_1");
}

}  // namespace
}  // namespace dptrain::test
