#include <algorithm>

#include "closure/catalogue.hpp"
#include "closure/evaluate.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/inverse/paper_methods.hpp"
#include "solver/map/map.hpp"
#include "validation/rigs.hpp"
#include "validation/score.hpp"

namespace dptrain {
namespace {

/// Scores every slip closure for mixed flow; the score's own `model` is the one held to the bound.
Score with_each_slip(Score score, const Case& c, const Execution& execution,
                     const std::function<Comparison(const Case&)>& compare) {
  std::vector<std::string> slips = model_names(Kind::slip);
  std::erase_if(slips,
                [](const std::string& name) { return name == "fixed" || name == "taitel_dukler"; });
  std::vector<Comparison> comparisons(slips.size());
  parallel_for(execution, slips.size(), [&](std::size_t i) {
    comparisons[i] =
        compare(slips[i] == "recommended" ? with_recommended(c)
                                          : with_closure(c, choose(Kind::slip, slips[i])));
  });
  for (std::size_t i = 0; i < slips.size(); ++i) {
    score.ranking.push_back({slips[i], Errors(comparisons[i], true)});
    if (slips[i] == score.model) score.comparison = comparisons[i];
  }
  score.errors = Errors(score.comparison, true);
  score.rank();
  return score;
}

/// The mass flow that Eqs. 4.13 and 4.14 read from the marched differentials, over the true one, is
/// their K_L over the model's.
Comparison mixer_factors(const Case& c) {
  const std::vector<Axis> matrix{{"liquid_volume_flow", {0.033 / 3600, 0.096 / 3600}, 12},
                                 {"gas_standard_volume_flow", {0, 2e-3 / 60}, 5},
                                 {"outlet.pressure", {1.15e5, 1.4e5}, 2}};
  const std::size_t count = point_count(matrix);
  Sweep sweep(c, parameters_of(c, matrix));
  const Frame results = result_columns(c, sweep, sweep.evaluate(grid_points(matrix, 0, count)));
  const Observations rows{{results.begin(), results.begin() + std::ssize(c.sensors)},
                          grid_columns(c, matrix, 0, count)};
  const Frame errors = method_errors(c, Method::thesis_root, rows);
  Comparison comparison;
  for (std::size_t k = 0; k < errors.size(); ++k) {
    const Values& line = (k == 0 ? c.train.front() : c.train.back()).values;
    for (std::size_t i = 0; i < count; ++i) {
      const double apparent =
          CalibrationLine{line.at("calibration.slope"), line.at("calibration.intercept")}
              .liquid_flow((k == 0 ? rows.readings.front() : rows.readings.back()).numbers[i],
                           998.0);
      const double model =
          (998.0 * rows.settings[0].numbers[i] + 1.225 * rows.settings[1].numbers[i]) / apparent;
      comparison.predicted.push_back(model);
      comparison.measured.push_back(model * (1 + errors[k].numbers[i]));
    }
  }
  return comparison;
}

/// The marched over-reading is the root of the wet differential over the dry one.
Comparison over_readings(const Case& c, std::string_view correlation,
                         const std::vector<Axis>& pressure_froude_wetness) {
  Sweep sweep(c, {Parameter(c, "inlet.pressure"), Parameter(c, "gas_mass_flow"),
                  Parameter(c, "lockhart_martinelli")});
  const Element& meter = sweep.rig().elements.front();
  Comparison comparison;
  std::vector<double> wet_and_dry;
  for (std::size_t i = 0; i < point_count(pressure_froude_wetness); ++i) {
    const std::vector<double> at = grid_points(pressure_froude_wetness, i, 1);
    const Stream<double> s = Inlet(sweep.rig()).fluids(at[0], c.boundary[Condition::temperature]);
    const double gas_flow =
        at[1] * circle_area(meter.inlet_diameter) *
        sqrt(gravity * meter.inlet_diameter * s.gas_density * (s.liquid_density - s.gas_density));
    wet_and_dry.insert(wet_and_dry.end(), {at[0], gas_flow, at[2], at[0], gas_flow, 0.0});
    const Values inputs{{"density_ratio", s.gas_density / s.liquid_density},
                        {"gas_froude", at[1]},
                        {"lockhart_martinelli", at[2]},
                        {"beta", meter.beta}};
    comparison.measured.push_back(
        evaluate_model(find_model(correlation), inputs).outputs.front().value);
  }
  const SweepResults& results = sweep.evaluate(wet_and_dry);
  for (std::size_t i = 0; i < results.points.size(); i += 2)
    comparison.predicted.push_back(sqrt(results.readings_at(i)[0] / results.readings_at(i + 1)[0]));
  return comparison;
}

Score fit(std::string name, std::string source, std::string model, double bound,
          std::string quantity) {
  return {.evidence = Evidence::published_fit,
          .name = std::move(name),
          .source = std::move(source),
          .model = std::move(model),
          .bound = bound,
          .quantity = std::move(quantity)};
}

}  // namespace

Scoreboard published_fit_scores(const Execution& execution) {
  const auto cone = [&](const std::string& beta, const char* equation, double bound) {
    return with_each_slip(
        fit("Cone, β " + beta + ": over-reading", std::string("He and Bai, Eq. ") + equation,
            "chisholm_quarter", bound, "over-reading"),
        load_case("example:he_bai_cone", {"cone.correlation=null", "cone.beta=" + beta}).value,
        execution, [](const Case& c) {
          return over_readings(
              c, "he_bai", {{"", {2.05e5, 5.05e5}, 4}, {"", {0.3, 2}, 5}, {"", {0.01, 0.32}, 7}});
        });
  };
  return {with_each_slip(fit("Crimped mixers: K_L", "Nagabathula, Eqs. 4.13 and 4.14",
                             "homogeneous", 0.073, "K_L"),
                         load_case("example:dpde").value, execution, mixer_factors),
          cone("0.65", "28", 0.055), cone("0.75", "29", 0.055),
          with_each_slip(
              fit("Vertical Venturi: over-reading", "Pan et al., Eq. 11", "simpson", 0.09,
                  "over-reading"),
              load_case("example:pan_venturi", {"venturi.correlation=null"}).value, execution,
              [](const Case& c) {
                return over_readings(
                    c, "pan", {{"", {0.82e6, 1.52e6}, 3}, {"", {0.5, 2}, 4}, {"", {0.03, 0.3}, 7}});
              })};
}

}  // namespace dptrain
