// The developing slip against the targets that its drag was fitted to.

#include <fmt/ranges.h>

#include "closure/catalogue.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/sensitivity/least_squares.hpp"
#include "support.hpp"
#include "validation/dataset.hpp"
#include "validation/wet_gas_fits.hpp"

namespace dptrain::test {
namespace {

TEST_CASE("one developing slip is within 4 % of every wet-gas fit, and 2.7 % of their mean") {
  const bool is_between = GENERATE(false, true);
  const bool is_recommended = GENERATE(false, true);
  CAPTURE(is_between, is_recommended);
  const std::vector<WetGasFit> fits = wet_gas_fits();
  REQUIRE(fits.size() == 7);
  double mean = 0;
  for (const WetGasFit& fit : fits) {
    CAPTURE(fit.name);
    const Case c = is_recommended ? with_recommended(fit.rig)
                                  : with_closure(fit.rig, choose(Kind::slip, "developing"));
    const Errors errors((is_between ? fit.between_points() : fit).over_readings(c), true);
    CHECK(errors.unsolved == 0);
    CHECK(errors.mean_absolute < 0.04);
    mean += errors.mean_absolute / 7;
    record(fmt::format("{}, between {}, recommended {}", fit.name, is_between, is_recommended),
           errors.mean_absolute);
  }
  CHECK(mean < 0.027);
  record("their mean", mean);
}

Dataset elliott() {
  for (const auto& [name, text] : dataset_descriptions()) {
    if (name.starts_with("elliott"))
      return read_dataset(parse_document(std::string(text), std::string(name)));
  }
  return {};
}

using Target = std::function<Comparison(std::span<const double> drag)>;

/// A target by its tangents in the middle of the fits, for one that is slow to work out.
Target linearised(const Target& target) {
  const std::vector<double> middle{0.95, 1.35, 2.7};
  constexpr double nudge = 0.05;
  const Comparison there = target(middle);
  std::vector<Comparison> nudged;
  for (std::size_t k = 0; k < middle.size(); ++k) {
    std::vector<double> drag = middle;
    drag[k] += nudge;
    nudged.push_back(target(drag));
  }
  return [=](std::span<const double> drag) {
    Comparison result = there;
    for (std::size_t k = 0; k < middle.size(); ++k) {
      for (std::size_t i = 0; i < result.predicted.size(); ++i)
        result.predicted[i] +=
            (nudged[k].predicted[i] - there.predicted[i]) * (drag[k] - middle[k]) / nudge;
    }
    return result;
  };
}

// This takes minutes and needs Elliott's data, so it runs only when it is named.
TEST_CASE("the drags that the scoreboard leaves out are those of least squares", "[.refit]") {
  const std::string folder = shared_path("datasets");
  REQUIRE_FALSE(folder.empty());
  const std::vector<WetGasFit> fits = wet_gas_fits();
  std::vector<Target> targets;
  std::vector<std::vector<double>> stated;
  for (const WetGasFit& fit : fits) {
    targets.emplace_back([&](auto drag) { return fit.over_readings(with_drag(fit.rig, drag)); });
    stated.emplace_back(fit.drag_without.begin(), fit.drag_without.end());
  }
  Dataset nozzle = elliott();
  nozzle.checks.erase(nozzle.checks.begin());
  const std::string setting = nozzle.checks.at(0).settings.at(0);
  const Json slip = Json::parse(setting.substr(setting.find('=') + 1));
  stated.push_back({slip["a"], slip["b"], slip["q"]});
  targets.push_back(linearised([&](auto drag) {
    nozzle.checks[0].settings = {
        fmt::format(R"(model.slip={{"name": "developing", "a": {}, "b": {}, "q": {}}})", drag[0],
                    drag[1], drag[2])};
    return measured_scores(nozzle, folder).at(0).comparison;
  }));
  targets.emplace_back([](auto drag) { return mixer_factors(with_drag(example("dpde"), drag)); });

  // The last turn leaves none out.
  for (std::size_t without = 0; without <= targets.size(); ++without) {
    // Each target counts the same, whatever its number of points.
    const auto residuals = [&](std::span<const double> drag) {
      std::vector<double> all;
      for (std::size_t k = 0; k < targets.size(); ++k) {
        const bool is_twin = std::max(k, without) < fits.size() &&
                             fits[k].correlation.model == fits[without].correlation.model;
        if (k == without || is_twin) continue;
        const auto [name, measured, predicted] = targets[k](drag);
        for (std::size_t i = 0; i < measured.size(); ++i)
          all.push_back((predicted[i] / measured[i] - 1) /
                        sqrt(static_cast<double>(measured.size())));
      }
      return all;
    };
    const std::vector<double> drag =
        fit_least_squares(residuals, {1, 1.4, 3}, {1, 1, 1}, 1).parameters;
    fmt::print("without target {}: {:.3f}\n", without, fmt::join(drag, ", "));
    static_cast<void>(std::fflush(stdout));
    for (std::size_t i = 0; without < stated.size() && i < drag.size(); ++i)
      CHECK_THAT(stated[without][i], within(drag[i], 0.01));
  }
}

}  // namespace
}  // namespace dptrain::test
