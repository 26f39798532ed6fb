#include "solver/metering/sizing.hpp"

#include <chrono>

#include "jobs/jobs.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

TEST_CASE("sizing finds what an exhaustive search finds, and its promise holds") {
  const Case c = example("dpde_sizing");
  auto start = std::chrono::steady_clock::now();
  const Design design = size(c);
  record("seconds to size", seconds_since(start));
  REQUIRE(design.is_feasible());
  const double goal = design.grid.worst("gas_fraction_sd");

  const std::size_t crimps = sample_size(3, 10);
  const std::vector<Axis> axes{{"valve.kv", {0.1, 3}, sample_size(12, 171), true},
                               {"upstream.crimps", {1, static_cast<double>(crimps)}, crimps},
                               {"downstream.crimps", {1, static_cast<double>(crimps)}, crimps}};
  const Sweep designs(c, parameters_of(c, axes));
  double best = infinity;
  start = std::chrono::steady_clock::now();
  for (std::size_t i = 0; i < point_count(axes); ++i) {
    const Survey grid = survey(designs.case_at(grid_points(axes, i, 1)), search_points);
    if (std::ranges::all_of(check_limits(c, grid), &LimitCheck::is_met))
      best = std::min(best, grid.worst("gas_fraction_sd"));
  }
  record("seconds to search exhaustively", seconds_since(start));
  record("sized over exhaustive optimum", goal / best);
  CHECK(goal < 1.02 * best);
  CHECK(std::ranges::all_of(check_limits(c, survey(design.sized, 80)), &LimitCheck::is_met));

  // At the centre of the envelope, where no bound cuts the draws short.
  const std::size_t centre = row_count(design.grid.points) / 2;
  Case meter = design.sized;
  for (const char* name : {"mass_flow", "gas_fraction"})
    Parameter(meter, name).set(meter, numbers_of(design.grid.points, name)[centre]);
  const Frame sampled =
      invert(meter, readings_of(meter), {.monte_carlo = sample_size(2000, 20'000)}).results;
  for (const std::string name : {"mass_flow_sd", "gas_fraction_sd", "density_sd"}) {
    const double ratio =
        numbers_of(sampled, name)[0] / numbers_of(design.grid.points, name)[centre];
    CHECK_THAT(ratio, near(1, 0.07));
    record("Monte Carlo over predicted " + name, ratio);
  }
}

TEST_CASE("an impossible duty names the limit that binds, and how far it must give") {
  const std::vector<std::string> one_valve{R"(sizing.vary={"valve.kv": [0.1, 3]})",
                                           "sizing.limits.pressure_loss=0.2 bar"};
  const Design nearest = size(example("dpde_sizing", one_valve));
  REQUIRE_FALSE(nearest.is_feasible());
  // The loss is least with the valve wide open, at the top corner of the envelope.
  const double least =
      run(example("dpde_sizing", {"valve.kv=3", "mass_flow=100 kg/h", "gas_fraction=0.5"}))
          .pressure_loss;
  CHECK_THAT(find_named(nearest.limits, "pressure_loss")->value, near(least, 1e-3));
}

TEST_CASE("the least loss that meets an accuracy target just meets it") {
  const Design design = size(example(
      "dpde_sizing",
      {R"(sizing={"vary": {"valve.kv": [0.1, 3]}, "limits": {"gas_fraction_sd": 0.15}, "minimize": "pressure_loss"})"}));
  REQUIRE(design.is_feasible());
  CHECK_THAT(design.grid.worst("gas_fraction_sd"), near(0.15, 0.01));
}

TEST_CASE("more pressure loss never buys less accuracy", "[threads]") {
  const Frame curve = trade_off(
      example("dpde_sizing", {R"(sizing.vary={"valve.kv": {"values": [0.16, 0.25, 0.4, 1]}})"}), 6,
      1, {.threads = 3});
  CHECK(row_count(curve) >= 3);
  CHECK(std::ranges::is_sorted(curve[0].numbers));
  CHECK(std::ranges::is_sorted(curve[1].numbers, std::greater()));
}

TEST_CASE("an assessment sees folds, choking and saturation") {
  const Case c = example("davis_wang", {"pipe.darcy_friction=null",
                                        "envelope.gas_fraction=[0.05, 0.97]", "dp2.range=50 kPa"});
  const Assessment assessment = assess(c, survey(c, 15));
  CHECK(assessment.grid.folds > 0);
  for (const char* name : {"choked", "ambiguous", "beyond_range"})
    CHECK(find_named(assessment.shares, name)->value > 0);
  CHECK_THAT(assessment.sensors[0].shares[1] + assessment.sensors[1].shares[1], within(1, 0.02));
  CHECK(survey(example("davis_wang"), 15).folds == 0);
}

TEST_CASE("every starting case meets its own limits") {
  for (const std::string& layout : layout_names()) {
    Duty duty;
    duty.layout = layout;
    duty.pressure = "10 bar";
    duty.mass_flow = {"1 kg/s", "3 kg/s"};
    const Case c = read_case({starting_case(duty), layout}).value;
    CHECK(std::ranges::all_of(check_limits(c, survey(c, 5)), &LimitCheck::is_met));
  }
}

}  // namespace
}  // namespace dptrain::test
