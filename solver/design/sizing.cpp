// The search for the best design, and the trade-off between accuracy and loss.

#include "solver/design/sizing.hpp"

#include <algorithm>
#include <nlopt.hpp>
#include <set>

#include "base/error.hpp"
#include "solver/design/forecast.hpp"
#include "solver/uncertainty/model_error.hpp"

namespace dptrain {
namespace {

using Point = std::vector<double>;

/// How much more a broken limit counts than the goal, both as logarithms.
constexpr double penalty = 20;
/// The goal of a design that makes no train. It is above that of any that does.
constexpr double hopeless = 1e3;
/// The goal's logarithm is held within these, so that zero and no answer can both be ranked.
constexpr Interval goal_bounds{-70, 20};
/// So is that of a value over its limit: past a factor of 150 it would only drown the other limits.
constexpr double most_excess = 5;
/// Folds are counted, and their limit is zero, so they have no ratio. One counts about as much as a
/// limit broken by 7 %, and none as a limit met with 10 % to spare.
constexpr double fold_excess = 0.1;

/// The random search has only to find the right basin, so it gets few designs.
constexpr int search_designs_per_axis = 30;
constexpr int search_extra_designs = 10;

/// COBYLA's first and last steps, as shares of an edge: small enough to stay in the basin, and
/// finer than hardware is made.
constexpr double first_polish_step = 0.05;
constexpr double last_polish_step = 2e-4;
/// Times the square of the number of parameters: its linear model takes a design for each
/// parameter, and the number of models that it needs grows likewise.
constexpr int polish_designs = 25;
/// COBYLA may end just outside a constraint, so it aims this share inside each limit.
constexpr double polish_margin = 2e-4;

/// A tightened limit moves by this share more than it was missed by, so that the next try is
/// inside.
constexpr double tightening_margin = 1e-4;
/// Each tightening removes most of what is left, so a design that needs more will not settle.
constexpr int most_fine_surveys = 4;

/// The limit unless the case states one. It keeps clear of choking, where readings change steeply.
constexpr double default_critical_fraction = 0.95;
/// A trade-off starts at this multiple of the least loss, at which itself only one design would do.
constexpr double least_loss_allowance = 1.02;

/// A survey with `error_over_target` too, if that is the goal or has a limit.
Survey survey_in_full(const Case& c, const Case& surveyed, std::size_t points, Engine engine) {
  constexpr std::string_view name = "error_over_target";
  Survey grid = survey(surveyed, points, engine);
  if (c.sizing.minimize != name && !c.sizing.limits.contains(name)) return grid;
  const Forecast errors = forecast(c, points, Detail::rough, engine);
  std::ranges::transform(
      errors.points, find_named(grid.points, name)->numbers.begin(),
      [&](const ForecastPoint& point) { return point.at(errors.planned).over(errors.target); });
  return grid;
}

/// A survey for the goal and the limits alone, which is quicker if none is a total deviation.
Survey survey_to_judge(const Case& c, std::size_t points, Engine engine) {
  const auto is_total = [](const std::string& name) { return name.ends_with("_total_sd"); };
  const bool needs_totals =
      is_total(c.sizing.minimize) || std::ranges::any_of(c.sizing.limits, [&](const auto& limit) {
        return is_total(limit.first);
      });
  return survey_in_full(c, needs_totals ? c : without_model_error(c), points, engine);
}

/// Designs are points in a unit cube. A list takes equal slices of its edge.
class Optimiser {
 public:
  Optimiser(const Case& c, const Execution& execution)
      : case_(c),
        axes_(c.sizing.vary),
        parameters_(parameters_of(c, axes_)),
        execution_(&execution),
        limit_count_(check_limits(c, 2, execution.engine).size()) {
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      Axis& axis = axes_[i];
      if (parameters_[i].key().name == "crimps" && axis.listed.empty()) {
        for (auto n = std::lround(std::ceil(axis.range.low));
             static_cast<double>(n) <= axis.range.high; ++n)
          axis.listed.push_back(static_cast<double>(n));
      }
      std::ranges::sort(axis.listed);
      (axis.listed.empty() ? continuous_ : discrete_).push_back(i);
    }
  }

  [[nodiscard]] std::size_t tried() const { return trials_.size(); }
  [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_; }

  [[nodiscard]] Case best_case() const { return case_at(best_); }

