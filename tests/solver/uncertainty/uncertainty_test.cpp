#include <fmt/format.h>

#include "closure/catalogue.hpp"
#include "meters.hpp"
#include "solver/design/sizing.hpp"
#include "solver/inverse/windows.hpp"

namespace dptrain::test {
namespace {

double first_of(const Frame& results, std::string_view name) {
  return numbers_of(results, name)[0];
}

Frame budget_of(const Case& c, const Frame& readings) {
  return invert(c, readings, {.budget = true}).results;
}

TEST_CASE("before calibration the total intervals hold the truth, whichever closure is true") {
  // All but the first three are outside the set of rivals.
  const std::vector<std::string> truths{
      "model.slip=chisholm",   "model.slip=simpson", "model.slip=homogeneous",
      "model.slip=smith",      "model.slip=armand",  "model.slip=premoli",
      "model.slip=drift_flux", "model=recommended",  "model.friction=muller_steinhagen_heck"};
  using Maker = std::function<Case(const std::vector<std::string>&)>;
  const std::vector<std::pair<std::string, Maker>> meters{
      {"lab", [](const auto& settings) { return parse_case(lab_dpde(), settings); }},
      {"thesis", [](const auto& settings) { return example("dpde_sizing", settings); }},
      {"riser", [](const auto& settings) { return parse_case(riser_venturi(), settings); }}};
  for (const auto& [name, make] : std::span(meters).first(sample_size(1, meters.size()))) {
    for (const std::string& setting : std::span(truths).first(sample_size(4, truths.size()))) {
      CAPTURE(name, setting);
      const Case truth = make({setting});
      const Rehearsal rehearsal(truth, noisy_runs(truth, sample_size(500, 2000), 1), make({}));
      for (const std::string_view output : main_output_names) {
        CHECK(rehearsal.coverage(output) >= 0.9);
        record(fmt::format("{}, {}: coverage of {}", name, setting, output),
               rehearsal.coverage(output));
      }
      CHECK(rehearsal.median("gas_fraction_total_sd") < 0.2);
      record(fmt::format("{}, {}: median deviation", name, setting),
             rehearsal.median("gas_fraction_total_sd"));
      record(fmt::format("{}, {}: answered", name, setting), rehearsal.answered_share());
    }
  }
}

TEST_CASE("a rival's part is the distance to its own answer over the root of 3, to a tenth") {
  for (const auto& [kind, rival] : {std::pair("slip", "chisholm"), {"friction", "friedel"}}) {
    for (const char* gas : {"gas_fraction=0.1", "gas_fraction=0.3"}) {
      CAPTURE(rival, gas);
      const std::vector<std::string> exact{gas,
                                           "dp1.uncertainty=null",
                                           "dp2.uncertainty=null",
                                           "envelope=null",
                                           "model_error.slip=false",
                                           "model_error.friction=false"};
      const auto with = [&, k = kind, r = rival](const char* section) {
        std::vector<std::string> settings = exact;
        settings.push_back(fmt::format("{}.{}={}", section, k, r));
        return example("dpde_sizing", settings);
      };
      const Frame readings = readings_of(with("model"));
      const Frame own = invert(with("model_error"), readings).results;
      const Frame other = invert(with("model"), readings).results;
      for (const char* name : {"gas_fraction", "gas_mass_flow"}) {
        CHECK_THAT(
            first_of(own, fmt::format("{}_total_sd", name)),
            near(abs(first_of(own, name) - first_of(other, name)) / std::numbers::sqrt3, 0.1));
      }
    }
  }
}

TEST_CASE("the slow drift of bubbles up a riser is allowed for, even without a surface tension") {
  const std::string text =
      R"({"fluids": {"gas": "air", "liquid": {"density": 998, "viscosity": 1e-3}},
      "inlet": {"pressure": "3 bar", "mass_flow": 1, "gas_fraction": 0.3},
      "train": [{"type": "pipe", "name": "r", "diameter": 0.1, "length": 3, "elevation": 3},
                {"type": "venturi", "name": "v", "diameter": 0.1, "throat_diameter": 0.04}],
      "sensors": [{"name": "a", "from": "r.inlet", "to": "r.outlet", "uncertainty": "0.1 %"},
                  {"name": "b", "from": "v.inlet", "to": "v.throat", "uncertainty": "0.1 %"}],
      "envelope": {"mass_flow": [1, 3], "gas_fraction": [0.02, 0.4]}})";
  for (const std::string slip : {"drift_flux", "rouhani_axelsson"}) {
    const Case truth = parse_case(text, {"liquid.surface_tension=0.072", "model.slip=" + slip,
                                         "envelope.gas_fraction=[0.15, 0.4]"});
    const Rehearsal rehearsal(truth, noisy_runs(truth, 40, 1), parse_case(text));
    for (const std::string_view output : main_output_names)
      CHECK(rehearsal.coverage(output) >= 0.9);
  }
}

