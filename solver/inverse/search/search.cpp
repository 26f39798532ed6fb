#include "solver/inverse/search/search.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>

#include "solver/inverse/search/atlas.hpp"
#include "solver/inverse/search/precision.hpp"

namespace dptrain::inverse {
namespace {

constexpr int atlas_nodes = 48;
constexpr int direct_nodes = 24;
constexpr std::size_t fewest_rows_for_atlas = 64;
constexpr std::size_t rows_together = 128;
constexpr std::size_t most_dips = 6;
constexpr double rival_margin = 6.63;  // χ² at 99 %, for one degree of freedom

/// The χ² that sound readings exceed once in a thousand rows.
double misfit_limit(Eigen::Index freedom) {
  static const auto limits = [] {
    std::array<double, most_sensors + 2> table{};
    for (std::size_t i = 1; i < table.size(); ++i)
      table[i] = 2 * boost::math::gamma_q_inv(0.5 * static_cast<double>(i), 1e-3);
    return table;
  }();
  return limits.at(static_cast<std::size_t>(std::max<Eigen::Index>(freedom, 1)));
}

/// A local minimum of the misfit along straight lines between the nodes of a profile.
struct Dip {
  std::size_t node;
  double share;  ///< Of the way to the next node; 0 at a corner.
  double depth;  ///< The root of the misfit.
  double slack;  ///< How much lower the curve between the nodes may go.
};

std::vector<Dip> dips_of(std::span<const Descent> profile) {
  const auto open = [&](std::size_t k) {
    return k < profile.size() && profile[k].outcome == Outcome::settled;
  };
  std::vector<Dip> dips;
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
        dips.push_back({k, share, (here + share * change).norm(), 0.5 * length});
    }
    if (falling && share <= 0) dips.push_back({k, 0, here.norm(), std::max(length, last_length)});
    falling = share >= 1;
    last_length = length;
  }
  if (dips.empty()) {
    const auto best = std::ranges::min_element(profile, {}, &Descent::misfit);
    if (best->outcome != Outcome::lost)
      dips.push_back(
          {static_cast<std::size_t>(best - profile.begin()), 0, sqrt(best->misfit()), infinity});
  }
  std::ranges::sort(dips, {}, &Dip::depth);
  return dips;
}

/// A corner may hide two roots, as at a fold, so it is approached from both sides.
void add_seeds(std::span<const Descent> profile, std::vector<Descent>& seeds) {
  const Eigen::Index last = profile.front().unknowns.size() - 1;
  const auto composition = [&](std::size_t k, int shift) {
    return profile[static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(
                       static_cast<std::ptrdiff_t>(k) + shift, 0, std::ssize(profile) - 1))]
        .unknowns[last];
  };
  const std::vector<Dip> dips = dips_of(profile);
  const double limit = sqrt(misfit_limit(profile.front().row->sensors_used() - last));
  for (std::size_t i = 0; i < std::min(dips.size(), most_dips); ++i) {
    const auto [k, share, depth, slack] = dips[i];
    if (i > 0 && depth > limit + slack) continue;
    const auto add = [&, node = k](const Unknowns& start) {
      seeds.push_back({{profile[node].row, start}, {composition(node, -2), composition(node, 2)}});
    };
    const auto side = [&, node = k](std::size_t next) {
      return next < profile.size() && profile[next].outcome == Outcome::settled ? next : node;
    };
    const auto neighbour = std::ranges::find_if(dips, [node = k](const Dip& other) {
      return other.node + 1 == node || other.node == node + 1;
    });
    if (share > 0) {
      // Two dips side by side straddle a fold, where only the outer ends lead to different roots.
      const double outer = neighbour != dips.end() && neighbour->node < k ? 1 : 0;
      add(profile[k].unknowns + (neighbour == dips.end() ? share : outer) *
                                    (profile[k + 1].unknowns - profile[k].unknowns));
      continue;
    }
    add(profile[side(k - 1)].unknowns);
    if (side(k + 1) != side(k - 1) && depth < limit + slack) add(profile[side(k + 1)].unknowns);
  }
}

