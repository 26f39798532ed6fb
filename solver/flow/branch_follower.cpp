#include "solver/flow/branch_follower.hpp"

#include "base/edge_search.hpp"
#include "base/root_search.hpp"
#include "solver/flow/balances.hpp"
#include "solver/flow/plan.hpp"

namespace dptrain {
namespace {

/// States are alike up to this relative difference. A blend of two is then wrong by its square.
constexpr double alike_within = 1e-5;
/// Of a duct. A march that is stopped is looked at this far ahead of the place.
constexpr double just_ahead = 1e-6;
/// Of 1 − M². A sonic point inside a duct is stepped over from about this far off, in a straight
/// line, which is wrong by about the square.
constexpr double stepping_margin = 0.025;

double difference_between(const Stream<double>& stream, const Station<double>& a,
                          const Station<double>& b) {
  return std::max(abs(a.drop - b.drop) / (stream.pressure - a.drop), abs(b.slip / a.slip - 1));
}

Station<double> blended(double weight, const Station<double>& a, const Station<double>& b) {
  return {blend(weight, a.drop, b.drop), blend(weight, a.temperature, b.temperature),
          blend(weight, a.diameter, b.diameter), blend(weight, a.slip, b.slip)};
}

/// The flow counts as held at its limit from the end of the duct ahead to the end of this one.
Relief relief_of(const Waypoint& waypoint) {
  return {.first = waypoint.segment, .end = waypoint.segment + 1, .waypoint = waypoint};
}

}  // namespace

BranchFollower::BranchFollower(const Rig& rig, const Plan& plan, RequestSlot& slot,
                               double outlet_pressure, double precision)
    : rig_(&rig),
      plan_(&plan),
      slot_(&slot),
      outlet_pressure_(outlet_pressure),
      finest_(10 * precision) {}

bool BranchFollower::is_needed(const Rig& rig, const Stream<double>& stream) {
  return std::ranges::any_of(rig.elements,
                             [&](const Element& e) { return has_two_fluids(e, stream); });
}

bool BranchFollower::meets_outlet(const March& march) const {
  constexpr double match = 2e-8;      // of the drop
  constexpr double rounding = 1e-13;  // of the pressure
  return march.passed() && abs(march.outlet_pressure() - outlet_pressure_) <=
                               match * abs(march.stop.station.drop) + rounding * outlet_pressure_;
}

/// Whether there is such a segment, and it is a duct whose slip develops.
bool BranchFollower::develops(std::size_t segment) const {
  if (segment >= plan_->steps.size()) return false;
  const Step& step = plan_->steps[segment];
  return std::holds_alternative<DuctStep>(step.kind) &&
         plan_->elements[step.element].slip >= SlipMode::developing;
}

/// The segment past the run of such diffusers that starts at this one; itself if it is none.
std::size_t BranchFollower::diffuser_end(std::size_t segment) const {
  while (develops(segment) && plan_->steps[segment].role == Step::Role::diffuser) ++segment;
  return segment;
}

BranchFollower::Spot BranchFollower::stop_of(const March& march) const {
  const std::size_t segment = march.next_segment - 1;
  if (march.passed() || !develops(segment) || plan_->steps[segment].length == 0)
    return {march.next_segment, 0};
  const Step& duct = plan_->steps[segment];
  return {segment, (march.stop.position - duct.start) / duct.length - just_ahead};
}

BranchFollower::Spot BranchFollower::last_change(const Trial& trial) {
  if (trial.reliefs.empty()) return {};
  const Relief& last = trial.reliefs.back();
  return last.waypoint ? Spot{last.waypoint->segment, last.waypoint->onward} : Spot{last.end, 0};
}

/// The marches that take the reliefs of this one, and then one more waypoint.
Family BranchFollower::branching_from(const Trial& trial,
                                      std::function<Waypoint(double)> waypoint_at) const {
  std::vector<Relief> reliefs = trial.reliefs;
  reliefs.emplace_back();
  return [rig = rig_, stream = trial.march.stream, reliefs,
          waypoint_at = std::move(waypoint_at)](double at) mutable {
    reliefs.back() = relief_of(waypoint_at(at));
    return MarchRequest{rig, stream, reliefs};
  };
}

/// Gives up in this segment: the rest of the drop is to be a loss behind it.
void BranchFollower::hold_at(std::size_t segment, March& blocked) const {
  blocked.status = Status::choked;
  blocked.next_segment = segment + 1;
  blocked.stop.element = plan_->steps[segment].element;
}

Task<BranchFollower::View> BranchFollower::view(const Trial& trial, Spot spot) {
  std::vector<Relief> reliefs = trial.reliefs;
  std::erase_if(reliefs, [&](const Relief& relief) {
    return relief.waypoint && Spot{relief.waypoint->segment, relief.waypoint->onward} > spot;
  });
  reliefs.push_back(relief_of({Waypoint::Action::halt, spot.segment, spot.position}));
  const MarchRequest request{rig_, trial.march.stream, reliefs};
  const March march = co_await slot_->ask(request);
  View seen{spot, march.stop};
  if (march.passed())
    seen.margin = subsonic_margin(passage_at(*rig_, march.stream, march.stop), march.stop.station);
  co_return seen;
}

Task<bool> BranchFollower::narrow(const Family& family, double above, double below, double width,
                                  Bracket& pair) {
  // Once both leave, the outlet pressure is a curve whose root is worth a few trials more.
  constexpr int most_root_trials = 12;
  const auto shortfall = [&](const March& march) {
    return outlet_pressure_ - (march.passed() ? march.outlet_pressure() : 0);
  };
  std::optional<RootSearch<double>> search;
  EdgeSearch shares(0, 1);  // of the way from `above` to `below`
  for (int root_trials = 0;;) {
    const double low = shares.passing();
    const double high = shares.failing();
    const bool both_leave = pair.below.march.passed();
    if (shares.width() * abs(below - above) < width &&
        (!both_leave || ++root_trials > most_root_trials))
      co_return false;
    if (both_leave && !search) {
      const double slope =
          (shortfall(pair.below.march) - shortfall(pair.above.march)) / shares.width();
      search.emplace(low, high, low - shortfall(pair.above.march) / slope, slope);
    }
    if (search && !(search->trial() > low && search->trial() < high)) search.reset();
    const double share = search ? search->trial() : shares.next();
    Trial next = co_await slot_->trial(family, blend(share, above, below));
    if (search) search->take(shortfall(next.march), 0.0);
    const bool meets = meets_outlet(next.march);
    const bool is_above = meets || leaves_above(next.march, outlet_pressure_);
    shares.take(share, is_above);
    (is_above ? pair.above : pair.below) = std::move(next);
    if (meets) co_return true;
  }
}

Task<BranchFollower::Agreement> BranchFollower::agreement(const Bracket& pair) {
  constexpr int most_halvings = 24;
  constexpr double far_enough = alike_within / 30;
  const Spot from = std::max(last_change(pair.above), last_change(pair.below));
  const Spot stop = stop_of(pair.below.march);
  Agreement alike;
  for (std::size_t segment = from.segment; segment <= stop.segment && !alike.parts; ++segment) {
    if (!develops(segment) || plan_->steps[segment].length == 0) continue;
    Interval part{segment == from.segment ? from.position : 0,
                  segment == stop.segment ? stop.position : 1};
    for (int i = 0; i < most_halvings && part.width() > 0; ++i) {
      const Spot spot{segment, i == 0 ? part.high : 0.5 * (part.low + part.high)};
      const View above = co_await view(pair.above, spot);
      const View below = co_await view(pair.below, spot);
      const double difference =
          difference_between(pair.above.march.stream, above.sample.station, below.sample.station);
      if (!(above.margin * below.margin > 0 && difference < alike_within)) {
        alike.parts = true;
        part.high = spot.position;
        continue;
      }
      alike = {above, below.sample.station, difference, alike.parts};
      part.low = spot.position;
      if (difference > far_enough) break;
    }
  }
  co_return alike;
}

Task<BranchFollower::Outcome> BranchFollower::restart(const Agreement& alike, Bracket& pair) {
  const View above = alike.above.value_or(View{});
  const Family family = branching_from(pair.above, [&](double weight) {
    return Waypoint{.action = Waypoint::Action::resume,
                    .segment = above.spot.segment,
                    .position = above.spot.position,
                    .station = blended(weight, above.sample.station, alike.below)};
  });
  // A march that is within rounding of the branch can change sides when it is marched afresh.
  double first = 0;
  Trial again = co_await slot_->trial(family, first);
  if (!leaves_above(again.march, outlet_pressure_)) again = co_await slot_->trial(family, --first);
  if (!leaves_above(again.march, outlet_pressure_)) co_return Outcome::stuck;
  pair.above = std::move(again);
  pair.below.reliefs = pair.above.reliefs;
  pair.below.reliefs.back() = family(1).reliefs.back();
  const double width = std::min(finest_ / (alike.difference + tiny), 0.1);
  const bool meets = co_await narrow(family, first, 1, width, pair);
  co_return meets ? Outcome::answered : Outcome::narrowed;
}

/// The step to the supersonic side, if the flow is sonic where a diffuser starts.
Task<std::optional<Waypoint>> BranchFollower::over_corner(const Bracket& pair) {
  constexpr double least_offset = 1e-6;  // so that rounding cannot change the side
  std::size_t next = pair.below.march.next_segment;
  while (next < plan_->steps.size() && plan_->steps[next].role == Step::Role::throat) ++next;
  const Spot inlet{next, 0};
  if (diffuser_end(next) == next || inlet < last_change(pair.above)) co_return std::nullopt;
  const View sonic = co_await view(pair.above, inlet);
  if (!(sonic.margin > 0 && sonic.margin < sonic_within)) co_return std::nullopt;
  Station<double> station = sonic.sample.station;
  move_to_margin(passage_at(*rig_, pair.above.march.stream, sonic.sample),
                 -std::max(sonic.margin, least_offset), station, true);
  co_return Waypoint{.action = Waypoint::Action::resume, .segment = next, .station = station};
}

/// The step over the sonic point that a trial is `near`, if it is heading for one in a
/// diffuser.
Task<std::optional<Waypoint>> BranchFollower::over_sonic_point(const Trial& trial, View near) {
  constexpr double first_look = 1e-4;  // of the duct
  const std::size_t segment = near.spot.segment;
  if (diffuser_end(segment) == segment || !(abs(near.margin) < stepping_margin))
    co_return std::nullopt;
  // Just ahead of the point a march is already turning off, so look from further back.
  View far = near;
  for (double back = first_look;
       far.spot.position > 0 && abs(far.margin) < abs(near.margin) + stepping_margin; back *= 2) {
    const Spot spot{segment, std::max(near.spot.position - back, 0.0)};
    const View further = co_await view(trial, spot);
    if (!(further.margin * near.margin > 0)) break;
    far = further;
  }
  const Spot halfway{segment, 0.5 * (far.spot.position + near.spot.position)};
  const View middle = co_await view(trial, halfway);
  // As a multiple of the way from `far` to `middle`: past the point by as much again.
  const double stride = far.margin / (far.margin - middle.margin) + 1;
  const double onward = blend(stride, far.spot.position, halfway.position);
  if (!(onward > near.spot.position && onward < 1)) co_return std::nullopt;
  co_return Waypoint{Waypoint::Action::resume, segment, near.spot.position, onward,
                     blended(stride, far.sample.station, middle.sample.station)};
}

/// Goes on supersonic from a step over a sonic point, up to a shock.
Task<BranchFollower::Outcome> BranchFollower::place_shock(Waypoint crossing, Bracket& pair) {
  const std::size_t end = diffuser_end(crossing.segment);
  const Stream<double> stream = pair.above.march.stream;
  std::vector<Relief> reliefs = pair.above.reliefs;
  reliefs.push_back(relief_of(crossing));
  // Venturis have their throat between the sonic point and the diffuser.
  while (reliefs.back().first > 0 &&
         plan_->steps[reliefs.back().first - 1].role == Step::Role::throat)
    --reliefs.back().first;
  Trial supersonic{.march = {}, .reliefs = reliefs};
  reliefs.push_back(relief_of({Waypoint::Action::halt, end - 1, 1}));
  const MarchRequest unshocked{rig_, stream, reliefs};
  supersonic.march = co_await slot_->ask(unshocked);
  const bool gets_through = supersonic.march.passed();
  const Spot last = gets_through ? Spot{end - 1, 1} : stop_of(supersonic.march);
  if (last < Spot{crossing.segment, crossing.onward}) co_return Outcome::stuck;

  // In ducts from the first one's inlet.
  const Family family = branching_from(supersonic, [&](double place) {
    const std::size_t ducts =
        std::min(static_cast<std::size_t>(place), last.segment - crossing.segment);
    return Waypoint{Waypoint::Action::shock, crossing.segment + ducts,
                    place - static_cast<double>(ducts)};
  });
  const double furthest = static_cast<double>(last.segment - crossing.segment) + last.position;
  Trial latest = co_await slot_->trial(family, furthest);
  if (!leaves_above(latest.march, outlet_pressure_)) {
    pair.below = std::move(latest);
    const bool meets = co_await narrow(family, crossing.onward, furthest, finest_, pair);
    co_return meets ? Outcome::answered : Outcome::narrowed;
  }
  if (gets_through && end == plan_->steps.size()) {
    supersonic.reliefs.back().amount = Relief::fully_expanded;
    const MarchRequest leaving{rig_, stream, supersonic.reliefs};
    supersonic.march = co_await slot_->ask(leaving);
    pair.above = std::move(supersonic);
    co_return Outcome::answered;
  }
  pair.above = std::move(latest);
  if (supersonic.march.status == Status::cavitation)
    pair.above.reliefs.back().last_shock = last.position;
  if (supersonic.march.status != Status::choked) co_return Outcome::stuck;
  const View slowest = co_await view(supersonic, last);
  const std::optional<Waypoint> back = co_await over_sonic_point(supersonic, slowest);
  if (!back) co_return Outcome::stuck;
  const Outcome outcome = co_await leave_node(supersonic, *back, pair);
  co_return outcome;
}

/// A whole fan of subsonic flows leaves the point at which a supersonic one slows to sonic.
Task<BranchFollower::Outcome> BranchFollower::leave_node(const Trial& supersonic, Waypoint crossing,
                                                         Bracket& pair) {
  constexpr Interval margins{1e-4, 0.2};
  Sample sample = supersonic.march.stop;
  sample.station = crossing.station;
  const Passage<double> passage = passage_at(*rig_, supersonic.march.stream, sample);
  const Family family = branching_from(supersonic, [&](double margin) {
    crossing.station = sample.station;
    move_to_margin(passage, margin, crossing.station, true);
    return crossing;
  });
  Bracket fan;
  fan.above = co_await slot_->trial(family, margins.high);
  fan.below = co_await slot_->trial(family, margins.low);
  if (!leaves_above(fan.above.march, outlet_pressure_)) co_return Outcome::stuck;
  if (leaves_above(fan.below.march, outlet_pressure_)) {
    pair.above = std::move(fan.below);
    co_return Outcome::stuck;
  }
  pair = std::move(fan);
  const bool meets = co_await narrow(family, margins.high, margins.low, finest_, pair);
  co_return meets ? Outcome::answered : Outcome::narrowed;
}

Task<bool> BranchFollower::follow(Bracket& pair) {
  constexpr int most_turns = 400;  // a nozzle hundreds of diameters long takes about as many
  std::size_t reached = 0;         // the last duct in which the two have been alike
  for (int turn = 0; turn < most_turns; ++turn) {
    const Agreement alike = co_await agreement(pair);
    if (alike.above) reached = alike.above->spot.segment;
    const bool is_choked = pair.below.march.status == Status::choked;
    std::optional<Waypoint> crossing;
    if (!alike.parts && is_choked) crossing = co_await over_corner(pair);
    const bool stops_there =
        alike.above && !pair.below.march.passed() && alike.above->spot == stop_of(pair.below.march);
    if (!crossing && alike.above && alike.above->margin > 0 &&
        (alike.parts || (stops_there && is_choked)))
      crossing = co_await over_sonic_point(pair.above, *alike.above);

    Outcome outcome = Outcome::stuck;
    if (crossing) {
      outcome = co_await place_shock(*crossing, pair);
    } else if (alike.above && (alike.parts || (!stops_there && alike.difference > 10 * finest_))) {
      outcome = co_await restart(alike, pair);
    } else if (!alike.parts && (turn == 0 || !pair.below.march.passed())) {
      co_return false;
    }
    if (outcome == Outcome::answered) co_return true;
    if (outcome == Outcome::stuck) break;
  }
  hold_at(std::max(reached, last_change(pair.above).segment), pair.below.march);
  co_return false;
}

}  // namespace dptrain
