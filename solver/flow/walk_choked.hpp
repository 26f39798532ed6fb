#pragma once

// The steps of the walk behind a choke.
//
// A flow that a stated outlet pressure draws past a choke has `Relief`s. The walk then puts it
// exactly at the sonic point, and takes the pressure down behind it by a shock or a jump.

#include "solver/flow/walk.hpp"

namespace dptrain {

/// At a choke the flow is put this far from sonic, on the side that it is to go on from.
inline constexpr double sonic_offset = 1e-8;

/// `value` of the last of each request's reliefs that `applies`, or NaN if none does.
template <class T, class Applies, class Value>
T of_relief(const MarchRequests<T>& requests, Applies applies, Value value) {
  return requests.each([&](const MarchRequest& request) {
    double found = not_a_number;
    for (const Relief& relief : request.reliefs) {
      if (applies(relief)) found = std::invoke(value, relief);
    }
    return found;
  });
}

template <class T, class Applies>
MaskOf<T> has_relief(const MarchRequests<T>& requests, Applies applies) {
  return is_finite(of_relief(requests, applies, [](const Relief& /*relief*/) { return 1.0; }));
}

/// From a choke to the end of its relief, the flow is held at a limit.
template <class Engine>
void Walk<Engine>::note_reliefs_here() {
  relieved_ = has_relief(requests_, [&](const Relief& relief) {
    return next_segment_ >= relief.first && next_segment_ <= relief.end;
  });
}

template <class Engine>
void Walk<Engine>::pass_shock(Passage<T>& passage, const Mask& which) {
  if constexpr (Engine::keeps_log) engine_->log().shock = Engine::sample_of(here_);
  move_to(passage, select(which, enlarged(passage, passage, station(), station().diameter, T(0.0)),
                          station()));
  supersonic_ = supersonic_ && !which;
  engine_->record(here_);
  admit(passage, which);
}

/// Between two segments, a flow is held at a limit only by a relief that has yet to act in full.
template <class Engine>
void Walk<Engine>::note_reliefs_ahead() {
  if (!requests_.has_reliefs()) return;
  relieved_ = has_relief(requests_, [&](const Relief& relief) {
    return next_segment_ >= relief.first &&
           (next_segment_ < relief.end || (next_segment_ == relief.first && !relief.has_jump()));
  });
}

/// A duct that may be of the diffuser behind a choke: supersonic up to the shock, and subsonic
/// after it.
template <class Engine>
void Walk<Engine>::diffuse(Passage<T>& passage, const Shape<T>& shape, Terms terms) {
  const std::size_t index = next_segment_ - 1;
  const T from = passage.carries_slip() ? pass_waypoints(passage, shape, terms) : T(0.0);
  if (!any(live_)) return;
  const Mask opens = live_ && has_relief(requests_, [&](const Relief& relief) {
                       return index == relief.diffuser && relief.turns_supersonic();
                     });
  if (any(opens)) {
    const Mask jumps = opens && chokes_at_kink(passage, station());
    if (any(jumps)) station() = select(jumps, below_kink(passage, station()), station());
    move_to_margin(passage, -at_least(subsonic_margin(passage, station()), sonic_offset), station(),
                   opens && !jumps);
    passage.take_slip(station());
    supersonic_ = (opens && subsonic_margin(passage, station()) < 0.0) || (supersonic_ && !opens);
  }
  // A diffuser that ends the train may let the flow leave supersonic.
  const auto may_shock = [&](const Relief& relief) {
    const bool leaves =
        relief.has_jump() && relief.last_shock == 1 && relief.diffuser_end == plan_->steps.size();
    return index >= relief.diffuser && index < relief.diffuser_end && !leaves;
  };
  // As a share of this duct.
  const T shock = of_relief(requests_, may_shock, [&](const Relief& relief) {
    const auto ducts = static_cast<double>(relief.diffuser_end - relief.diffuser);
    return std::min(relief.amount, relief.last_shock) * ducts -
           static_cast<double>(index - relief.diffuser);
  });
  const Mask has_shock = supersonic_ && is_finite(shock) && !(shock > 1.0);
  const T split = select(has_shock, shock, T(1.0));
  advance(passage, {shape, terms, from, split, supersonic_}, true);
  const Mask shocked = live_ && has_shock;
  if (!any(shocked)) return;
  pass_shock(passage, shocked);
  if (any(live_ && shocked)) advance(passage, {shape, terms, split, 1.0, false}, shocked);
}

template <class Engine>
void Walk<Engine>::snap_to_choke(Passage<T>& passage) {
  Mask snaps = live_ && has_relief(requests_, [&](const Relief& relief) {
                 return !relief.waypoint && relief.first == next_segment_;
               });
  if (!any(snaps)) return;
  const T margin = subsonic_margin(passage, station());
  snaps = snaps && abs(margin) < sonic_within;
  if (!any(snaps)) return;
  // The next element's closures may make the same state a little nearer sonic.
  T nearer = 0.0;
  if (!is_last_segment()) {
    const std::size_t index = plan_->steps[next_segment_].element;
    Passage<T> next = passage_in(index);
    Station<T> entered = station();
    if (index > here_.element) entered.slip = slip_entering(next, index);
    next.take_slip(entered);
    nearer = select(abs(here_.flow_scale - 1.0) > 0.0, nearer,
                    between(margin - subsonic_margin(next, station()), 0, sonic_within));
  }
  move_to_margin(passage, sonic_offset + nearer, station(), snaps);
  passage.take_slip(station());
  if (passage.carries_slip()) engine_->record(here_);
  note_mach(subsonic_margin(passage, station()), snaps);
}

/// The jump that ends a relief.
template <class Engine>
void Walk<Engine>::dissipate(Passage<T>& passage) {
  const auto jumps_here = [&](const Relief& relief) {
    return !relief.waypoint && relief.end == next_segment_ && relief.has_jump();
  };
  const T share = of_relief(requests_, jumps_here, &Relief::jump);
  const Mask jumps = live_ && is_finite(share) && !supersonic_;
  if (!any(jumps)) return;
  const T loss = select(jumps, share * passage.pressure(station()), T(0.0));
  if constexpr (Engine::keeps_log) engine_->log().choke_losses.emplace_back(here_.element, loss);
  const Mask has_gas = stream_.is_gassy();
  // A valve's rating holds when its liquid flashes, if nothing follows that the vapour would
  // slow.
  if (element().superheats && is_last_segment())
    stream_.lowest_pressure =
        select(jumps && !has_gas, vacuum * stream_.pressure, stream_.lowest_pressure);
  move_to(passage, throttled(passage, station(), loss));
  engine_->record(here_);
  const T margin = subsonic_margin(passage, station());
  stop(passage, jumps && has_gas && !(margin > 0.0), Status::choked);
  note_reliefs_ahead();
  admit(passage, margin, jumps);
}

/// Marches through the waypoints of the present duct, and returns the position after the last.
template <class Engine>
auto Walk<Engine>::pass_waypoints(Passage<T>& passage, const Shape<T>& shape, Terms terms) -> T {
  using enum Waypoint::Action;
  T from = 0.0;
  for (std::size_t i = 0;; ++i) {
    // `f` of each request's ith waypoint in the present duct, or NaN if it has none.
    const auto of_waypoint = [&](auto f) {
      return requests_.each([&](const MarchRequest& request) -> double {
        std::size_t left = i;
        for (const Relief& relief : request.reliefs) {
          if (relief.waypoint && relief.waypoint->segment + 1 == next_segment_ && left-- == 0)
            return std::invoke(f, *relief.waypoint);
        }
        return not_a_number;
      });
    };
    const T position = of_waypoint(&Waypoint::position);
    const Mask has_one = live_ && is_finite(position);
    if (!any(has_one)) return from;
    advance(passage, {shape, terms, from, select(has_one, position, from), supersonic_}, has_one);
    const auto is_to = [&](Waypoint::Action action) {
      return live_ && of_waypoint([&](const Waypoint& w) { return w.action == action; }) > 0.0;
    };
    stop(passage, is_to(halt), Status::ok);
    from = select(has_one, of_waypoint(&Waypoint::onward), from);
    if (const Mask shocked = is_to(shock); any(shocked)) pass_shock(passage, shocked);
    const Mask resumes = is_to(resume);
    if (!any(resumes)) continue;
    const auto of = [&](double Station<double>::*member) {
      return of_waypoint([&](const Waypoint& w) { return w.station.*member; });
    };
    const T skipped = select(resumes, (from - position) * shape.duct.length, T(0.0));
    const T enthalpy = total_enthalpy(passage, station()) - gravity * passage.sine() * skipped;
    here_.position = here_.position + skipped;
    Station<T> onward{of(&Station<double>::drop), of(&Station<double>::temperature),
                      shape.diameter(from), of(&Station<double>::slip)};
    onward = select(resumes, onward, station());
    passage.take_slip(onward);
    settle(passage, enthalpy, onward);
    note_slip(passage, onward);
    move_to(passage, select(resumes, onward, station()));
    if constexpr (Engine::keeps_log) {
      // The two states of a restart are one to the eye, and the second is the truer.
      if (engine_->with_profile() && skipped == 0)
        engine_->log().profile.back().station = station();
    }
    supersonic_ =
        (resumes && subsonic_margin(passage, station()) < 0.0) || (supersonic_ && !resumes);
  }
}

}  // namespace dptrain