class Search : public Estimator {
 public:
  Search(const Case& c, const std::vector<Parameter>& settings, Engine engine)
      : model_(c, settings, engine), engine_(engine) {}

  std::vector<Estimate> estimate(const Observations& observed) override {
    const std::size_t count = row_count(observed.readings);
    const std::size_t sensors = observed.readings.size();
    const std::size_t width = observed.settings.size();
    const std::vector<double> readings = row_major(observed.readings, 0, count);
    const std::vector<double> settings = row_major(observed.settings, 0, count);
    prepare_atlas(settings, count);
    refine_ = engine_ == Engine::cvode || count < fewest_rows_for_atlas;
    std::vector<Estimate> estimates(count);
    std::vector<Row> rows;
    for (std::size_t first = 0; first < count; first += rows_together) {
      rows.clear();
      for (std::size_t i = first; i < std::min(count, first + rows_together); ++i) {
        rows.push_back(model_.make_row(std::span(readings).subspan(i * sensors, sensors),
                                       std::span(settings).subspan(i * width, width)));
      }
      const auto block = std::span(estimates).subspan(first, rows.size());
      solve(rows, block);
      name_suspects(rows, block);
    }
    return estimates;
  }

  [[nodiscard]] EngineUse use() const override { return model_.sweep().use(); }

 private:
  [[nodiscard]] std::vector<double> compositions(int count) const {
    if (!model_.has_composition()) return {0};
    const Axis axis{"", model_.bounds(model_.inner()), static_cast<std::size_t>(count)};
    std::vector<double> nodes(axis.range.width() > 0 ? axis.points : 1);
    for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = axis.at(i);
    return nodes;
  }

  void prepare_atlas(std::span<const double> settings, std::size_t count) {
    const std::size_t width = model_.settings().size();
    use_atlas_ =
        count >= fewest_rows_for_atlas && model_.size() == 2 && model_.has_rate() &&
        model_.has_composition() &&
        std::ranges::equal(settings.subspan(width), settings.first(settings.size() - width));
    if (use_atlas_ && !(atlas_ && atlas_->serves(settings.first(width))))
      atlas_ = std::make_unique<Atlas>(model_, settings.first(width), compositions(atlas_nodes));
  }

  [[nodiscard]] bool is_usable(const Row& row) const {
    return row.sensors_used() >= model_.size() &&
           std::ranges::equal(
               row.settings, model_.settings(),
               [](double value, const Parameter& p) { return p.key().allowed.contains(value); });
  }

  /// Scans each row, and notes in `flat` whether every composition fits it.
  std::vector<Descent> seeds_for(const std::vector<Row>& rows, std::vector<bool>& flat) {
    std::vector<Descent> seeds;
    const auto use = [&](std::span<const Descent> profile) {
      flat[static_cast<std::size_t>(profile.front().row - rows.data())] =
          std::ranges::all_of(profile, [](const Descent& node) { return node.misfit() < 0.01; });
      add_seeds(profile, seeds);
    };
    std::vector<Descent> starts;
    for (const Row& row : rows) {
      if (!is_usable(row)) continue;
      if (use_atlas_ && atlas_->scan(row, profile_)) {
        use(profile_);
      } else {
        starts.push_back({{&row, model_.first_guess(row)}});
      }
    }
    descend(model_, starts, 0.05);
    const std::vector<double> nodes = compositions(direct_nodes);
    if (nodes.size() == 1) return starts;
    std::vector<Descent> profiles;
    for (const Descent& start : starts) {
      for (const double composition : nodes) {
        Descent& node = profiles.emplace_back(start);
        if (start.outcome == Outcome::lost) node.unknowns = model_.first_guess(*start.row);
        node.unknowns[model_.inner()] = composition;
      }
    }
    descend(model_, profiles, 2e-3);
    for (std::size_t i = 0; i < starts.size(); ++i)
      use(std::span(profiles).subspan(i * nodes.size(), nodes.size()));
    return seeds;
  }

