#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "closure/catalogue.hpp"
#include "output/files/json.hpp"
#include "solver/calibration/calibrate.hpp"
#include "validation/dataset.hpp"

namespace dptrain {
namespace {

constexpr std::string_view inverse_prefix = "inverse.";
constexpr std::string_view coverage_prefix = "coverage.";

std::string both(const std::string& a, const std::string& b) {
  return a.empty() || b.empty() ? a + b : fmt::format("({}) and ({})", a, b);
}

Json read_profile(const std::string& path) {
  Table table(path, [](const Heading& h) { return std::isnan(parse_number(h.text)); });
  if (table.headings().size() != 2)
    throw InputError(path, "needs two columns: position and diameter");
  Json profile = Json::array();
  for (Record row; table.next(row);) {
    Json& point = profile.emplace_back();
    for (std::size_t k = 0; k < 2; ++k)
      point.push_back(parse_unit(table.headings()[k].unit, Dimension::length, path)
                          .to_si(table.number(row.cells[k])));
  }
  return profile;
}

/// One check, with its rows read.
class Scorer {
 public:
  Scorer(const Dataset& dataset, const DatasetCheck& check, const std::filesystem::path& folder)
      : dataset_(&dataset), check_(&check) {
    Document rig = dataset.rig;
    for (const auto& [element, file] : dataset.profiles)
      set_value(rig, element + ".profile", read_profile(folder / file));
    apply_settings(rig, check.settings);
    case_ = read_case(rig).value;
    const std::string path = folder / dataset.file;
    TableOptions options = dataset.table;
    if (is_calibrated()) {
      options.where = both(dataset.table.where, dataset.fit_rows);
      training_ = Readings(case_, path, options).read_all().numbers;
    }
    options.where = both(both(dataset.table.where, check.rows),
                         is_calibrated() ? fmt::format("({}) == 0", dataset.fit_rows) : "");
    if (!check.columns.empty()) options.columns = check.columns;
    options.columns.push_back("measured=" + (check.classes.empty() ? check.measured : "1"));
    Readings readings(case_, path, options, {{"measured"}});
    Block block = readings.read_all();
    warnings_ = readings.warnings();
    if (block.lines.empty())
      throw InputError(path, fmt::format("no row is left for the check {}", quote(check.name)));
    if (!check.classes.empty())
      classes_ = require_named(block.cells, check.measured, path, "column").texts;
    measured_ = numbers_of(block.numbers, "measured");
    std::erase_if(block.numbers, [](const Column& column) { return column.name == "measured"; });
    rows_ = std::move(block.numbers);
  }

  [[nodiscard]] const Case& base() const { return case_; }

  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// The case after the set's calibration, if it has one. Absent if that has no answer.
  [[nodiscard]] std::optional<Case> fitted(const Case& c, Engine engine) const {
    if (!is_calibrated()) return c;
    try {
      if (check_->automatic)
        return calibrate(c, training_, {.fit = {}, .automatic = true},
                         {.engine = engine, .threads = 1})
            .fitted;
      return calibrate(c, training_, {.fit = dataset_->fit, .folds = 0}, {.engine = engine}).fitted;
    } catch (const NoAnswer&) {
      return std::nullopt;
    }
  }