TEST_CASE("the totals follow the other columns, whose values they do not change") {
  const Frame readings = noisy_runs(example("dpde"), 3, 1);
  const InvertOptions options{.closures = {choose(Kind::slip, "zivi")}};
  const Frame with = invert(example("dpde"), readings, options).results;
  const Frame without = invert(example("dpde", {"model_error=false"}), readings, options).results;
  const std::vector<std::string> names = names_of(with);
  const auto last = std::ranges::find(names, "closures_unsolved");
  CHECK(std::vector(last + 1, last + 5) ==
        std::vector<std::string>{"mass_flow_total_sd", "gas_fraction_total_sd",
                                 "gas_mass_flow_total_sd", "liquid_mass_flow_total_sd"});
  for (const std::string_view output : main_output_names) {
    const std::string name(output);
    CHECK(first_of(with, name) == first_of(without, name));
    CHECK(first_of(with, name + "_sd") == first_of(without, name + "_sd"));
    CHECK(first_of(without, name + "_total_sd") == first_of(without, name + "_sd"));
    CHECK(first_of(with, name + "_total_sd") > first_of(with, name + "_sd"));
  }
}

TEST_CASE("the budget puts each error down to its cause") {
  // In liquid the flow is Kv √(ρ Δp), so it has half of the error in Δp or ρ, and all of that in
  // Kv.
  const Case c = parse_case(R"({"fluids": {"liquid": {"density": 1000, "viscosity": 1e-3}},
      "inlet": {"pressure": 5e5, "mass_flow": 1}, "train": [{"type": "valve", "name": "v", "diameter": 0.05, "kv": 3.6}],
      "sensors": [{"name": "dp", "from": "v.inlet", "to": "v.outlet", "uncertainty": "0.6 %", "noise": "4 %"}],
      "uncertainty": {"v.kv": "1.5 %", "liquid.density": "0.8 %"}, "model_error": {"mass_flow": "3 %"}})");
  const Frame found = budget_of(c, {{.name = "dp", .numbers = {1e5}}});
  CHECK_THAT(first_of(found, "mass_flow_noise_sd"), near(0.02, 1e-3));
  CHECK_THAT(first_of(found, "mass_flow_bias_sd"), near(0.005, 1e-3));
  CHECK_THAT(first_of(found, "mass_flow_hardware_sd"), near(0.015, 1e-3));
  CHECK_THAT(first_of(found, "mass_flow_model_sd"), near(0.03, 1e-3));
  CHECK_THAT(first_of(found, "mass_flow_sd"), near(std::hypot(0.02, 0.005, 0.015), 1e-3));
  CHECK_THAT(first_of(found, "mass_flow_total_sd"),
             near(std::hypot(first_of(found, "mass_flow_sd"), 0.03), 1e-3));

  SECTION("and in a window the noise averages out, but nothing else does") {
    Windows windows(60, false, "dp");
    const Frame mean =
        budget_of(c, windows.cut({{.name = "dp", .numbers = std::vector(60, 1e5)}}, true));
    CHECK_THAT(first_of(mean, "mass_flow_noise_sd"), near(0.02 / sqrt(60), 1e-3));
    CHECK_THAT(first_of(mean, "mass_flow_sd"),
               near(std::hypot(0.02 / sqrt(60), 0.005, 0.015), 1e-3));
    CHECK_THAT(first_of(mean, "mass_flow_model_sd"), near(0.03, 1e-3));
    const Frame twice =
        Windows(2, false, "dp")
            .cut({{.name = "dp", .numbers = {1e5, 1e5}}, {.name = "samples", .numbers = {30, 30}}},
                 true);
    CHECK_THAT(first_of(budget_of(c, twice), "mass_flow_noise_sd"), near(0.02 / sqrt(60), 1e-3));
  }
  SECTION("and Monte Carlo replaces all but the model's part") {
    const Frame drawn = invert(c, {{.name = "dp", .numbers = {1e5}}}, {.monte_carlo = 50}).results;
    CHECK(first_of(drawn, "mass_flow_sd") != first_of(found, "mass_flow_sd"));
    CHECK_THAT(first_of(drawn, "mass_flow_total_sd"),
               near(std::hypot(first_of(drawn, "mass_flow_sd"), 0.03), 1e-3));
  }
}

