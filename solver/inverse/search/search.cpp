// Finds every state that fits a row of readings, without a starting guess.
//
// At a fixed composition the readings rise with the flow, so the other unknowns have one best fit.
// All the difficulty lies along the composition, where a meter's readings can fold back on
// themselves. So the search has four steps:
//
// 1. The profile: the best fit at each of a row of compositions, and the residuals that it leaves.
//    A `LookupTable` gives it for many rows, and the model itself where that is too rough.
// 2. Its local minima: where straight lines between those residuals pass nearest to zero.
// 3. A descent on the model from each, held between the nodes around it to keep roots apart.
// 4. The verdict: each distinct end gets its χ² and its uncertainty. The best is the answer if it
//    fits, and the next is a rival if it fits nearly as well.
//
// Two roots between the same two nodes are found if they straddle a fold; three are not.

#include "solver/inverse/search/search.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <utility>

#include "solver/inverse/correlation_limits.hpp"
#include "solver/inverse/search/lookup_table.hpp"
#include "solver/uncertainty/rivals.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain::inverse {
namespace {

/// The compositions of a profile. Each costs about four marches without a table.
constexpr std::size_t profile_nodes = 24;
/// A rival at an end of the range shows only as a fall in the last step. So one more node stands
/// this share of the range inside each end.
constexpr double end_step = 0.02;
/// A table of fewer rows can afford KINSOL for each.
constexpr std::size_t fewest_rows_unrefined = 64;
/// Enough rows to fill the batch engine's lanes, and few enough to stay in the cache.
constexpr std::size_t rows_together = 128;
/// A profile with more minima than this is flat, and its minima are noise.
constexpr std::size_t most_minima = 6;

// Descents end at steps of these sizes. Newton's method leaves about the square of its last step.
constexpr double start_tolerance = 0.05;    // only a start for the nodes of a profile
constexpr double profile_tolerance = 2e-3;  // leaves less than the 1e-5 of an exact sensor
constexpr double root_tolerance = 1e-6;     // leaves less than the error of a march

/// The share of sound rows that are refused as having no solution.
constexpr double false_alarm_rate = 1e-3;
/// χ² at 99 %, for one degree of freedom: a state within this of the best cannot be ruled out.
constexpr double rival_margin = 6.63;
/// A χ² below this is an exact fit, and what differs between two such is rounding.
constexpr double negligible_misfit = 1e-3;
/// Readings just beyond a fold have one nearest state, in a minimum so flat that descents from its
/// two sides may end this far apart.
constexpr double flat_minimum_width = 0.02;
/// A profile is flat if no node is off by a tenth of a standard deviation.
constexpr double flat_misfit = 0.01;
/// An end blocked by choking is worth the slow search along the limit if it is within about 3 % of
/// the readings; this is the square of that.
constexpr double near_miss_share = 1e-3;
/// A gas fraction this near to an end of its range is on it, but for rounding.
constexpr double bound_rounding = 1e-9;
/// A flow outside the envelope is judged by its own standard deviation, held within these shares of
/// the highest flow: an exact one is allowed rounding, and a vague one cannot excuse any distance.
constexpr Interval envelope_leeway{1e-5, 0.03};
/// A flow that is further than this factor outside the envelope is no near miss.
constexpr double envelope_reach = 2;
/// A table's error bound is an estimate, so a node is ruled out only by this many times as much.
constexpr double bound_margin = 2;

/// The χ² that sound readings exceed once in a thousand rows.
double misfit_limit(Eigen::Index freedom) {
  static const auto limits = [] {
    std::array<double, most_sensors + 2> table{};
    for (std::size_t i = 1; i < table.size(); ++i)
      table[i] = 2 * boost::math::gamma_q_inv(0.5 * static_cast<double>(i), false_alarm_rate);
    return table;
  }();
  return limits.at(static_cast<std::size_t>(std::max<Eigen::Index>(freedom, 1)));
}

/// A local minimum of the misfit along straight lines between the nodes of a profile.
struct LocalMinimum {
  std::size_t node;
  double share;  ///< Of the way to the next node; 0 at a corner.
  double depth;  ///< The root of the misfit.
  double slack;  ///< How much lower the curve between the nodes may go.
};

std::vector<LocalMinimum> local_minima(std::span<const Descent> profile) {
  const auto open = [&](std::size_t k) {
    return k < profile.size() && profile[k].outcome == Outcome::settled;
  };
  std::vector<LocalMinimum> minima;
  bool falling = true;
  double last_length = 0;
  for (std::size_t k = 0; k < profile.size(); ++k) {
    if (!open(k)) {
      falling = true;
      last_length = infinity;
      continue;
    }
    const Residuals& here = profile[k].remainder;
    double share = 0;
    double length = k + 1 < profile.size() ? infinity : 0;
    if (open(k + 1)) {
      const auto change = profile[k + 1].remainder - here;
      const double squared = change.squaredNorm();
      share = -here.dot(change) / (squared + tiny);
      length = sqrt(squared);
      if (share > 0 && share < 1)
        minima.push_back({k, share, (here + share * change).norm(), 0.5 * length});
    }
    if (falling && share <= 0) minima.push_back({k, 0, here.norm(), std::max(length, last_length)});
    falling = share >= 1;
    last_length = length;
  }
  if (minima.empty()) {
    const auto best = std::ranges::min_element(profile, {}, &Descent::misfit);
    if (best->outcome != Outcome::lost)
      minima.push_back(
          {static_cast<std::size_t>(best - profile.begin()), 0, sqrt(best->misfit()), infinity});
  }
  std::ranges::sort(minima, {}, &LocalMinimum::depth);
  return minima;
}

/// A corner may hide two roots, as at a fold, so it is approached from both sides.
void add_seeds(std::span<const Descent> profile, std::vector<Descent>& seeds) {
  const Eigen::Index last = profile.front().unknowns.size() - 1;
  const auto composition = [&](std::size_t k, int shift) {
    return profile[static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(
                       static_cast<std::ptrdiff_t>(k) + shift, 0, std::ssize(profile) - 1))]
        .unknowns[last];
  };
  const std::vector<LocalMinimum> minima = local_minima(profile);
  const double limit = sqrt(misfit_limit(profile.front().row->sensors_used() - last));
  for (std::size_t i = 0; i < std::min(minima.size(), most_minima); ++i) {
    const auto [k, share, depth, slack] = minima[i];
    if (i > 0 && depth > limit + slack) continue;
    const auto add = [&, node = k](const Unknowns& start) {
      seeds.push_back({{profile[node].row, start}, {composition(node, -2), composition(node, 2)}});
    };
    const auto side = [&, node = k](std::size_t next) {
      return next < profile.size() && profile[next].outcome == Outcome::settled ? next : node;
    };
    const auto neighbour = std::ranges::find_if(minima, [node = k](const LocalMinimum& other) {
      return other.node + 1 == node || other.node == node + 1;
    });
    if (share > 0) {
      // Two minima side by side straddle a fold, where only the outer ends lead to different roots.
      const double outer = neighbour != minima.end() && neighbour->node < k ? 1 : 0;
      add(profile[k].unknowns + (neighbour == minima.end() ? share : outer) *
                                    (profile[k + 1].unknowns - profile[k].unknowns));
      continue;
    }
    add(profile[side(k - 1)].unknowns);
    if (side(k + 1) != side(k - 1) && depth < limit + slack) add(profile[side(k + 1)].unknowns);
  }
}

