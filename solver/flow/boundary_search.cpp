#include "solver/flow/boundary_search.hpp"

#include <utility>

#include "base/edge_search.hpp"
#include "base/root_search.hpp"
#include "solver/flow/energy.hpp"
#include "solver/flow/plan.hpp"

namespace dptrain {
namespace {

/// Of a number that is searched for: the marches' rounding allows no finer.
constexpr double finest_precision = 1e-13;

/// Foresees the edge of a family from its passing members, whose headroom h falls to 0 there.
///
/// With h = 1 − M², gas is short of its critical flow in proportion to −h − ln(1 − h) in a nozzle,
/// and to h/(1 − h) + ln(1 − h) in a long pipe. Both start as h², and a blend of the two fits any
/// edge up to h³. Two members fix the pipe's law, which errs on the short side, and three the
/// blend.
class EdgePredictor {
 public:
  void add(double at, double headroom) {
    constexpr double distinct = 0.99;  // a member that is no nearer than this adds only noise
    if (!(headroom < 1)) return;
    if (count_ > 0 && headroom > members_[0].headroom) count_ = 0;
    if (count_ == 0 || headroom < distinct * members_[0].headroom) {
      members_ = {{{}, members_[0], members_[1]}};
      ++count_;
    }
    const double logarithm = log1p(-headroom);
    members_[0] = {at, headroom, -headroom - logarithm, headroom / (1 - headroom) + logarithm};
  }

  /// A place that is likely to be just on the passing side. NaN if nothing can be said.
  [[nodiscard]] double aim() const {
    // How far short to aim: of the distance that is left, and of the blend's correction to it.
    constexpr double first_caution = 0.02;
    constexpr double caution = 0.2;
    if (count_ < 2) return not_a_number;
    const auto& [last, second, third] = members_;
    // The edge by the pipe's law, and how much of the nozzle's it would be wrong by.
    const auto fit = [&near = last](const Member& far) {
      const double share = near.pipe / (far.pipe - near.pipe);
      return std::pair(near.at - share * (far.at - near.at),
                       near.nozzle - share * (far.nozzle - near.nozzle));
    };
    const auto [rough, bias] = fit(second);
    const auto [rougher, more_bias] = fit(third);
    const double correction = (rough - rougher) * bias / (more_bias - bias);
    const double left = rough - last.at;
    if (count_ == 2 || !(correction / left > -0.5)) return rough - first_caution * left;
    return rough + correction - std::copysign(caution * correction, left);
  }