TEST_CASE("a stated error of the gas fraction reaches the gas flow") {
  const Case c = example("dpde", {R"(model_error={"slip": false, "gas_fraction": 0.01})"});
  const Frame found = budget_of(c, readings_of(c));
  CHECK_THAT(first_of(found, "gas_fraction_model_sd"), near(0.01, 1e-9));
  // x/(1 − x) is proportional to β/(1 − β).
  CHECK_THAT(first_of(found, "gas_mass_flow_model_sd") / first_of(found, "gas_mass_flow"),
             near(0.01 * (1 - first_of(found, "quality")) / (0.3 * 0.7), 1e-5));
}

TEST_CASE("a correlation has its published error, and no error of the slip") {
  const Case c = example("pan_venturi", {"venturi.correlation=chisholm", "venturi.inclination=0"});
  const auto share_of = [](const Case& meter) {
    const Frame found = budget_of(meter, readings_of(meter));
    return first_of(found, "gas_mass_flow_model_sd") / first_of(found, "gas_mass_flow");
  };
  CHECK_THAT(share_of(c), near(0.07, 2e-3));
  // Pan's over-reading rises with the flow, which takes back a little of its 3 %.
  CHECK_THAT(share_of(example("pan_venturi")), within(0.028, 0.002));
  CHECK(share_of(example("pan_venturi", {"model_error=false"})) == 0);

  const Case wet = parse_case(wet_gas_venturi(), {"envelope.lockhart_martinelli=[0.002, 0.01]"});
  const Assessment assessment = assess(wet, survey(wet, 3));
  CHECK_THAT(assessment.grid.errors.of(output::gas_mass_flow).total_sd, within(0.032, 0.003));
  CHECK(!assessment.uses_slip);
  CHECK_THAT(refusal([] { example("dpde", {"valve.correlation_factor=1.1"}); }),
             mentions("needs a correlation"));
}

TEST_CASE("a paper's regression has the error that the paper reports") {
  const Case c = example(
      "dpde", {"upstream.correlation=mixer_upstream", "downstream.correlation=mixer_downstream"});
  const Frame found =
      invert(c, readings_of(c), {.method = Method::thesis_root, .budget = true}).results;
  CHECK_THAT(first_of(found, "gas_fraction_model_sd"), near(0.3, 1e-9));
}