  /// Searches the whole cube, and then refines the best that was found.
  void search(std::uint64_t seed) {
    nlopt::srand(seed);
    nlopt::opt global(nlopt::GN_CRS2_LM, static_cast<unsigned>(axes_.size()));
    global.set_lower_bounds(0);
    global.set_upper_bounds(1);
    global.set_maxeval(search_designs_per_axis * static_cast<int>(axes_.size()) +
                       search_extra_designs);
    Function merit = [&](const Point& x) { return evaluate(x).merit(); };
    global.set_min_objective(call, &merit);
    best_.assign(axes_.size(), 0.5);
    minimise(global, best_);
    refine();
    if (evaluate(best_).goal == hopeless && !objection_.empty())
      throw InputError("sizing.vary", "no value in these ranges makes a train: " + objection_);
  }

  /// Tightens each limit by what a finer survey of the best design adds to it, and refines again.
  void tighten(const std::vector<LimitCheck>& fine) {
    const std::vector<double> coarse = evaluate(best_).excesses;
    margins_.resize(fine.size());
    for (std::size_t i = 0; i < fine.size(); ++i) {
      if (!fine[i].is_met()) margins_[i] += excess(fine[i]) - coarse[i] + tightening_margin;
    }
    trials_.clear();
    refine();
  }

 private:
  struct Trial {
    double goal = hopeless;        ///< Its logarithm.
    std::vector<double> excesses;  ///< The logarithm of each value over its limit.

    [[nodiscard]] double violation() const {
      double sum = 0;
      for (const double e : excesses) sum += std::max(e, 0.0);
      return sum;
    }
    [[nodiscard]] double merit() const { return goal + penalty * violation(); }
    [[nodiscard]] std::pair<double, double> rank() const { return {violation(), goal}; }
  };
  using Function = std::function<double(const Point&)>;

  static double call(const Point& x, Point& /*unused*/, void* function) {
    return (*static_cast<Function*>(function))(x);
  }
  static double excess(const LimitCheck& check) {
    if (check.name == "folds")
      return check.value > 0 ? fold_excess * log(1 + check.value) : -fold_excess;
    return std::isnan(check.value)
               ? most_excess
               : between(log(check.value / check.limit + tiny), -most_excess, most_excess);
  }

  /// The library would replace an exception of ours with its own, so that is kept aside.
  void minimise(nlopt::opt& optimiser, Point x) {
    double least = 0;
    try {
      optimiser.optimize(x, least);
    } catch (const std::runtime_error&) {
      // Stopping at the limit of rounding is no failure: every trial is on record.
      if (failure_) std::rethrow_exception(failure_);
    }
  }

  [[nodiscard]] std::size_t slice(std::size_t axis, double x) const {
    const std::size_t count = axes_[axis].listed.size();
    return std::min(static_cast<std::size_t>(x * static_cast<double>(count)), count - 1);
  }

  [[nodiscard]] Point values_at(const Point& x) const {
    Point values;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto [low, high] = axes_[i].range;
      const double t = between(x[i], 0, 1);
      const double spread = low > 0 ? low * power(high / low, t) : low + t * (high - low);
      values.push_back(axes_[i].listed.empty() ? between(spread, low, high)
                                               : axes_[i].listed[slice(i, t)]);
    }
    return values;
  }

  [[nodiscard]] Case case_at(const Point& x) const {
    Case c = case_;
    const Point values = values_at(x);
    for (std::size_t i = 0; i < values.size(); ++i) parameters_[i].set(c, values[i]);
    return c;
  }

  const Trial& evaluate(const Point& x) {
    const auto [place, fresh] = trials_.try_emplace(values_at(x));
    Trial& trial = place->second;
    if (fresh) {
      trial.excesses.assign(limit_count_, most_excess);
      try {
        execution_->report();
        trial = measure(case_at(x));
      } catch (const InputError& error) {
        objection_ = error.what();
      } catch (...) {
        failure_ = std::current_exception();
        throw;
      }
    }
    const auto best = trials_.find(values_at(best_));
    if (best == trials_.end() || trial.rank() < best->second.rank()) best_ = x;
    return trial;
  }

  [[nodiscard]] Trial measure(const Case& c) const {
    const Survey grid = survey_to_judge(c, search_points, execution_->engine);
    const double goal = grid.worst(c.sizing.minimize);
    Trial trial{std::isnan(goal)
                    ? goal_bounds.high
                    : between(log(at_least(goal, tiny)), goal_bounds.low, goal_bounds.high),
                {}};
    for (const LimitCheck& check : check_limits(c, grid)) trial.excesses.push_back(excess(check));
    for (std::size_t i = 0; i < margins_.size(); ++i) trial.excesses[i] += margins_[i];
    return trial;
  }