/// The nodes of a table's profile whose `bounds` could hide a minimum or move one by over a node:
/// they may fit the readings, or be the nearest to, and a neighbour is not clearly different.
std::vector<std::size_t> unresolved_nodes(std::span<const Descent> profile,
                                          std::span<const double> bounds) {
  const auto is_open = [&](std::size_t node) {
    return node < profile.size() && profile[node].outcome == Outcome::settled;
  };
  std::vector<std::size_t> nodes;
  double reach = not_a_number;
  for (std::size_t k = 0; k < profile.size(); ++k) {
    const auto is_clear_of = [&](std::size_t next) {
      return !is_open(next) ||
             (profile[next].remainder - profile[k].remainder).squaredNorm() >= square(bounds[k]);
    };
    if (is_open(k) && (is_open(k - 1) || is_open(k + 1)) && is_clear_of(k - 1) &&
        is_clear_of(k + 1))
      continue;
    if (std::isnan(reach)) {
      const double least = std::ranges::min_element(profile, {}, &Descent::misfit)->misfit();
      reach =
          sqrt(std::max(least, misfit_limit(profile[k].row->sensors_used() - 1)) + rival_margin);
    }
    if (sqrt(profile[k].misfit()) < reach + bound_margin * bounds[k]) nodes.push_back(k);
  }
  return nodes;
}

