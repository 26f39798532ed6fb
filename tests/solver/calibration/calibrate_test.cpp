#include "solver/calibration/calibrate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "meters.hpp"

namespace dptrain::test {
namespace {

TEST_CASE("calibration recovers known parameters within their stated errors") {
  const Case truth = example("dpde", {"valve.kv=0.22", "upstream.calibration.slope=5.3e-6",
                                      "dp2.offset=150", R"(model.slip={"ratio": 1.3})"});
  const Case start = example("dpde", {R"(model.slip={"ratio": 1})"});
  const std::vector<std::string> names{"valve.kv", "upstream.calibration.slope", "dp2.offset",
                                       "model.slip.ratio"};
  const std::size_t trials = sample_size(10, 200);
  double squares = 0;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    const Calibration result =
        calibrate(start, noisy_runs(truth, 30, seed), {.fit = names, .folds = 0});
    for (const FittedValue& fitted : result.values)
      squares +=
          square((fitted.value - Parameter(truth, fitted.name).get(truth)) / fitted.standard_error);
  }
  const double rms = sqrt(squares / static_cast<double>(trials * names.size()));
  CHECK_THAT(rms, within(1, 0.35));
  record("calibration errors over their standard errors, rms", rms);
}

TEST_CASE("mixer lines come from liquid-only runs, and rows held out are predicted") {
  const std::string water = "envelope.gas_fraction=[0, 0]";
  const Calibration result = calibrate(
      example("dpde",
              {water, "upstream.calibration.slope=4e-6", "upstream.calibration.intercept=0"}),
      noisy_runs(example("dpde", {water}), 24, 1),
      {.fit = {"upstream.calibration.slope", "upstream.calibration.intercept"}});
  CHECK_THAT(result.values[0].value, within(5.066e-6, 3 * result.values[0].standard_error));
  CHECK_THAT(result.values[1].value, within(-0.001352, 3 * result.values[1].standard_error));
  CHECK(result.errors[0].held_out > result.errors[0].fitted);
  CHECK(result.errors[0].held_out < 0.02 * result.errors[0].before);
}

TEST_CASE("parameters that the data cannot separate are named") {
  const Case c = example("davis_wang", {"envelope.gas_fraction=[0.05, 0.4]"});
  const Calibration result = calibrate(
      c, noisy_runs(c, 20, 1),
      {.fit = {"pipe.length", "pipe.darcy_friction", "nozzle.velocity_coefficient"}, .folds = 0});
  CHECK(result.inseparable ==
        std::vector<std::vector<std::string>>{{"pipe.length", "pipe.darcy_friction"}});
  CHECK(std::isnan(result.values[0].standard_error));
  CHECK_THAT(result.values[2].value, within(1, 3 * result.values[2].standard_error));
}

TEST_CASE("calibration refuses what it cannot fit") {
  const Case c = example("dpde");
  const Frame data = noisy_runs(c, 5, 1);
  CHECK_THAT(refusal([&] { calibrate(c, data, {.fit = {"valve.kw"}}); }),
             mentions("did you mean \"valve.kv\""));
  CHECK_THAT(refusal([&] { calibrate(c, data, {.fit = {"valve.recovery_factor"}}); }),
             mentions("no value to start from"));
  CHECK_THAT(refusal([&] { calibrate(c, readings_of(c), {.fit = {"valve.kv"}}); }),
             mentions("reference flow"));
  CHECK_THROWS_AS(calibrate(example("dpde", {"valve.kv=0.001"}), data, {.fit = {"valve.kv"}}),
                  NoAnswer);
}

TEST_CASE("a fit under the wrong slip blames the model, and writes no absurd value") {
  const Case c = parse_case(lab_dpde());
  const Calibration result =
      calibrate(c, noisy_runs(parse_case(lab_dpde(), {"model.slip=chisholm"}), 20, 1),
                {.fit = {"valve.kv", "upstream.area_ratio", "downstream.area_ratio", "dp1.offset",
                         "dp2.offset"},
                 .folds = 0});
  CHECK(Parameter(c, "valve.kv").get(result.fitted) == 1.4);
  CHECK_THAT(Parameter(c, "upstream.area_ratio").get(result.fitted), near(0.4, 0.1));
  const std::string warnings = fmt::format("{}", fmt::join(result.warnings, "\n"));
  CHECK_THAT(warnings, mentions("the model is the likely cause") &&
                           mentions("with the chisholm slip") &&
                           mentions("valve.kv keeps its value"));
}

TEST_CASE("a value that runs away is held, but one that the data fix may go far") {
  // The second mixer reads as if there were no valve at all, which no Kv is large enough for.
  const Case c = parse_case(lab_dpde());
  const Frame open = noisy_runs(parse_case(lab_dpde(), {"valve.kv=1e4", "dp2.offset=-15"}), 20, 1);
  CHECK(calibrate(c, open, {.fit = {"valve.kv"}, .folds = 0}).held ==
        std::vector<std::string>{"valve.kv"});
  const Calibration far =
      calibrate(parse_case(lab_dpde(), {"upstream.area_ratio=0.9", "valve.kv=10"}),
                noisy_runs(c, 20, 1), {.fit = {"upstream.area_ratio", "valve.kv"}, .folds = 0});
  CHECK(far.held.empty());
  CHECK_THAT(far.values[1].value, within(1.4, 3 * far.values[1].standard_error));
}

TEST_CASE("a sensor's zero is fitted to that sensor when another has no readings") {
  const Case c = example("dpde");
  Frame runs = noisy_runs(example("dpde", {"dp2.offset=500"}), 10, 1);
  std::erase_if(runs, [](const Column& column) { return column.name == "dp1"; });
  const Case fitted = calibrate(c, runs, {.fit = {"dp2.offset"}, .folds = 0}).fitted;
  CHECK(Parameter(c, "dp1.offset").get(fitted) == 0);
  CHECK_THAT(Parameter(c, "dp2.offset").get(fitted), within(500, 20));
}

}  // namespace
}  // namespace dptrain::test
