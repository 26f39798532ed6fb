#include "solver/design/sizing.hpp"
#include "solver/run/run.hpp"

#include <chrono>

#include "jobs/jobs.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

/// For a test of figures that leave out the model's error, which takes most of the time.
Case quicker(const Case& c) { return is_sanitized() ? without_model_error(c) : c; }

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The least worst deviation within the limits: at each of `valves`, and where the tightest that
/// meets the limits is bisected up to them.
double best_over_valves(Case c, const Axis& valves) {
  c.model_error = ModelError::none();
  const Parameter kv(c, "valve.kv");
  double best = infinity;
  const auto is_feasible = [&](double value) {
    kv.set(c, value);
    const Survey grid = survey(c, search_points);
    const bool met = std::ranges::all_of(check_limits(c, grid), &LimitCheck::is_met);
    if (met) best = std::min(best, grid.worst("gas_fraction_sd"));
    return met;
  };
  Interval edge{0, infinity};
  for (std::size_t i = 0; i < valves.points; ++i) {
    const bool met = is_feasible(valves.at(i));
    if (std::isinf(edge.high)) (met ? edge.high : edge.low) = valves.at(i);
  }
  while (edge.low > 0 && std::isfinite(edge.high) && edge.high > 1.003 * edge.low) {
    const double middle = sqrt(edge.low * edge.high);
    (is_feasible(middle) ? edge.high : edge.low) = middle;
  }
  return best;
}

TEST_CASE("sizing finds what an exhaustive search finds, and its promise holds", "[slow]") {
  const std::size_t most_crimps = unless_sanitized(10, 2);
  const Interval counts{1, static_cast<double>(most_crimps)};
  Case c = quicker(example("dpde_sizing"));
  for (Axis& axis : c.sizing.vary) {
    if (axis.name.ends_with("crimps")) axis.range.high = std::min(axis.range.high, counts.high);
  }
  auto start = std::chrono::steady_clock::now();
  const Design design = size(c);
  record("seconds to size", seconds_since(start));
  REQUIRE(design.is_feasible());
  const double goal = design.grid.worst("gas_fraction_sd");

  // Every pair of crimps, with a row of valves.
  const std::vector<Axis> crimps{{"upstream.crimps", counts, most_crimps},
                                 {"downstream.crimps", counts, most_crimps}};
  const Sweep pairs(c, parameters_of(c, crimps));
  double best = infinity;
  start = std::chrono::steady_clock::now();
  for (std::size_t i = 0; i < point_count(crimps); ++i) {
    best = std::min(best, best_over_valves(pairs.case_at(grid_points(crimps, i, 1)),
                                           {"", {0.1, 3}, sample_size(4, 171), true}));
  }
  record("seconds to search exhaustively", seconds_since(start));
  record("sized over exhaustive optimum", goal / best);
  // On both sides, so that the search is known to be a match for the optimiser.
  CHECK_THAT(goal, near(best, 0.02));
  CHECK(std::ranges::all_of(check_limits(c, survey(design.sized, unless_sanitized(80, 15))),
                            &LimitCheck::is_met));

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

TEST_CASE("the least loss that meets an accuracy target just meets it", "[slow]") {
  const Design design = size(example(
      "dpde_sizing",
      {R"(sizing={"vary": {"valve.kv": [0.1, 3]}, "limits": {"gas_fraction_sd": 0.15}, "minimize": "pressure_loss"})"}));
  REQUIRE(design.is_feasible());
  CHECK_THAT(design.grid.worst("gas_fraction_sd"), near(0.15, 0.01));
}

TEST_CASE("a trade-off gives the best of all designs at each limit on the loss",
          "[threads][slow]") {
  const Case c = quicker(example(
      "dpde_sizing",
      {R"(sizing.vary={"valve.kv": {"values": [0.2, 0.25, 0.4, 1]}, "upstream.crimps": [1, 4]})",
       "sizing.limits={}"}));
  struct Candidate {
    double loss, deviation, kv, crimps;
  };
  std::vector<Candidate> all;
  for (const double kv : {0.2, 0.25, 0.4, 1.0}) {
    for (const double crimps : {1.0, 2.0, 3.0, 4.0}) {
      Case design = c;
      Parameter(c, "valve.kv").set(design, kv);
      Parameter(c, "upstream.crimps").set(design, crimps);
      const Survey grid = survey(design, assessment_points);
      if (std::ranges::all_of(check_limits(design, grid), &LimitCheck::is_met))
        all.push_back({grid.worst("pressure_loss"), grid.worst("gas_fraction_sd"), kv, crimps});
    }
  }
  std::ranges::sort(all, {}, &Candidate::deviation);
  const Axis limits{
      "", {1.02 * std::ranges::min(all, {}, &Candidate::loss).loss, all.front().loss}, 6, true};
  std::vector<Candidate> expected;
  for (std::size_t i = 0; i < limits.points; ++i) {
    const Candidate best = *std::ranges::find_if(
        all, [&](const Candidate& design) { return design.loss <= limits.at(i) * (1 + 1e-12); });
    if (expected.empty() || expected.back().loss != best.loss) expected.push_back(best);
  }
  REQUIRE(expected.size() >= 3);

  const Frame curve = trade_off(c, limits.points, 1, {.threads = 3});
  REQUIRE(row_count(curve) == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK_THAT(numbers_of(curve, "pressure_loss")[i], near(expected[i].loss, 1e-9));
    CHECK_THAT(numbers_of(curve, "gas_fraction_sd")[i], near(expected[i].deviation, 1e-9));
    CHECK(numbers_of(curve, "valve.kv")[i] == expected[i].kv);
    CHECK(numbers_of(curve, "upstream.crimps")[i] == expected[i].crimps);
  }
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

TEST_CASE("every starting case meets its own limits", "[slow]") {
  for (const std::string& layout : layout_names()) {
    Duty duty;
    duty.layout = layout;
    duty.pressure = "10 bar";
    duty.mass_flow = {"1 kg/s", "3 kg/s"};
    const Case c = read_case({starting_case(duty), layout}).value;
    CHECK(std::ranges::all_of(check_limits(c, survey(c, 5)), &LimitCheck::is_met));
  }
}

TEST_CASE("under recommended the limits are met by that model", "[slow]") {
  const Case c = quicker(
      example("dpde_sizing", {"model=recommended", R"(sizing.vary={"valve.kv": [0.1, 3]})"}));
  const Design design = size(c, 1);
  CHECK(design.is_feasible());
  // A tighter valve always resolves better, so the loss at the envelope's top is at its limit.
  Case top = design.sized;
  top.boundary[Condition::mass_flow] = c.envelope[0].range.high;
  top.boundary[Condition::gas_fraction] = c.envelope[1].range.high;
  CHECK_THAT(run(top, {.limit = false}).pressure_loss, near(1.5e5, 2e-3));
}

}  // namespace
}  // namespace dptrain::test
