#include "validation/report.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dptrain {
namespace {

constexpr std::array<std::string_view, 4> meanings{
    "Exact solutions. They show that the equations are solved correctly, and nothing about real "
    "flows.",
    "Worked values of ISO 5167 and ISO/TR 11583, as open packages give them. No conformity is "
    "claimed.",
    "The marched model against correlations that the authors fitted to their tests. These are not "
    "measurements. The drag of the developing slip was fitted to these over-readings, to the "
    "mixers and to Elliott's nozzle, so none of them is a blind test of it. \"Left out\" is the "
    "error when its a, b and q are fitted without any row of that correlation. Even that is "
    "optimistic: the drag's form was picked from about a hundred with every row in view. \"Rival\" "
    "is how far another correlation is from the row's own, at the same points: de_leeuw for a "
    "Venturi, Chisholm's for the orifice, and de_leeuw_cone, which is extrapolated for He and "
    "Bai's cones.",
    "Other people's measurements. A rig's fitted parameters are scored only on rows that they were "
    "not fitted to. The developing slip's drag was fitted to the nozzle, except in the row that "
    "leaves it out."};

constexpr std::string_view unsupported =
    "No measured data are available here for two-phase differentials across Venturis, cones, "
    "orifices or mixers, nor for a choked valve or mixer. For the meters the only evidence is the "
    "published fits above; for choking it is exact solutions, one nozzle's exit velocity, two "
    "nozzles' flashing flows, and one plate's flow at high pressure. Nor are there any for a live "
    "oil. Calibrate a meter before relying on it.";

std::string error_text(double error, bool relative) {
  if (abs(error) < 1e-10) return "<1e-10";
  if (abs(error) < 1e-4) return fmt::format("{:.0e}", error);
  return relative ? percent(error) : Display().number(error, Dimension::none, 3);
}

std::vector<std::string> error_cells(const Errors& e, bool relative) {
  return {e.unsolved > 0 ? fmt::format("{} of {}", e.points, e.points + e.unsolved)
                         : std::to_string(e.points),
          error_text(e.bias, relative), error_text(e.mean_absolute, relative),
          error_text(e.rms, relative)};
}

Json json_of(const Errors& e) {
  return {{"points", e.points},
          {"unsolved", e.unsolved},
          {"bias", e.bias},
          {"mean_absolute", e.mean_absolute},
          {"rms", e.rms}};
}

/// The authors, without the title.
std::string short_source(const Score& score) {
  return score.evidence == Evidence::measured ? score.source.substr(0, score.source.find(':'))
                                              : score.source;
}

TextTable score_table(const Scoreboard& board, Evidence evidence) {
  TextTable table{
      {{"check", "source", "model", "points", "bias", "mean abs.", "rms", "bound", "result"}}};
  if (evidence == Evidence::measured) table.rows[0].insert(table.rows[0].end() - 2, "plain check");
  if (evidence == Evidence::published_fit)
    table.rows[0].insert(table.rows[0].end() - 2, {"left out", "rival"});
  for (const Score& score : board) {
    if (score.evidence != evidence) continue;
    std::vector<std::string>& row =
        table.rows.emplace_back(std::vector{score.name, short_source(score), score.model});
    std::ranges::move(error_cells(score.errors, score.relative), std::back_inserter(row));
    if (evidence == Evidence::measured)
      row.push_back(error_text(score.plain_check, score.relative));
    if (evidence == Evidence::published_fit)
      row.insert(row.end(),
                 {error_text(score.left_out, true),
                  error_text(score.rival.value_or(Ranked{}).errors.mean_absolute, true)});
    row.insert(row.end(), {error_text(score.bound, score.relative), std::string(score.result())});
  }
  return table;
}

/// For each ranked check: the best closure, and how `recommended` compares.
TextTable advice_table(const Scoreboard& board) {
  TextTable table{
      {{"flow like that of", "evidence", "best closure", "its error", "recommended", "ratio"}}};
  for (const Score& score : board) {
    if (score.ranking.empty()) continue;
    const auto best = std::ranges::find_if(
        score.ranking, [](const Ranked& r) { return r.model != "recommended"; });
    const auto ranked = std::ranges::find(score.ranking, "recommended", &Ranked::model);
    const auto own_row = std::ranges::find_if(board, [&](const Score& other) {
      return other.name == score.name && other.model == "recommended";
    });
    double error = own_row != board.end() ? own_row->errors.mean_absolute : not_a_number;
    if (ranked != score.ranking.end()) error = ranked->errors.mean_absolute;
    table.rows.push_back(
        {score.name, std::string(evidence_names.at(static_cast<std::size_t>(score.evidence))),
         best->model, error_text(best->errors.mean_absolute, score.relative),
         error_text(error, score.relative),
         Display().number(error / best->errors.mean_absolute, Dimension::none, 3)});
  }
  return table;
}

Page details_of(const Score& score, ReportParts parts) {
  Page page{Title{score.name, 3}};
  if (!score.notes.empty()) page.emplace_back(Paragraph{score.notes});
  if (parts.figures && score.errors.points > 0 && !score.comparison.measured.empty()) {
    Comparison points = score.comparison;
    points.name = score.model;
    page.emplace_back(
        Picture{draw(parity_figure({points}, {score.quantity}, 0.2, {}), {.width = 0.11}, "svg"),
                score.name});
  }
  TextTable table{{{"closure", "points", "bias", "mean abs.", "rms"}}};
  for (const auto& [model, errors] : score.ranking) {
    std::ranges::move(error_cells(errors, score.relative),
                      std::back_inserter(table.rows.emplace_back(std::vector{model})));
  }
  if (parts.rankings && !score.ranking.empty()) page.emplace_back(table);
  return page.size() > 1 ? page : Page{};
}

}  // namespace