  [[nodiscard]] Comparison compare(const std::optional<Case>& fitted, Engine engine) const {
    Comparison comparison{"", measured_, std::vector(measured_.size(), not_a_number)};
    if (!fitted) return comparison;
    const Case& c = *fitted;
    const bool is_coverage = check_->quantity.starts_with(coverage_prefix);
    if (is_coverage || check_->quantity.starts_with(inverse_prefix)) {
      Frame readings = rows_;
      std::erase_if(readings, [&](const Column& column) {
        return find_named(c.sensors, column.name) == nullptr && Parameter(c, column.name).is_flow();
      });
      const Frame results = invert(c, readings, {}, {.engine = engine, .threads = 1}).results;
      const std::string name = check_->quantity.substr(check_->quantity.find('.') + 1);
      comparison.predicted = numbers_of(results, name);
      // Agreement is 1, so the mean absolute error is the share of intervals that miss the truth.
      for (std::size_t i = 0; is_coverage && i < measured_.size(); ++i) {
        const double reach = interval_reach * numbers_of(results, name + "_total_sd")[i];
        comparison.predicted[i] = abs(comparison.predicted[i] - measured_[i]) <= reach ? 1 : 0;
        comparison.measured[i] = 1;
      }
      return comparison;
    }
    Frame settings = rows_;
    // A column of the measured flow must not be taken for a setting.
    const std::optional<Condition> solved = solved_quantity();
    const std::optional<Condition> scored = is_critical_flow() ? Condition::mass_flow : solved;
    std::erase_if(settings, [&](const Column& column) {
      return find_named(c.sensors, column.name) != nullptr ||
             (scored && Parameter(c, column.name).condition() == scored);
    });
    Sweep sweep(c, parameters_of(c, settings), engine);
    if (solved && (!sweep.boundary().has_both_pressures() || sweep.boundary().has(*solved)))
      throw InputError(check_->name, "a flow is solved for only between two stated pressures");
    const RunOptions options{.limit = is_critical_flow(), .second_opinion = false};
    // A sweep has the readings and the whole flow. Anything else, and the reason why a row is
    // invalid, takes a full run.
    const Sensor* sensor = solved ? nullptr : find_named(c.sensors, check_->quantity);
    const bool is_swept =
        !settings.empty() && (sensor != nullptr || solved == Condition::mass_flow);
    const SweepResults* swept =
        is_swept ? &sweep.evaluate(row_major(settings, 0, measured_.size())) : nullptr;
    for (std::size_t i = 0; i < measured_.size(); ++i) {
      double& predicted = comparison.predicted[i];
      if (swept == nullptr || swept->points[i].status == Status::invalid) {
        predicted = predict(run(sweep.case_at(row_major(settings, i, 1)), options), i);
      } else if (sensor != nullptr) {
        predicted = swept->readings_at(i)[static_cast<std::size_t>(sensor - c.sensors.data())];
      } else {
        predicted = swept->points[i].mass_flow;
      }
    }
    return comparison;
  }

 private:
  [[nodiscard]] bool is_calibrated() const { return !dataset_->fit.empty() || check_->automatic; }

  /// The flow that the check scores, if it is one that two pressures fix.
  [[nodiscard]] std::optional<Condition> solved_quantity() const {
    const std::optional<Parameter> parameter = Parameter::find(case_, check_->quantity);
    return parameter && parameter->is_flow() ? parameter->condition() : std::nullopt;
  }
  [[nodiscard]] bool is_critical_flow() const {
    return same_name(check_->quantity, "critical_mass_flow") &&
           find_named(case_.sensors, check_->quantity) == nullptr;
  }

  [[nodiscard]] double predict(const RunResult& result, std::size_t row) const {
    const std::string& quantity = check_->quantity;
    if (is_critical_flow()) return result.limit ? result.limit->mass_flow : not_a_number;
    if (!result.answered) return not_a_number;
    if (const std::optional<Condition> solved = solved_quantity()) return result.inlet[*solved];
    if (quantity.find('.') == std::string::npos)
      return require_named(result.sensors, quantity, check_->name, "sensor").value;
    const FlowState& tap =
        require_named(result.taps, quantity.substr(0, quantity.rfind('.')), check_->name, "tap");
    const std::string name = quantity.substr(quantity.rfind('.') + 1);
    if (name == "holdup") return 1 - tap.void_fraction;
    if (name != "pattern") return numbers_of(frame_of({tap}), name).at(0);
    // Agreement is 1, so the mean absolute error is the share of rows that disagree.
    const auto observed = check_->classes.find(folded(classes_.at(row)));
    return observed != check_->classes.end() && name_of(tap.pattern).starts_with(observed->second)
               ? 1
               : 0;
  }

  const Dataset* dataset_;
  const DatasetCheck* check_;
  Case case_;
  Frame training_;
  Frame rows_;
  std::vector<double> measured_;
  std::vector<std::string> classes_;
  std::vector<std::string> warnings_;
};

/// The closure that a check compares: of the whole case, or of one element.
struct Slot {
  Kind kind = Kind::slip;
  std::string element;