bool is_same_state(const Descent& one, const Descent& other) {
  const bool is_one_minimum =
      one.misfit() > negligible_misfit && abs(one.misfit() - other.misfit()) < negligible_misfit;
  return (one.unknowns - other.unknowns).norm() <
         (is_one_minimum ? flat_minimum_width : same_state_distance);
}

std::vector<double> compositions_of(const MeterModel& model) {
  if (!model.has_composition()) return {0};
  const Axis axis{"", model.bounds(model.inner()), profile_nodes};
  std::vector<double> nodes(axis.range.width() > 0 ? axis.points : 1);
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = axis.at(i);
  if (nodes.size() == 1) return nodes;
  nodes.insert(nodes.begin() + 1, axis.range.low + end_step * axis.range.width());
  nodes.insert(nodes.end() - 1, axis.range.high - end_step * axis.range.width());
  return nodes;
}

/// What the profiles of some rows showed.
struct Seeds {
  explicit Seeds(const std::vector<Row>& rows) : first(rows.data()), flat(rows.size()) {}

  [[nodiscard]] std::size_t place_of(const Row* row) const {
    return static_cast<std::size_t>(row - first);
  }

  void add(std::span<const Descent> profile) {
    flat[place_of(profile.front().row)] = std::ranges::all_of(
        profile, [](const Descent& node) { return node.misfit() < flat_misfit; });
    add_seeds(profile, starts);
  }

  const Row* first;
  std::vector<bool> flat;  ///< For each row, whether every composition fits it.
  std::vector<Descent> starts;
};

class Search : public Estimator {
 public:
  Search(const Case& c, const std::vector<Parameter>& settings, Engine engine)
      : model_(c, settings, engine),
        variants_(model_, engine),
        limits_(correlation_limits(Rig(c), std::ranges::none_of(settings, &Parameter::is_flow))),
        engine_(engine),
        compositions_(compositions_of(model_)),
        tables_(model_, compositions_) {}

  std::vector<Estimate> estimate(const Observations& observed) override {
    const std::size_t count = row_count(observed.readings);
    const std::size_t sensors = observed.readings.size();
    const std::size_t width = observed.settings.size();
    const std::vector<double> readings = row_major(observed.readings, 0, count);
    const std::vector<double> settings = row_major(observed.settings, 0, count);
    prepare_tables(readings, settings, count);
    refine_ = engine_ == Engine::cvode || count < fewest_rows_unrefined;
    std::vector<Estimate> estimates(count);
    std::vector<Row> rows;
    for (std::size_t first = 0; first < count; first += rows_together) {
      rows.clear();
      for (std::size_t i = first; i < std::min(count, first + rows_together); ++i) {
        rows.push_back(model_.make_row(std::span(readings).subspan(i * sensors, sensors),
                                       std::span(settings).subspan(i * width, width),
                                       observed.samples_in(i)));
      }
      const auto block = std::span(estimates).subspan(first, rows.size());
      solve(rows, block, true);
      name_suspects(rows, block);
      if (limits_) std::ranges::for_each(block, limits_);
    }
    return estimates;
  }

  [[nodiscard]] EngineUse use() const override { return model_.use(); }