TEST_CASE("a correlation's limits give one verdict by either route") {
  const Case c = parse_case(wet_gas_venturi());
  const Frame readings{{.name = "dp", .numbers = {6e4, 6e4, 6e4, 6e4}},
                       {.name = "ppl", .numbers = {9e3, 1.1e4, 1.6e4, 3e4}}};
  const Frame model = invert(c, readings).results;
  const Frame method = invert(c, readings, {.method = Method::loss_ratio}).results;
  CHECK(texts_of(model, "status") ==
        std::vector<std::string>{"ok", "ok", "unobservable", "unobservable"});
  CHECK(texts_of(model, "flags")[2] == "too_wet");
  CHECK(texts_of(model, "status") == texts_of(method, "status"));
  CHECK(texts_of(model, "flags") == texts_of(method, "flags"));
  CHECK_THAT(first_of(model, "gas_mass_flow_total_sd"),
             near(first_of(method, "gas_mass_flow_total_sd"), 1e-3));

  CHECK(texts_of(invert(c, {{.name = "dp", .numbers = {-5e3}}, {.name = "ppl", .numbers = {-1e3}}})
                     .results,
                 "status")[0] == "no_solution");

  // At a known wetness the loss ratio is not needed, but the correlation's own range still holds.
  const Frame known =
      invert(example("pan_venturi"), {{.name = "dp", .numbers = {3e4, 3e4}},
                                      {.name = "lockhart_martinelli", .numbers = {0.1, 0.5}}})
          .results;
  CHECK(texts_of(known, "flags") == std::vector<std::string>{"", "outside_range"});
}

TEST_CASE("a design's total is how wrongly it would read the rival's flow") {
  const Case c = parse_case(lab_dpde(), {"model_error.slip=chisholm", "model_error.friction=false",
                                         "envelope.mass_flow=[0.12, 0.15]"});
  const Survey grid = survey(c, 3);
  const std::size_t middle = 4;
  const Case truth =
      parse_case(lab_dpde(), {"model.slip=chisholm", "mass_flow=0.135", "gas_fraction=0.325"});
  const double error = first_of(invert(c, readings_of(truth)).results, "gas_fraction") - 0.325;
  CHECK_THAT(sqrt(square(numbers_of(grid.points, "gas_fraction_total_sd")[middle]) -
                  square(numbers_of(grid.points, "gas_fraction_sd")[middle])),
             near(abs(error) / std::numbers::sqrt3, 0.1));
}

TEST_CASE("a closure whose constant is uncertain, or is solved for, can have rivals") {
  const Case c = example(
      "dpde", {R"(model.slip={"ratio": 1.2})", R"(uncertainty={"model.slip.ratio": "5 %"})"});
  const Frame found = budget_of(c, readings_of(c));
  const Case plain = example("dpde", {R"(model.slip={"ratio": 1.2})"});
  CHECK(first_of(found, "gas_fraction_model_sd") >
        first_of(budget_of(plain, readings_of(c)), "gas_fraction_model_sd"));
  CHECK(first_of(found, "gas_fraction_hardware_sd") == 0);
}

TEST_CASE("a faulty statement of the errors is refused at its place") {
  for (
      const auto& [setting, message] :
      {std::pair("model_error=much", "model_error: must be true, false"),
       {"model_error.slip=chisolm", "did you mean \"chisholm\""},
       {"model_error.mass_flow=1 %FS", "model_error.mass_flow: %FS is for sensors"},
       {"dp1.noise=1 %FS", "dp1.noise: %FS needs"},
       {R"(calibration={"fingerprint": "0", "parameters": ["valve.kv"], "covariance": [[1, 2]]})",
        "a number for each of the 1"},
       {R"(calibration={"fingerprint": "0", "parameters": ["valve.kv", "dp1.offset"], "covariance": [[1, 2], [2, 1]]})",
        "no negative variance"}}) {
    CHECK_THAT(refusal([text = setting] { example("dpde", {text}); }), mentions(message));
  }
  CHECK(example("dpde", {"valve.name=calibration"}).train[1].name == "calibration");
}

}  // namespace
}  // namespace dptrain::test