  explicit Slot(const std::string& compare)
      : element(compare.substr(0, compare.find('.') == std::string::npos ? 0 : compare.find('.'))) {
    const std::string name = compare.substr(compare.find('.') + 1);
    for (const Kind candidate : {Kind::slip, Kind::friction, Kind::wall}) {
      if (name_of(candidate) == name) kind = candidate;
    }
    if (name_of(kind) != name)
      throw InputError("compare",
                       "must be slip, friction or wall, with or without ELEMENT. before it");
  }
  [[nodiscard]] Choices& choices(Case& c) const {
    return element.empty() ? c.model
                           : require_named(c.train, element, "compare", "element").choices;
  }
};

std::string model_of(const DatasetCheck& check) {
  if (check.automatic) return "calibrate --auto";
  return std::isnan(check.recommended_bound) ? "" : "the case's";
}

/// The calibrated variants of the last check. The next often has the same ones.
struct Fits {
  const DatasetCheck* check = nullptr;
  std::vector<std::optional<Case>> cases;

  [[nodiscard]] bool serve(const DatasetCheck& next, std::size_t variants) const {
    return check != nullptr && cases.size() == variants &&
           std::tie(check->settings, check->compare, check->except, check->automatic) ==
               std::tie(next.settings, next.compare, next.except, next.automatic);
  }
};

void run_check(const Scorer& scorer, const DatasetCheck& check, const Execution& execution,
               std::span<Score> scores, Fits& fits) {
  std::vector<std::pair<std::string, Case>> variants{{"", scorer.base()}};
  if (scores.size() > 1) variants.emplace_back("", with_recommended(scorer.base()));
  if (!check.compare.empty()) {
    const Slot slot(check.compare);
    const Choices& own = slot.choices(variants[0].second);
    scores[0].model =
        (own.contains(slot.kind) ? own : scorer.base().model).at(slot.kind).model->name;
    for (const std::string& name : model_names(slot.kind)) {
      if (name != "fixed" && name != "recommended" && std::ranges::count(check.except, name) == 0)
        slot.choices(variants.emplace_back(name, scorer.base()).second)[slot.kind] =
            choose(slot.kind, name);
    }
  }
  std::vector<Comparison> comparisons(variants.size());
  const bool is_fitted = fits.serve(check, variants.size());
  fits.check = &check;
  fits.cases.resize(variants.size());
  parallel_for(execution, variants.size(), [&](std::size_t i) {
    if (!is_fitted) fits.cases[i] = scorer.fitted(variants[i].second, execution.engine);
    comparisons[i] = scorer.compare(fits.cases[i], execution.engine);
  });
  for (std::size_t i = 0; i < variants.size(); ++i) {
    const Errors errors(comparisons[i], check.relative);
    if (i >= scores.size()) {
      scores[0].ranking.push_back({variants[i].first, errors});
      continue;
    }
    scores[i].errors = errors;
    if (check.classes.empty() && !check.quantity.starts_with(coverage_prefix))
      scores[i].comparison = comparisons[i];
  }
  scores[0].rank();
  scores[0].warnings = scorer.warnings();
}

}  // namespace

Scoreboard measured_scores(const Dataset& dataset, const std::string& folder,
                           const Execution& execution) {
  const auto present = [&](const std::string& file) {
    return !folder.empty() && std::filesystem::exists(std::filesystem::path(folder) / file);
  };
  const bool has_data =
      present(dataset.file) && std::ranges::all_of(dataset.profiles, [&](const auto& profile) {
        return present(profile.second);
      });
  Scoreboard board;
  Fits fits;
  for (const DatasetCheck& check : dataset.checks) {
    const std::size_t first = board.size();
    board.push_back({.evidence = Evidence::measured,
                     .name = dataset.name + ": " + check.name,
                     .source = dataset.source,
                     .model = model_of(check),
                     .bound = check.bound,
                     .relative = check.relative,
                     .was_run = has_data,
                     .plain_check = check.plain_check,
                     .quantity = check.label,
                     .notes = check.notes});
    if (!std::isnan(check.recommended_bound)) {
      Score& recommended = board.emplace_back(board[first]);
      recommended.model = "recommended";
      recommended.bound = check.recommended_bound;
      recommended.notes.clear();
    }
    if (has_data)
      run_check(Scorer(dataset, check, folder), check, execution, std::span(board).subspan(first),
                fits);
  }
  return board;
}

}  // namespace dptrain
