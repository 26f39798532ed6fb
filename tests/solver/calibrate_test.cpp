#include "solver/calibration/calibrate.hpp"

#include "solver/map/synthetic_readings.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

Frame noisy_runs(const Case& truth, std::size_t rows, std::uint64_t seed) {
  Random random(seed);
  return synthetic_readings(truth, random_states(truth, rows, random.generator()),
                            &random.generator());
}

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

}  // namespace
}  // namespace dptrain::test