 private:
  struct Member {
    double at;
    double headroom;
    double nozzle;
    double pipe;
  };
  std::array<Member, 3> members_{};  // the nearest first
  int count_ = 0;
};

std::optional<Limit> limit_at(const March& critical, const March& blocked) {
  if (blocked.passed()) return std::nullopt;
  return Limit{blocked.status, critical.stream.mass_flow, blocked.stop.element,
               blocked.stop.position};
}

/// A root finder also stops at a jump; only a true match is an answer.
Solution verified(Solution solution, double outlet_pressure) {
  constexpr double true_match = 1e-5;  // a sonic pressure is known to about six digits
  if (solution.march.passed() &&
      abs(solution.march.outlet_pressure() / outlet_pressure - 1) > true_match) {
    solution.status = solution.march.status = Status::failed;
  }
  return solution;
}

/// Whether a jump could lower the pressure at the end of a march whose last duct has choked. With
/// an algebraic slip, that outlet is itself the place that chokes.
bool has_room_at_outlet(const Rig& rig, const March& march) {
  return has_two_fluids(rig.elements.back(), march.stream) &&
         subsonic_margin(passage_at(rig, march.stream, march.stop), march.stop.station) >
             sonic_within &&
         march.outlet_pressure() > (1 + sonic_within) * march.stream.lowest_pressure;
}

}  // namespace

Solution solution_of(March march) {
  Solution solution;
  solution.status = march.status;
  solution.march = std::move(march);
  return solution;
}

Task<BoundarySearch::Edge> BoundarySearch::narrowed(const Family& family, Edge& edge,
                                                    double enough) {
  // A limit that the headroom does not foresee, such as a correlation's, may be as steep as a
  // choke, and no relief puts the flow exactly at it.
  constexpr double foreseen = 1e-3;
  constexpr double unforeseen_precision = 1e-12;
  constexpr double backtrack = 0.1;  // of the bracket; a forecast overshoots by little
  constexpr double near_edge = 0.4;  // a headroom: within a tenth or so of a choke
  Trial& passing = edge.passing;
  Trial& blocked = edge.blocked;
  EdgePredictor forecast;
  forecast.add(passing.at, passing.march.headroom);
  double aim = not_a_number;
  bool has_backtracked = false;
  for (EdgeSearch search(passing.at, blocked.at);;) {
    const double precision =
        passing.march.headroom < foreseen ? options_.precision : unforeseen_precision;
    const double resolution = precision * std::max(passing.at, blocked.at) + tiny;
    if (search.width() <= resolution) co_return std::move(edge);
    Trial next = co_await slot_.trial(family, search.next(resolution, aim));
    search.take(next.at, next.march.passed());
    if (next.march.passed()) {
      const bool is_enough =
          next.march.headroom < near_edge &&
          next.march.outlet_pressure() < std::min(enough, passing.march.outlet_pressure());
      passing = std::move(next);
      if (is_enough) co_return std::move(edge);
      forecast.add(passing.at, passing.march.headroom);
      aim = forecast.aim();
      has_backtracked = false;
      continue;
    }
    // Two members that are stopped at one place miss it by amounts that point to the edge.
    const double missed = next.march.miss;
    aim = next.at + (next.at - blocked.at) * missed / (blocked.march.miss - missed);
    if (next.march.next_segment != blocked.march.next_segment ||
        !(missed > 0 && missed < blocked.march.miss && blocked.march.miss < 1))
      aim = search.took_guess() && !std::exchange(has_backtracked, true)
                ? blend(backtrack, next.at, passing.at)
                : not_a_number;
    blocked = std::move(next);
  }
}

/// The edge of a family in mass flow. A tall riser can fail at low flows too, so the search starts
/// from a jet that the whole pressure drives through the narrowest bore. A liquid that only gains
/// pressure has no edge, and then both members pass.
Task<std::optional<BoundarySearch::Edge>> BoundarySearch::largest_flow(const Family& family,
                                                                       const Stream<double>& fluids,
                                                                       double enough) {
  constexpr double fastest = 16;  // such jets through the widest bore
  constexpr int most_halvings = 50;
  Interval areas{infinity, 0};
  for (const Element& element : rig_->elements) {
    for (const double bore : {element.inlet_diameter, element.outlet_diameter})
      areas = {std::min(areas.low, circle_area(bore)), std::max(areas.high, circle_area(bore))};
  }
  const double most = fastest * areas.high * sqrt(2 * fluids.pressure * fluids.liquid_density);
  const Stream<double> fast = family(most).stream;
  const double volume = blend(fast.quality, 1 / fast.liquid_density, 1 / fast.gas_density);
  Edge edge;
  edge.blocked = co_await slot_.trial(family, areas.low * sqrt(fast.pressure / volume));
  while (edge.blocked.march.passed()) {
    edge.passing = edge.blocked;
    if (edge.passing.at == most) co_return edge;
    edge.blocked = co_await slot_.trial(family, std::min(2 * edge.passing.at, most));
  }
  for (int i = 0; !edge.passing.march.passed(); ++i) {
    if (i == most_halvings) co_return std::nullopt;
    if (i > 0) edge.blocked = std::move(edge.passing);
    edge.passing = co_await slot_.trial(family, 0.5 * edge.blocked.at);
  }
  Edge found = co_await narrowed(family, edge, enough);
  co_return found;
}

/// The member between two others that ends at the target. Pressures go as the root of the
/// distance from the family's `edge`, so that root is what is searched.
Task<Trial> BoundarySearch::matching(const Family& family, const Trial& first, const Trial& second,
                                     double edge) {
  const auto excess = [&](const March& march) {
    return march.passed() ? (march.stream.pressure - target_) - march.stop.station.drop : -target_;
  };
  const bool first_is_near = abs(first.at - edge) < abs(second.at - edge);
  const Trial& near = first_is_near ? first : second;
  const Trial& far = first_is_near ? second : first;
  // With `depth` that root, as a share of the far member's, and `rise` = 1 − depth. That keeps the
  // digits of a member next to the far one, which may be a flow at rest.
  const double most = 1 - sqrt((near.at - edge) / (far.at - edge));
  const auto at_rise = [&](double rise) { return far.at + (edge - far.at) * rise * (2 - rise); };
  const double span = excess(near.march) - excess(far.march);
  const double sign = span < 0 ? -1 : 1;
  RootSearch<double> search(0, most, most * between(-excess(far.march) / span, 0, 1),
                            abs(span) / most);
  constexpr int most_trials = 200;  // a jump next to a flow at rest could be halved for ever
  const bool may_part = BranchFollower::is_needed(*rig_, first.march.stream);
  const auto note = [&](const Trial& member) {
    if (may_part) (leaves_above(member.march, target_) ? nearest_.above : nearest_.below) = member;
  };
  nearest_ = {};
  note(first);
  note(second);
  for (int i = 1;; ++i) {
    const double rise = search.trial();
    Trial member = co_await slot_.trial(family, at_rise(rise));
    note(member);
    const double miss = excess(member.march);
    const double drop = abs(member.march.stop.station.drop);
    // Of the unknown's logarithm, by the rise.
    const double pace = abs(2 * (edge - far.at) * (1 - rise) / member.at) + tiny;
    const bool is_open = search.take(sign * miss, finest_precision / (pace + 1));
    sensitivity_ = abs(search.slope()) / (pace * drop + tiny);
    if (!is_open || i == most_trials ||
        abs(miss) <= options_.precision * drop * at_most(sensitivity_, 1.0))
      co_return member;
  }
}

Task<bool> BoundarySearch::leaves_bracket(const Family& family, const Trial& root, Bracket& pair) {
  pair.above = root;
  if (!nearest_.above.march.passed()) co_return false;
  BranchFollower follower(*rig_, marcher_->plan(), slot_, target_, options_.precision);
  if (follower.meets_outlet(root.march)) co_return false;
  pair = nearest_;
  const double width = options_.precision * std::max(pair.above.at, pair.below.at);
  const bool meets = co_await follower.narrow(family, pair.above.at, pair.below.at, width, pair);
  co_return !meets;
}

Task<Solution> BoundarySearch::solution_at(const Family& family, const Trial& root) {
  Bracket pair;
  const bool goes_on = co_await leaves_bracket(family, root, pair);
  if (!goes_on) co_return verified(solution_of(std::move(pair.above.march)), target_);
  Solution solution = co_await relieve(pair);
  co_return solution;
}

Task<std::optional<Limit>> BoundarySearch::limit(Stream<double> stream) {
  const Family family = [&](double mass_flow) {
    stream.mass_flow = mass_flow;
    return MarchRequest{rig_, stream};
  };
  const std::optional<Edge> edge = co_await largest_flow(family, stream, 0);
  if (!edge) co_return std::nullopt;
  co_return limit_at(edge->passing.march, edge->blocked.march);
}

Task<Solution> BoundarySearch::solve(const Boundary& boundary) {
  target_ = boundary[Condition::outlet_pressure];
  return boundary.has_both_pressures() ? solve_mass_flow(boundary) : solve_inlet_pressure(boundary);
}

Task<Solution> BoundarySearch::solve_inlet_pressure(Boundary boundary) {
  constexpr double step_up = 1.5;
  constexpr double step_down = 0.7;
  const Family family = [&](double pressure) {
    boundary[Condition::pressure] = pressure;
    return MarchRequest{rig_, inlet_->stream(boundary)};
  };
  Trial low = co_await slot_.trial(family, target_);
  Trial high = low;
  while (!leaves_above(high.march, target_)) {
    const double next = step_up * high.at;
    const Stream<double> fluids = inlet_->fluids(next, boundary[Condition::temperature]);
    if (next > condition_keys().front().allowed.high ||
        fluids.gas_density >= fluids.liquid_density) {
      if (high.march.passed()) high.march.status = Status::choked;
      co_return solution_of(std::move(high.march));
    }
    low = std::move(high);
    high = co_await slot_.trial(family, next);
  }
  while (leaves_above(low.march, target_)) {
    high = std::move(low);
    low = co_await slot_.trial(family, step_down * high.at);
  }
  double edge_pressure = 0;
  if (!low.march.passed()) {
    Edge wide{high, low};
    Edge edge = co_await narrowed(family, wide);
    if (leaves_above(edge.passing.march, target_)) {
      // The liquid would have to boil ahead of the train, and no choke in it holds the flow.
      const Stream<double>& blocked = edge.blocked.march.stream;
      if (blocked.release.boils && blocked.is_superheated())
        co_return solution_of(std::move(edge.blocked.march));
      Bracket pair{edge.passing, edge.blocked};
      Solution beyond = co_await relieve(pair);
      co_return beyond;
    }
    low = std::move(edge.passing);
    edge_pressure = low.at;
  }
  Trial root = co_await matching(family, low, high, edge_pressure);
  Solution solution = co_await solution_at(family, root);
  co_return solution;
}

Task<Solution> BoundarySearch::solve_mass_flow(Boundary boundary) {
  const Condition unknown = solved_flow(boundary);
  const bool is_one_phase = unknown != Condition::mass_flow;
  const Family family = [&](double flow) {
    boundary[unknown] = flow;
    return MarchRequest{rig_, inlet_->stream(boundary)};
  };
  const Stream<double> fluids =
      inlet_->fluids(boundary[Condition::pressure], boundary[Condition::temperature]);
  const std::optional<Edge> edge =
      co_await largest_flow(family, fluids, options_.is_thorough ? 0 : target_);
  if (!edge) {
    Trial slowest = co_await slot_.trial(family, tiny);
    co_return verified(solution_of(std::move(slowest.march)), target_);
  }
  Solution solution;
  const bool lies_beyond =
      leaves_above(edge->passing.march, target_) && !edge->blocked.march.passed();
  if (lies_beyond) {
    Bracket pair{edge->passing, edge->blocked};
    solution = co_await relieve(pair);
  }
  // A lower flow must not stand in for a choked one that a finer search would find.
  const bool is_unsettled =
      lies_beyond && !solution.march.passed() && solution.status != Status::outside_correlation;
  if (is_unsettled && !options_.is_thorough) co_return solution;

  // The outlet pressure need not fall as the flow rises: slip makes a riser lighter, and a diffuser
  // recovers pressure. So look along the whole range, from the top down. A little gas does much to
  // a riser, so the search for one phase's flow crowds its low end more.
  const int intervals = is_one_phase ? 64 : 24;
  const double crowding = is_one_phase ? 4 : 2;
  bool is_answered = solution.march.passed();
  Trial upper = edge->passing;
  for (int i = intervals - 1; i >= 0 && (options_.is_thorough || !is_answered); --i) {
    Trial lower = co_await slot_.trial(
        family, edge->passing.at * power(static_cast<double>(i) / intervals, crowding));
    if (leaves_above(lower.march, target_) != leaves_above(upper.march, target_)) {
      Trial root = lower;
      const bool at_rest = i == 0 && lower.march.outlet_pressure() == target_;
      if (!at_rest) root = co_await matching(family, lower, upper, edge->passing.at);
      if (std::exchange(is_answered, true)) {
        solution.other_mass_flows.push_back(root.march.stream.mass_flow);
      } else {
        solution = co_await solution_at(family, root);
      }
    }
    upper = std::move(lower);
  }
  if (!is_answered && !lies_beyond) {
    const bool only_gains = leaves_above(upper.march, target_);
    solution = solution_of(std::move(upper.march));
    solution.status = solution.march.status = Status::reverse_flow;
    solution.only_gains = only_gains;
  }
  // A limit is for one composition, and this family's edge has another.
  if (!is_one_phase && options_.is_thorough)
    solution.limit = limit_at(edge->passing.march, edge->blocked.march);
  co_return solution;
}

Task<Solution> BoundarySearch::relieve(Bracket& pair) {
  const std::optional<Limit> limit = limit_at(pair.above.march, pair.below.march);
  const Status reason = limit ? limit->reason : Status::choked;
  const std::size_t segments = marcher_->segment_count();
  const Stream<double> stream = pair.above.march.stream;
  const bool may_part = BranchFollower::is_needed(*rig_, stream);
  BranchFollower follower(*rig_, marcher_->plan(), slot_, target_, options_.precision);
  March& blocked = pair.below.march;
  std::vector<Relief> reliefs;
  const Family family = [&](double amount) {
    reliefs.back().amount = amount;
    return MarchRequest{rig_, stream, reliefs};
  };
  const auto answer = [&](Trial& member) {
    const Status status = member.march.passed() ? reason : member.march.status;
    return Solution{status, std::move(member.march), std::move(member.reliefs), limit, {}};
  };
  // Each turn lowers the pressure behind one choke, until the outlet is met or the flow chokes
  // again. Cavitation limits a flow just as the speed of sound does.
  for (bool is_bracket = true;;) {
    if (may_part && std::exchange(is_bracket, true)) {
      const bool is_answered = co_await follower.follow(pair);
      sensitivity_ = 1;
      if (is_answered) co_return answer(pair.above);
      if (blocked.passed()) co_return verified(answer(pair.above), target_);
      reliefs = pair.above.reliefs;
    }
    if (blocked.status != Status::choked && blocked.status != Status::cavitation) break;
    if (!reliefs.empty() && !reliefs.back().waypoint && reliefs.back().end == segments) {
      Trial last = co_await slot_.trial(family, reliefs.back().amount);
      co_return answer(last);
    }
    const Relief relief = marcher_->relief_behind(blocked, reliefs);
    reliefs.push_back(relief);
    Trial least = co_await slot_.trial(family, relief.amount);
    if (!least.march.passed()) {
      blocked = std::move(least.march);
      if (relief.end == segments) break;
      is_bracket = false;
      continue;
    }
    const bool ends_train = relief.diffuser_end == segments &&
                            (relief.has_diffuser() || !has_room_at_outlet(*rig_, least.march));
    if (least.march.outlet_pressure() <= target_ || (ends_train && !relief.has_diffuser()))
      co_return answer(least);
    Edge edge{least, {}};
    edge.blocked =
        co_await slot_.trial(family, ends_train ? Relief::shock_at_end : Relief::fully_expanded);
    const bool passes_throughout = edge.blocked.march.passed();
    if (passes_throughout) {
      edge.passing = std::exchange(edge.blocked, {});
    } else {
      edge = co_await narrowed(family, edge);
    }
    const bool flashes = edge.blocked.march.status == Status::cavitation &&
                         edge.blocked.march.next_segment <= relief.diffuser_end;
    if (flashes && edge.passing.at < Relief::shock_at_end &&
        edge.passing.march.outlet_pressure() > target_) {
      least.reliefs.back() = reliefs.back() = marcher_->with_shock_held(relief, edge.passing.at);
      edge.passing = co_await slot_.trial(family, Relief::shock_at_end);
      edge.blocked = co_await slot_.trial(family, Relief::fully_expanded);
      edge = co_await narrowed(family, edge);
    }
    if (edge.passing.march.outlet_pressure() <= target_) {
      Trial root = co_await matching(family, least, edge.passing, edge.passing.at);
      const bool goes_on = co_await leaves_bracket(family, root, pair);
      if (!goes_on) co_return verified(answer(pair.above), target_);
      continue;
    }
    if (passes_throughout) {
      Trial last = co_await slot_.trial(
          family, relief.has_diffuser() ? Relief::fully_expanded : Relief::shock_at_end);
      co_return answer(last);
    }
    pair = {std::move(edge.passing), std::move(edge.blocked)};
    reliefs = pair.above.reliefs;
  }
  Solution solution = solution_of(std::move(blocked));
  solution.limit = limit;
  co_return solution;
}

}  // namespace dptrain