Json json_of(const Scoreboard& board) {
  Json rows = Json::array();
  for (const Score& score : board) {
    Json& row = rows.emplace_back(
        Json{{"name", score.name},
             {"evidence", evidence_names.at(static_cast<std::size_t>(score.evidence))},
             {"source", score.source},
             {"model", score.model},
             {"result", score.result()},
             {"error", score.relative ? "relative" : "absolute"},
             {"bound", score.bound},
             {"plain_check", score.plain_check}});
    row.update(json_of(score.errors));
    if (!std::isnan(score.left_out)) row["left_out"] = score.left_out;
    if (score.rival)
      (row["rival"] = {{"model", score.rival->model}}).update(json_of(score.rival->errors));
    for (const auto& [model, errors] : score.ranking)
      row["ranking"].emplace_back(Json{{"model", model}}).update(json_of(errors));
  }
  return rows;
}

Page scoreboard_page(const Scoreboard& board) {
  Page page;
  for (std::size_t i = 0; i < evidence_names.size(); ++i) {
    const TextTable table = score_table(board, static_cast<Evidence>(i));
    if (table.rows.size() > 1)
      append(page, {Title{"Evidence: " + std::string(evidence_names.at(i))},
                    Paragraph{std::string(meanings.at(i))}, table});
  }
  return page;
}

Page validation_report(const Scoreboard& board, const std::vector<Dataset>& datasets,
                       bool with_figures) {
  return validation_report(board, datasets, ReportParts{.figures = with_figures});
}

Page validation_report(const Scoreboard& board, const std::vector<Dataset>& datasets,
                       ReportParts parts) {
  Page page{
      Title{"Validation", 1},
      Paragraph{
          "Written by dptrain validate. An error is (predicted − measured)/measured, or the plain "
          "difference where it has no per cent sign; the bias is its mean. A row passes if every "
          "point has an answer and the mean absolute error is within the bound. Bounds on fits and "
          "measurements sit just above today's errors, to catch a change for the worse; a pass "
          "does not mean that the model is good enough for your purpose. The column \"plain "
          "check\" has the error of a simple model, as supplied with the data."}};
  append(page, scoreboard_page(board));
  append(
      page,
      {Title{"What has no measured support"}, Paragraph{std::string(unsupported)},
       Title{"Which closure to use"},
       Paragraph{"Use the best closure of the row most like your flow. If none is like it, or the "
                 "flow pattern changes over your range, use recommended. Its parts were chosen, "
                 "and its drag was fitted, with these sets in view, so its scores are not a blind "
                 "test. For a wet-gas meter inside a correlation's range, use the correlation."},
       advice_table(board), Title{parts.rankings ? "Rankings" : "Notes on the rows"}});
  if (!parts.rankings)
    page.emplace_back(Paragraph{"The HTML report also ranks every closure on each row."});
  for (const Score& score : board) {
    if (score.evidence >= Evidence::published_fit && score.was_run &&
        (score.model != "recommended" || !score.ranking.empty()))
      append(page, details_of(score, parts));
  }
  TextTable credits{{{"set", "measured by", "file", "where to get it"}}};
  for (const Dataset& dataset : datasets)
    credits.rows.push_back({dataset.name, dataset.source, dataset.file, dataset.available_from});
  append(
      page,
      {Title{"Data"},
       Paragraph{
           "The measurements belong to their experimenters, and are not distributed with dptrain."},
       credits});
  return page;
}

}  // namespace dptrain