  void solve(const std::vector<Row>& rows, std::span<Estimate> estimates) {
    std::vector<bool> flat(rows.size());
    std::vector<Descent> ends = seeds_for(rows, flat);
    descend(model_, ends, 1e-6);
    for (Descent& end : ends) {
      if (end.outcome == Outcome::blocked && model_.has_composition() &&
          end.misfit() < 1e-3 * end.row->signal())
        creep_along_limit(model_, end);
    }
    const std::vector<Descent> states = distinct(ends);
    std::vector<Precision> precisions =
        precision_at(model_, std::vector<Guess>(states.begin(), states.end()));
    for (std::size_t i = 0; i < states.size(); ++i)
      precisions[i].at_limit = states[i].outcome == Outcome::blocked;
    for (std::size_t i = 0, next = 0; i < rows.size(); ++i) {
      std::vector<const Precision*> found;
      for (; next < states.size() && states[next].row == &rows[i]; ++next) {
        if (precisions[next].passed) found.push_back(&precisions[next]);
      }
      if (is_usable(rows[i])) estimates[i] = judge(rows[i], found, flat[i]);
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
      const auto same = [&](const Guess& other) {
        return (other.unknowns - end->unknowns).norm() < 1e-3;
      };
      if (first < states.size() && (end->outcome != Outcome::settled ||
                                    std::ranges::any_of(std::span(states).subspan(first), same)))
        continue;
      if (refine_ && end->row->readings.size() == model_.size() && end->misfit() < 1e-3)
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
    return square(outside /
                  between(state.sd[output::mass_flow], 1e-5 * flows.high, 0.03 * flows.high));
  }

  [[nodiscard]] Estimate judge(const Row& row, std::vector<const Precision*> found,
                               bool flat) const {
    Estimate estimate;
    estimate.verdict = Verdict::no_solution;
    if (found.empty()) return estimate;
    const auto misfit = [&](const Precision* state) { return state->chi_square + excess(*state); };
    std::ranges::sort(found, {}, [&](const Precision* state) {
      return std::pair(std::max(misfit(state), 1e-3), state->value[output::gas_fraction]);
    });
    const Precision& best = *found.front();
    estimate.value = best.value;
    estimate.chi_square = best.chi_square;
    const double gas_fraction = best.value[output::gas_fraction];
    const Interval searched = model_.gas_fractions();
    const bool on_bound =
        model_.has_composition() &&
        std::min(gas_fraction - searched.low, searched.high - gas_fraction) < 1e-9 &&
        best.chi_square > 1e-3;
    if (excess(best) > 1e-3) estimate.flag("outside_envelope");
    if (misfit(&best) > misfit_limit(row.sensors_used() - model_.size() + (on_bound ? 1 : 0)))
      return estimate;
    if (on_bound) estimate.flag("boundary");
    if (best.at_limit) estimate.flag("choking_limit");
    if (has_uncertainty(model_.source())) estimate.sd = best.sd;
    const bool has_rival =
        found.size() > 1 && misfit(found[1]) < misfit(&best) + rival_margin && !flat;
    if (has_rival) estimate.other = found[1]->value;
    if (has_rival && found.size() > 2 && misfit(found[2]) < misfit(&best) + rival_margin)
      estimate.flag("more_solutions");
    // The 95 % interval is wider than all that was searched.
    const bool vague = !(3.92 * best.widest_sd < 1) && searched.width() > 0;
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
    solve(reduced, retried);
    for (std::size_t k = 0; k < retried.size(); ++k) {
      std::string& suspect = estimates[owners[k].first].suspect;
      if (retried[k].answered())
        suspect += (suspect.empty() ? "" : " or ") + model_.source().sensors[owners[k].second].name;
    }
  }

  MeterModel model_;
  Engine engine_;
  std::unique_ptr<Atlas> atlas_;
  std::vector<Descent> profile_;
  bool use_atlas_ = false;
  bool refine_ = false;
};

}  // namespace

std::unique_ptr<Estimator> make_search(const Case& c, const std::vector<Parameter>& settings,
                                       Engine engine) {
  return std::make_unique<Search>(c, settings, engine);
}

}  // namespace dptrain::inverse