 private:
  void prepare_tables(std::span<const double> readings, std::span<const double> settings,
                      std::size_t count) {
    if (model_.size() != 2 || !model_.has_rate() || !model_.has_composition()) return;
    const std::size_t sensors = model_.source().sensors.size();
    const std::size_t width = model_.settings().size();
    std::vector<SettingBox::Settings> usable;
    for (std::size_t i = 0; i < count; ++i) {
      const Row row = model_.make_row(readings.subspan(i * sensors, sensors),
                                      settings.subspan(i * width, width));
      if (is_usable(row)) usable.push_back(row.settings);
    }
    tables_.prepare(std::move(usable));
  }

  [[nodiscard]] bool is_usable(const Row& row) const {
    return row.sensors_used() >= model_.size() &&
           std::ranges::equal(
               row.settings, model_.settings(),
               [](double value, const Parameter& p) { return p.key().allowed.contains(value); });
  }

  /// Takes the profiles that a table can give, and marches only their unresolved nodes.
  void scan_tables(const std::vector<Row>& rows, Seeds& seeds) {
    std::vector<Descent> profile;
    std::vector<double> bounds;
    std::vector<Descent> waiting;  // the profiles that have unresolved nodes
    std::vector<Descent> marched;
    std::vector<std::size_t> places;  // of those nodes in `waiting`
    for (const Row& row : rows) {
      const LookupTable* table = is_usable(row) ? tables_.find(row.settings) : nullptr;
      if (table == nullptr || !table->scan(row, profile, bounds)) continue;
      const std::vector<std::size_t> nodes = unresolved_nodes(profile, bounds);
      for (const std::size_t k : nodes) {
        marched.push_back(profile[k]);
        places.push_back(waiting.size() + k);
      }
      if (nodes.empty()) {
        seeds.add(profile);
      } else {
        waiting.insert(waiting.end(), profile.begin(), profile.end());
      }
    }
    descend(model_, marched, profile_tolerance);
    for (std::size_t i = 0; i < marched.size(); ++i) waiting[places[i]] = marched[i];
    add_profiles(waiting, seeds);
  }

  /// Marches every node of these rows' profiles.
  void scan_directly(const std::vector<const Row*>& rows, Seeds& seeds) {
    std::vector<Descent> starts;
    starts.reserve(rows.size());
    for (const Row* row : rows) starts.push_back({{row, model_.first_guess(*row)}});
    descend(model_, starts, start_tolerance);
    if (compositions_.size() == 1) {
      seeds.starts = std::move(starts);
      return;
    }
    std::vector<Descent> profiles;
    for (const Descent& start : starts) {
      for (const double composition : compositions_) {
        Descent& node = profiles.emplace_back(start);
        if (start.outcome == Outcome::lost) node.unknowns = model_.first_guess(*start.row);
        node.unknowns[model_.inner()] = composition;
      }
    }
    descend(model_, profiles, profile_tolerance);
    add_profiles(profiles, seeds);
  }

  void add_profiles(std::span<const Descent> profiles, Seeds& seeds) const {
    for (std::size_t i = 0; i < profiles.size(); i += compositions_.size())
      seeds.add(profiles.subspan(i, compositions_.size()));
  }

