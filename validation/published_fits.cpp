#include "closure/catalogue.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/inverse/paper_methods.hpp"
#include "solver/map/map.hpp"
#include "validation/rigs.hpp"
#include "validation/wet_gas_fits.hpp"

namespace dptrain {
namespace {

/// Scores every slip closure for mixed flow; the score's own `model` is the one held to the bound.
Score with_each_slip(Score score, const Case& c, const Execution& execution,
                     const std::function<Comparison(const Case&)>& compare) {
  std::vector<std::string> slips = model_names(Kind::slip);
  std::erase_if(slips,
                [](const std::string& name) { return name == "fixed" || name == "taitel_dukler"; });
  score.ranking.resize(slips.size());
  parallel_for(execution, slips.size(), [&](std::size_t i) {
    const Comparison comparison =
        compare(slips[i] == "recommended" ? with_recommended(c)
                                          : with_closure(c, choose(Kind::slip, slips[i])));
    score.ranking[i] = {slips[i], Errors(comparison, true)};
    if (slips[i] == score.model) score.comparison = comparison;
  });
  score.errors = Errors(score.comparison, true);
  score.rank();
  return score;
}

Score fit(std::string name, std::string source, const char* model, double bound,
          const char* quantity) {
  Score score{Evidence::published_fit, std::move(name), std::move(source), model, bound};
  score.quantity = quantity;
  return score;
}

}  // namespace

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

Scoreboard published_fit_scores(const Execution& execution) {
  Scoreboard board{with_each_slip(
      fit("Crimped mixers: K_L", "Nagabathula, Eqs. 4.13 and 4.14", "homogeneous", 0.073, "K_L"),
      load_case("example:dpde").value, execution, mixer_factors)};
  const std::vector<WetGasFit> targets = wet_gas_fits();
  for (const WetGasFit& target : targets) {
    Score& score = board.emplace_back(with_each_slip(
        fit(target.name + ": over-reading", target.source, "developing", target.bound,
            "over-reading"),
        target.rig, execution, [&](const Case& c) { return target.over_readings(c); }));
    score.left_out = Errors(target.over_readings(with_drag(target.rig, target.drag_without)), true)
                         .mean_absolute;
    score.rival = {target.rival, Errors(target.rival_over_readings(), true)};
  }
  const WetGasFit& venturi = require_named(targets, "ISO Venturi, hydrocarbon", "", "fit");
  Score loss = fit(venturi.name + ": loss ratio", venturi.source, "recommended", 0.01,
                   "loss over differential");
  loss.notes =
      "No slip predicts a Venturi's permanent loss in wet gas. So recommended takes it from this "
      "correlation, wherever the march loses less, and the row is no test of that.";
  board.push_back(with_each_slip(loss, venturi.rig, execution,
                                 [&](const Case& c) { return venturi.loss_ratios(c); }));
  return board;
}

}  // namespace dptrain
