#include <fmt/ranges.h>

#include "closure/mixture.hpp"
#include "solver/map/sweep.hpp"
#include "support.hpp"
#include "validation/rigs.hpp"

namespace dptrain::test {
namespace {

using rigs::with;
using rigs::with_train;

constexpr std::string_view ten_metres =
    R"({"type": "pipe", "name": "pipe", "diameter": 0.05, "length": 10})";

TEST_CASE("the reference trains are reproduced") {
  const std::string path = shared_path("reference/trains.json");
  if (path.empty()) {
    WARN("not run: the reference file is absent");
    return;
  }
  for (const Json& reference : Json::parse(read_file(path))) {
    const RunResult result = run(read_case({reference["case"], "reference"}).value);
    for (const FlowState& tap : result.taps)
      CHECK_THAT(tap.pressure,
                 within(reference["tap_pressures"][tap.name], 1e-6 * result.pressure_loss));
    REQUIRE(result.limit);
    CHECK_THAT(result.limit.value_or(Limit{}).mass_flow,
               near(reference["critical_mass_flow"], 1e-5));
  }
}

TEST_CASE("an isothermal gas pipe is exact up to its critical flow") {
  // With y = G²RT/p₁² and r = p₂/p₁:  f L/D = (1 − r²)/y + 2 ln r, and it chokes at r² = y.
  const Case c = with_train(ten_metres, {"gas_fraction=1", "pipe.darcy_friction=0.02"});
  const auto y_at = [](double flow) {
    return square(flow / circle_area(0.05) / rigs::inlet_pressure) * rigs::gas_constant *
           rigs::temperature;
  };
  const double critical = run(c).limit.value_or(Limit{}).mass_flow;
  CHECK_THAT(1 / y_at(critical) - 1 + log(y_at(critical)), near(4, 1e-7));
  for (const double share : {0.01, 0.5, 0.99, 0.9999}) {
    const double r =
        run(with(c, {{"mass_flow", share * critical}})).taps.back().pressure / rigs::inlet_pressure;
    CHECK_THAT((1 - r * r) / y_at(share * critical) + 2 * log(r), near(4, 1e-7));
  }
  const RunResult beyond = run(with(c, {{"mass_flow", 1.0001 * critical}}));
  CHECK(beyond.status == Status::choked);
  CHECK(beyond.sensors.empty());
}

TEST_CASE("zero flow gives no drop on the level, and the static head otherwise") {
  for (const std::string name : {"dpde", "davis_wang", "he_bai_cone"})
    CHECK(run(example(name, {"mass_flow=0", "gas_fraction=0.5"})).pressure_loss == 0);
  CHECK_THAT(run(with_train(ten_metres, {"pipe.inclination=30 deg"})).pressure_loss,
             near(1000 * gravity * 5, 1e-9));
}

TEST_CASE("a pipe in ten pieces is the same pipe") {
  const std::vector<std::string> flow{"mass_flow=4", "gas_fraction=0.6", "model.slip=chisholm",
                                      "model.friction=muller_steinhagen_heck"};
  const std::string piece = R"({"type": "pipe", "diameter": 0.05, "length": 1})";
  CHECK_THAT(run(with_train(fmt::format("{}", fmt::join(std::vector(10, piece), ",")), flow))
                 .pressure_loss,
             near(run(with_train(ten_metres, flow)).pressure_loss, 1e-8));
}

TEST_CASE("acceleration takes each end's own state") {
  const auto volume = [](double gas_density) {
    return Mixture<double>{0.1, 1000, 0, 0, gas_density, 0, 0, 0, 0}.momentum_volume(1);
  };
  CHECK_THAT(square(1 / circle_area(0.1)) * (volume(1) - volume(2)), near(810.569, 1e-6));
}

TEST_CASE("restrictions have their loss coefficients in liquid") {
  const auto loss = [](const char* element) {
    return run(with_train(element, {"mass_flow=3"})).pressure_loss;
  };
  const double head = square(3 / circle_area(0.05)) / 2000;
  CHECK_THAT(loss(R"({"type": "valve", "diameter": 0.05, "kv": 21.6})"), near(0.25e5, 1e-8));
  CHECK_THAT(
      loss(
          R"({"type": "valve", "diameter": 0.05, "kv": 43.2, "opening": 0.5, "characteristic": "linear", "recovery_factor": 0.7})"),
      near(0.25e5, 1e-8));
  CHECK_THAT(loss(R"({"type": "fitting", "diameter": 0.05, "loss_coefficient": 3})"),
             near(3 * head, 1e-8));
  CHECK_THAT(loss(R"({"type": "expansion", "inlet_diameter": 0.05, "outlet_diameter": 0.1})"),
             near(-2 * 0.25 * 0.75 * head, 1e-8));
  CHECK_THAT(
      loss(
          R"({"type": "static_mixer", "diameter": 0.05, "crimps": 3, "pitch": 0.1, "area_ratio": 0.4, "darcy_friction": 0})"),
      near(3 * 2.25 * head, 1e-8));
  CHECK_THAT(
      loss(
          R"({"type": "static_mixer", "diameter": 0.05, "crimps": 3, "pitch": 0.1, "calibration": {"slope": 1e-3, "intercept": -0.5}})"),
      near(square(3500.0) / 2000, 1e-8));
}

TEST_CASE("a liquid is never given a pressure below its vapour pressure") {
  const RunResult result = run(with_train(
      R"({"type": "venturi", "name": "v", "diameter": 0.1, "throat_diameter": 0.05, "discharge_coefficient": 1})",
      {"mass_flow=100", "liquid.vapour_pressure=1e5"}));
  CHECK(result.status == Status::cavitation);
  CHECK_THAT(result.limit.value_or(Limit{}).mass_flow,
             near(circle_area(0.05) * sqrt(2000 * 4e5 / (1 - 0.0625)), 1e-7));
}

TEST_CASE("every way of stating the flow gives the same flow") {
  const RunResult base = run(example("davis_wang", {"model.slip=premoli"}));
  for (auto rate = Condition::mass_flow; is_rate(rate);
       rate = static_cast<Condition>(static_cast<int>(rate) + 1)) {
    for (const Condition other : {Condition::gas_fraction, Condition::void_fraction,
                                  Condition::quality, Condition::lockhart_martinelli,
                                  rate < Condition::liquid_mass_flow ? Condition::liquid_mass_flow
                                                                     : Condition::gas_mass_flow}) {
      const auto setting = [&](Condition c) {
        return fmt::format("{}={}", condition_keys()[static_cast<std::size_t>(c)].name,
                           base.inlet[c]);
      };
      CAPTURE(setting(rate), setting(other));
      CHECK_THAT(run(example("davis_wang", {"model.slip=premoli", setting(rate), setting(other)}),
                     {.limit = false})
                     .pressure_loss,
                 near(base.pressure_loss, 1e-8));
    }
  }
}

TEST_CASE("forward and reverse solves agree") {
  for (const std::string name : {"dpde", "davis_wang", "pan_venturi"}) {
    const RunResult forward = run(example(name));
    const std::string outlet = fmt::format("outlet.pressure={}", forward.taps.back().pressure);
    const std::string quality = fmt::format("quality={}", forward.inlet[Condition::quality]);
    const std::string flow = fmt::format("mass_flow={}", forward.inlet[Condition::mass_flow]);
    CHECK_THAT(run(example(name, {outlet, quality, flow})).inlet[Condition::pressure],
               near(forward.inlet[Condition::pressure], 1e-9));
    CHECK_THAT(run(example(name, {"mass_flow=null", "gas_mass_flow=null", outlet, quality}))
                   .inlet[Condition::mass_flow],
               near(forward.inlet[Condition::mass_flow], 1e-7));
  }
}

TEST_CASE("as the outlet pressure falls the flow rises, and then stays critical") {
  for (const std::string name : {"dpde", "davis_wang", "he_van_der_geld_venturi"}) {
    const Case c = example(name, {"mass_flow=null", "outlet.pressure=1e5"});
    double last = 0;
    RunResult result;
    for (const double ratio : {0.99, 0.9, 0.7, 0.5, 0.2, 0.05}) {
      result = run(with(c, {{"outlet.pressure", ratio * c.boundary[Condition::pressure]}}));
      CAPTURE(name, ratio);
      REQUIRE(result.answered);
      CHECK(result.inlet[Condition::mass_flow] >= last);
      last = result.inlet[Condition::mass_flow];
    }
    CHECK(result.status == Status::choked);
    CHECK_THAT(last, near(run(example(name)).limit.value_or(Limit{}).mass_flow, 1e-9));
  }
}

TEST_CASE("an adiabatic gas nozzle chokes at 0.52828 of the stagnation pressure") {
  for (const char* outlet : {"outlet.pressure=2.5e5", "outlet.pressure=1e4"}) {
    const Case c = with_train(
        R"({"type": "nozzle", "inlet_diameter": 1, "outlet_diameter": 0.01, "length": 1, "darcy_friction": 0})",
        {"mass_flow=null", "gas_fraction=1", "model.thermal=adiabatic", outlet});
    CHECK_THAT(run(c).taps.back().pressure / rigs::inlet_pressure, near(0.52828, 1e-5));
  }
}

TEST_CASE("a mixed-flow model on separated flow draws a warning") {
  const RunResult result = run(with_train(
      ten_metres, {"mass_flow=0.05", "gas_fraction=0.9", "liquid.surface_tension=0.07"}));
  CHECK(result.taps.front().pattern == Pattern::stratified_smooth);
  CHECK_THAT(fmt::format("{}", fmt::join(result.warnings, " ")), mentions("assumes mixed flow"));
}

TEST_CASE("random trains give an answer or a named physical status", "[slow]") {
  Random random(1);
  const std::size_t count = unless_sanitized(sample_size(150, 10'000), 40);
  double answered = 0;
  for (std::size_t i = 0; i < count; ++i) {
    Case c = random_case(random);
    // A tenth state the outlet pressure, with the flow or with the inlet pressure.
    if (i % 10 == 0)
      c.boundary[Condition::outlet_pressure] =
          c.boundary[Condition::pressure] * random.scale(0.05, 1.02);
    if (i % 10 == 0)
      c.boundary[i % 20 == 0 ? Condition::mass_flow : Condition::pressure] = not_a_number;
    CAPTURE(i, c.name, c.boundary[Condition::outlet_pressure]);
    const RunResult result = run(c, {.limit = false});
    CHECK(result.status != Status::failed);
    answered += result.answered ? 1 : 0;
    CHECK(std::ranges::all_of(result.taps, [](const FlowState& tap) {
      return tap.pressure > 0 && fraction.contains(tap.void_fraction) &&
             std::isfinite(tap.velocity + tap.mach + tap.temperature);
    }));
  }
  record("share of random trains with an answer", answered / static_cast<double>(count));
}

}  // namespace
}  // namespace dptrain::test