  /// Follows every minimum of each row to its end. A row is scanned directly if no table serves it,
  /// or if the model does not bear the table out: the best descent found no minimum where it was
  /// sent.
  std::vector<Descent> refine_minima(const std::vector<Row>& rows, Seeds& seeds) {
    scan_tables(rows, seeds);
    std::vector<Descent> ends = std::exchange(seeds.starts, {});
    descend(model_, ends, root_tolerance);
    std::vector<const Descent*> best(rows.size());
    for (const Descent& end : ends) {
      const Descent*& held = best[seeds.place_of(end.row)];
      if (end.misfit() < (held == nullptr ? infinity : held->misfit())) held = &end;
    }
    std::vector<const Row*> left;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (is_usable(rows[i]) && (best[i] == nullptr || best[i]->outcome == Outcome::stalled))
        left.push_back(&rows[i]);
    }
    std::erase_if(ends,
                  [&](const Descent& end) { return std::ranges::binary_search(left, end.row); });
    scan_directly(left, seeds);
    descend(model_, seeds.starts, root_tolerance);
    ends.insert(ends.end(), seeds.starts.begin(), seeds.starts.end());
    return ends;
  }

  void solve(const std::vector<Row>& rows, std::span<Estimate> estimates, bool with_budgets) {
    Seeds seeds(rows);
    std::vector<Descent> ends = refine_minima(rows, seeds);
    for (Descent& end : ends) {
      if (end.outcome == Outcome::blocked && model_.has_composition() &&
          end.misfit() < near_miss_share * end.row->signal())
        scan_along_limit(model_, end);
    }
    const std::vector<Descent> states = distinct(ends);
    const std::vector<Guess> guesses(states.begin(), states.end());
    std::vector<Precision> precisions = precision_at(model_, variants_, guesses);
    for (std::size_t i = 0; i < states.size(); ++i)
      precisions[i].at_limit = states[i].outcome == Outcome::blocked;
    std::vector<Answer> answers;
    for (std::size_t i = 0, next = 0; i < rows.size(); ++i) {
      std::vector<const Precision*> found;
      for (; next < states.size() && states[next].row == &rows[i]; ++next) {
        if (precisions[next].passed) found.push_back(&precisions[next]);
      }
      if (!is_usable(rows[i])) continue;
      estimates[i] = judge(rows[i], found, seeds.flat[i]);
      if (!estimates[i].answered() && !estimates[i].is_near_miss()) continue;
      const auto best = static_cast<std::size_t>(found.front() - precisions.data());
      answers.push_back({&guesses[best], &precisions[best]});
    }
    if (!with_budgets) return;
    add_rival_errors(model_, variants_, answers, Given::readings);
    for (const auto& [state, precision] : answers) {
      Estimate& estimate = estimates[seeds.place_of(state->row)];
      if (has_uncertainty(model_.source()) || !variants_.empty())
        estimate.budget = precision->budget;
      if (precision->beyond_calibration > 0 && estimate.answered())
        estimate.flag("outside_calibration");
    }
  }

  /// The different places where descents ended, by row.
  std::vector<Descent> distinct(std::vector<Descent>& ends) {
    std::vector<Descent*> order;
    for (Descent& end : ends) {
      if (end.outcome != Outcome::lost) order.push_back(&end);
    }
    std::ranges::stable_sort(order, {},
                             [](const Descent* end) { return std::pair(end->row, end->misfit()); });
    std::vector<Descent> states;
    std::size_t first = 0;
    for (Descent* end : order) {
      if (states.empty() || states.back().row != end->row) first = states.size();
      const auto same = [&](const Descent& other) { return is_same_state(other, *end); };
      if (first < states.size() && (end->outcome != Outcome::settled ||
                                    std::ranges::any_of(std::span(states).subspan(first), same)))
        continue;
      if (refine_ && end->row->readings.size() == model_.size() &&
          end->misfit() < negligible_misfit)
        refine_root(model_, *end);
      states.push_back(*end);
    }
    return states;
  }

  /// What a state's lying outside the envelope's mass flows adds to its misfit.
  [[nodiscard]] double excess(const Precision& state) const {
    const double flow = state.value[output::mass_flow];
    const Interval flows = model_.mass_flows();
    if (!model_.has_rate() || !model_.has_composition() || flows.contains(flow)) return 0;
    const double outside = std::max(flows.low - flow, flow - flows.high);
    return square(outside / between(state.sd[output::mass_flow], envelope_leeway.low * flows.high,
                                    envelope_leeway.high * flows.high));
  }

  [[nodiscard]] double miss_of(const Row& row, const Precision& state) const {
    const double flow = state.value[output::mass_flow];
    if (excess(state) > 0 && (envelope_reach * flow < model_.mass_flows().low ||
                              flow > envelope_reach * model_.mass_flows().high))
      return not_a_number;
    const auto beyond_error = (state.at.residuals.array().abs() - sqrt(misfit_limit(1))).max(0);
    return (beyond_error / ((row.readings.array() * row.weights.array()).abs() + tiny)).maxCoeff();
  }

  /// Sorts `found`, with the best first.
  [[nodiscard]] Estimate judge(const Row& row, std::vector<const Precision*>& found,
                               bool flat) const {
    Estimate estimate;
    estimate.verdict = Verdict::no_solution;
    if (found.empty()) return estimate;
    const auto misfit = [&](const Precision* state) { return state->chi_square + excess(*state); };
    std::ranges::sort(found, {}, [&](const Precision* state) {
      return std::pair(std::max(misfit(state), negligible_misfit),
                       state->value[output::gas_fraction]);
    });
    const Precision& best = *found.front();
    estimate.value = best.value;
    estimate.chi_square = best.chi_square;
    const double gas_fraction = best.value[output::gas_fraction];
    const Interval searched = model_.gas_fractions();
    const bool at_end =
        model_.has_composition() &&
        std::min(gas_fraction - searched.low, searched.high - gas_fraction) < bound_rounding;
    const bool on_bound = at_end && best.chi_square > negligible_misfit;
    if (at_end) {
      // Where the readings hardly tell the composition, a straight line leads anywhere.
      vector_of(estimate.beyond_bound) =
          at_most(searched.width() / (abs(best.step_left[output::gas_fraction]) + tiny), 1.0) *
          best.step_left;
      estimate.sensors_gas_fraction_sd = sqrt(best.variances[1].sum());
    }
    if (excess(best) > negligible_misfit) estimate.flag("outside_envelope");
    if (misfit(&best) > misfit_limit(row.sensors_used() - model_.size() + (on_bound ? 1 : 0))) {
      estimate.miss = miss_of(row, best);
      return estimate;
    }
    if (on_bound) estimate.flag("boundary");
    if (best.at_limit) estimate.flag("choking_limit");
    if (has_uncertainty(model_.source())) estimate.sd = best.sd;
    const bool has_rival =
        found.size() > 1 && misfit(found[1]) < misfit(&best) + rival_margin && !flat;
    if (has_rival) estimate.other = found[1]->value;
    if (has_rival && found.size() > 2 && misfit(found[2]) < misfit(&best) + rival_margin)
      estimate.flag("more_solutions");
    // The 95 % interval is wider than all that was searched.
    const bool vague = !(2 * interval_reach * best.widest_sd < 1) && searched.width() > 0;
    estimate.verdict = vague ? Verdict::unobservable : Verdict::ok;
    if (has_rival) estimate.verdict = Verdict::ambiguous;
    return estimate;
  }

  /// Solves each row that fits no state again, without each of its sensors in turn.
  void name_suspects(const std::vector<Row>& rows, std::span<Estimate> estimates) {
    std::vector<Row> reduced;
    std::vector<std::pair<std::size_t, std::size_t>> owners;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (estimates[i].verdict != Verdict::no_solution || rows[i].sensors_used() <= model_.size())
        continue;
      for (Eigen::Index k = 0; k < rows[i].weights.size(); ++k) {
        if (rows[i].weights[k] == 0) continue;
        reduced.emplace_back(rows[i]).weights[k] = 0;
        owners.emplace_back(i, k);
      }
    }
    if (reduced.empty()) return;
    std::vector<Estimate> retried(reduced.size());
    solve(reduced, retried, false);
    for (std::size_t k = 0; k < retried.size(); ++k) {
      std::string& suspect = estimates[owners[k].first].suspect;
      if (retried[k].answered())
        suspect += (suspect.empty() ? "" : " or ") + model_.source().sensors[owners[k].second].name;
    }
  }

  MeterModel model_;
  Variants variants_;
  CorrelationLimits limits_;
  Engine engine_;
  std::vector<double> compositions_;
  TableCache tables_;
  bool refine_ = false;
};

}  // namespace

std::unique_ptr<Estimator> make_search(const Case& c, const std::vector<Parameter>& settings,
                                       Engine engine) {
  return std::make_unique<Search>(c, settings, engine);
}

}  // namespace dptrain::inverse