  /// The best continuous values, with the listed ones held.
  void polish(Point start) {
    evaluate(start);
    if (continuous_.empty()) return;
    const auto trial_at = [&](const Point& part) -> const Trial& {
      for (std::size_t k = 0; k < part.size(); ++k) start[continuous_[k]] = part[k];
      return evaluate(start);
    };
    nlopt::opt local(nlopt::LN_COBYLA, static_cast<unsigned>(continuous_.size()));
    local.set_lower_bounds(0);
    local.set_upper_bounds(1);
    local.set_initial_step(first_polish_step);
    local.set_xtol_abs(last_polish_step);
    local.set_maxeval(polish_designs * static_cast<int>(continuous_.size() * continuous_.size()));
    std::vector<Function> functions{[&](const Point& x) { return trial_at(x).goal; }};
    for (std::size_t i = 0; i < evaluate(best_).excesses.size(); ++i)
      functions.emplace_back(
          [&, i](const Point& x) { return trial_at(x).excesses[i] + polish_margin; });
    local.set_min_objective(call, functions.data());
    for (std::size_t i = 1; i < functions.size(); ++i)
      local.add_inequality_constraint(call, &functions[i], 0);
    Point part;
    part.reserve(continuous_.size());
    for (const std::size_t i : continuous_) part.push_back(between(start[i], 0, 1));
    minimise(local, part);
  }

  /// Polishes the best design and its neighbours in the lists, until none is better.
  void refine() {
    std::set<std::vector<std::size_t>> visited;
    const auto visit = [&](const Point& x) {
      std::vector<std::size_t> slices;
      slices.reserve(discrete_.size());
      for (const std::size_t i : discrete_) slices.push_back(slice(i, x[i]));
      if (visited.insert(slices).second) polish(x);
    };
    const auto moved = [&](Point x, std::size_t axis, double direction) {
      x[axis] = between(x[axis] + direction / static_cast<double>(axes_[axis].listed.size()), 0, 1);
      return x;
    };
    for (Point centre; centre != best_;) {
      centre = best_;
      visit(centre);
      for (const std::size_t i : discrete_) {
        for (const double direction : {-1.0, 1.0}) visit(moved(best_, i, direction));
      }
      // At a limit, one list may be able to move only if another moves the other way.
      for (const std::size_t i : centre == best_ ? discrete_ : std::vector<std::size_t>{}) {
        for (const std::size_t k : discrete_) visit(moved(moved(centre, i, 1), k, -1));
      }
    }
  }

  Case case_;
  std::vector<Axis> axes_;
  std::vector<Parameter> parameters_;
  const Execution* execution_;
  std::size_t limit_count_;
  std::vector<std::size_t> continuous_;
  std::vector<std::size_t> discrete_;
  std::map<Point, Trial> trials_;
  std::vector<double> margins_;
  Point best_;
  std::string objection_;
  std::exception_ptr failure_;
};

Design optimise(const Case& c, std::uint64_t seed, const Execution& execution) {
  Optimiser optimiser(c, execution);
  optimiser.search(seed);
  Design design;
  design.designs_tried = optimiser.tried();
  design.parameters = optimiser.parameters();
  for (int attempt = 0; attempt < most_fine_surveys; ++attempt) {
    if (attempt > 0) optimiser.tighten(design.limits);
    design.sized = optimiser.best_case();
    design.grid = survey_in_full(design.sized, design.sized, assessment_points, execution.engine);
    design.limits = check_limits(design.sized, design.grid);
    const auto coarse = check_limits(design.sized, search_points, execution.engine);
    if (design.is_feasible() || !std::ranges::all_of(coarse, &LimitCheck::is_met)) break;
  }
  return design;
}

}  // namespace

std::string default_goal(const Case& c) {
  if (!c.sizing.target.empty()) return "error_over_target";
  return count_differentials(c.sensors) == 1 ? "mass_flow_relative_sd" : "gas_fraction_sd";
}

double limit_on(const Sizing& sizing, std::string_view name) {
  return value_or(sizing.limits, name,
                  name == "critical_fraction" ? default_critical_fraction : not_a_number);
}

std::vector<LimitCheck> check_limits(const Case& c, std::size_t points, Engine engine) {
  return check_limits(c, survey_to_judge(c, points, engine));
}

bool Design::is_feasible() const { return std::ranges::all_of(limits, &LimitCheck::is_met); }

