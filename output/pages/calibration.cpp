// The page for a calibration.

#include <fmt/format.h>

#include "output/pages/results.hpp"

namespace dptrain {
namespace {

using enum Dimension;

constexpr std::string_view share_suffix = "_relative";

bool is_share(const FitError& error) {
  return error.dimension == none && error.name.ends_with(share_suffix);
}

std::string error_name(const FitError& error) {
  return error.name.substr(0, error.name.size() - (is_share(error) ? share_suffix.size() : 0));
}

std::string error_text(const FitError& error, double value, const Display& display,
                       int digits = 4) {
  return display.number(is_share(error) ? 100 * value : value, error.dimension, digits);
}

/// The ranking of the closures, and what the case carries away.
Page automatic_page(const Calibration& calibration, const Display& display) {
  constexpr std::size_t most_listed = 16;
  // The phases' own flows follow from the mass flow and the gas fraction.
  const auto is_listed = [](const FitError& e) { return !e.name.ends_with("_mass_flow_relative"); };
  TextTable ranking{{{"closures", "misfit"}}};
  for (const FitError& e : calibration.errors) {
    if (is_listed(e))
      ranking.rows[0].push_back(is_share(e) ? error_name(e) + " [%]"
                                            : display.heading(e.name, e.dimension));
  }
  ranking.rows[0].emplace_back();
  for (const ClosureScore& score : calibration.closures) {
    if (ranking.rows.size() > most_listed && !score.is_chosen) continue;
    std::vector<std::string> row{score.name, display.number(score.misfit, none, 3)};
    for (std::size_t k = 0; k < score.held_out.size(); ++k) {
      if (is_listed(calibration.errors[k]))
        row.push_back(error_text(calibration.errors[k], score.held_out[k], display, 3));
    }
    row.resize(ranking.rows[0].size());
    if (score.choked > 0) row.back() = fmt::format("{} choked", score.choked);
    if (score.is_chosen) row.back().insert(0, score.choked > 0 ? "chosen; " : "chosen");
    ranking.rows.push_back(row);
  }
  const Case& c = calibration.fitted;
  const Display d = display.for_flow(c.calibration.range.front().range.low);
  TextTable carried{{{"", ""}}};
  for (const auto& [name, range] : c.calibration.range) {
    const Dimension dimension = Parameter(c, name).key().dimension;
    carried.rows.push_back(
        {name, range.width() > 0 ? d.show_range(range, dimension) : d.show(range.high, dimension)});
  }
  for (const auto& [name, share] : c.calibration.scatter)
    carried.rows.push_back({"scatter of " + name, percent(share, 2)});
  return {
      Title{fmt::format("Held-out errors of the {} models tried", calibration.closures.size())},
      ranking,
      Paragraph{"The misfit is in the sensors' standard deviations. The choice also weighs fitted "
                "constants, hardware far from the case's, and runs that would choke."},
      Title{"Calibrated range"}, carried};
}

}  // namespace

Page page_of(const Calibration& calibration, const Display& display) {
  TextTable values{{{"parameter", "initial", "fitted", "standard error", "unit"}}};
  for (const FittedValue& v : calibration.values) {
    values.rows.push_back({v.name, display.number(v.initial, v.dimension, 6),
                           display.number(v.value, v.dimension, 6),
                           display.number(v.standard_error, difference_of(v.dimension), 2),
                           display.unit(v.dimension).symbol});
  }
  TextTable errors{{{"rms error", "before", "fitted", "held out", "unit"}}};
  for (const FitError& e : calibration.errors) {
    errors.rows.push_back({error_name(e), error_text(e, e.before, display),
                           error_text(e, e.fitted, display), error_text(e, e.held_out, display),
                           is_share(e) ? "%" : display.unit(e.dimension).symbol});
  }
  Page page{Title{fmt::format("Fit to {} rows", calibration.rows)}, values, errors};
  if (!calibration.closures.empty()) append(page, automatic_page(calibration, display));
  return page;
}

}  // namespace dptrain