std::vector<LimitCheck> check_limits(const Case& c, const Survey& grid) {
  std::vector<LimitCheck> checks;
  for (const Key& key : limit_keys()) {
    const double limit = limit_on(c.sizing, key.name);
    if (!std::isnan(limit))
      checks.push_back({std::string(key.name), key.dimension, limit, grid.worst(key.name)});
  }
  const bool has_range =
      std::ranges::any_of(c.sensors,
                          [](const Sensor& sensor) { return std::isfinite(sensor.range()); }) ||
      std::ranges::any_of(c.sizing.vary,
                          [](const Axis& axis) { return axis.name.ends_with(".range"); });
  if (c.sizing.within_sensor_range && has_range)
    checks.push_back({"sensor_range", Dimension::none, 1, grid.range_used(c)});
  if (c.sizing.no_fold)
    checks.push_back({"folds", Dimension::none, 0, static_cast<double>(grid.folds)});
  return checks;
}

Design size(const Case& c, std::uint64_t seed, const Execution& execution) {
  if (c.sizing.vary.empty()) {
    const Survey grid = survey_in_full(c, c, assessment_points, execution.engine);
    return {.sized = c, .parameters = {}, .limits = check_limits(c, grid), .grid = grid};
  }
  Design design = optimise(c, seed, execution);
  if (design.is_feasible()) {
    const std::vector<LimitCheck> reference =
        check_limits(design.sized, check_points, Engine::cvode);
    for (std::size_t i = 0; i < reference.size(); ++i)
      design.limits[i].value = std::max(reference[i].value, design.limits[i].value);
    return design;
  }
  // Find how far one limit must give while the others hold, starting with the one broken most.
  std::vector<LimitCheck> suspects = design.limits;
  std::erase_if(suspects,
                [&](const LimitCheck& check) { return !c.sizing.limits.contains(check.name); });
  std::ranges::sort(suspects, std::greater(), [](const LimitCheck& check) {
    return std::fmin(check.value / check.limit, infinity);
  });
  for (const LimitCheck& suspect : suspects) {
    Case relaxed = c;
    relaxed.sizing.minimize = suspect.name;
    relaxed.sizing.limits.erase(suspect.name);
    Design nearest = optimise(relaxed, seed, execution);
    if (!nearest.is_feasible()) continue;
    nearest.sized.sizing = c.sizing;
    nearest.limits = check_limits(nearest.sized, nearest.grid);
    return nearest;
  }
  return design;
}

Frame trade_off(const Case& c, std::size_t count, std::uint64_t seed, const Execution& execution) {
  if (c.sizing.vary.empty()) throw InputError("sizing.vary", "a trade-off needs something to vary");
  Case free = c;
  const auto is_accuracy = [](const std::string& name) {
    return name.ends_with("_sd") || name == "error_over_target";
  };
  if (!is_accuracy(free.sizing.minimize)) free.sizing.minimize = default_goal(c);
  const std::string accuracy = free.sizing.minimize;
  std::erase_if(free.sizing.limits, [&](const auto& limit) {
    return limit.first == "pressure_loss" || is_accuracy(limit.first);
  });
  Case frugal = free;
  frugal.sizing.minimize = "pressure_loss";
  const Axis losses{
      "",
      {least_loss_allowance * optimise(frugal, seed, execution).grid.worst("pressure_loss"),
       optimise(free, seed, execution).grid.worst("pressure_loss")},
      count,
      true};
  std::vector<Design> designs(count);
  parallel_for(execution, count, [&](std::size_t i) {
    Case limited = free;
    limited.sizing.limits["pressure_loss"] = losses.at(i);
    designs[i] = optimise(limited, seed, {execution.engine});
  });
  Frame curve{{"pressure_loss", Dimension::pressure_difference},
              {accuracy, find_named(limit_keys(), accuracy)->dimension}};
  const std::vector<Parameter> parameters = parameters_of(c, c.sizing.vary);
  for (const Parameter& parameter : parameters)
    curve.push_back({parameter.name(), parameter.key().dimension});
  std::ranges::sort(designs, {}, [](const Design& design) {
    return std::fmin(design.grid.worst("pressure_loss"), infinity);
  });
  for (const Design& design : designs) {
    const bool beaten =
        !curve[1].numbers.empty() && design.grid.worst(accuracy) >= curve[1].numbers.back();
    if (!design.is_feasible() || beaten) continue;
    for (std::size_t k = 0; k < curve.size(); ++k)
      curve[k].numbers.push_back(k < 2 ? design.grid.worst(curve[k].name)
                                       : parameters[k - 2].get(design.sized));
  }
  return curve;
}

}  // namespace dptrain
