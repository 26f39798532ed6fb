#pragma once

// The lanes' march along a duct.
//
// It steps the duct's equations in τ by Dormand and Prince's pair of orders 5 and 4. Each lane has
// its own step size, set from its own error estimate, and all take a step together until the last
// has ended. A lane ends with the step that passes the outlet, turns back at the sonic point,
// falls below the lowest pressure, or passes a kink. The pair's dense output then finds the place
// inside that step.
//
// A step costs six evaluations and a duct takes only a few, so much depends on not wasting one. The
// first is sized from the duct's shape, the last is aimed just past the outlet, and the variables
// are those of progress.hpp.

#include "solver/flow/lanes/dormand_prince.hpp"
#include "solver/flow/lanes/progress.hpp"

namespace dptrain::simd {

/// Over the first `Count` variables of the state.
template <std::size_t Count>
class DuctMarch {
 public:
  DuctMarch(const Passage<Lanes>& passage, const Stretch<Lanes>& stretch,
            const Station<Lanes>& inlet, const Lanes& tolerance)
      : passage_(&passage),
        stretch_(&stretch),
        equations_(passage, stretch, inlet),
        progress_(passage, stretch.shape, stretch.terms),
        pace_(passage, inlet, equations_.terms()),
        end_(progress_.at(stretch.to)),
        tolerance_(tolerance),
        pressure_(passage.pressure(inlet)),
        room_(pressure_ - passage.stream().lowest_pressure),
        kinks_(passage.smooth_range()),
        taper_(2.0 *
               abs(stretch.shape.diameter(Lanes(1.0)) / stretch.shape.diameter(Lanes(0.0)) - 1.0)) {
  }

  [[gnu::noinline, gnu::flatten]] Crossing<Lanes> run(const Mask& live) && {
    constexpr int most_steps = 2000;
    State<Lanes> start = equations_.start();
    start[state::position] = progress_.at(start[state::position]);
    for (std::size_t i = 0; i < Count; ++i) {
      stages_[i].start = stages_[i].trial = start[i];
      last_[i] = {{start[i], 0.0, 0.0, 0.0, 0.0}};
    }
    evaluate(0);
    State<Lanes> rates{};
    for_changing([&](std::size_t i) { rates[i] = stages_[i].rates[0]; });
    scales_ = equations_.scales(rates);
    const Mask sonic_inlet = live && !(rates[state::position] > 0.0);
    const Mask marches = live && !sonic_inlet && stretch_->to > stretch_->from;
    Lanes step = first_step();
    Mask active = marches;
    for (int i = 0; i < most_steps && any(active); ++i) active = take_step(step, active);
    Crossing<Lanes> crossing = located(step, marches && !active);
    crossing.margin = select(marches, crossing.margin, rates[state::position]);
    crossing.margin = select(stretch_->supersonic, -crossing.margin, crossing.margin);
    crossing.least_margin = least_margin_;
    crossing.choked = crossing.choked || sonic_inlet;
    crossing.failed = crossing.failed || active;
    return crossing;
  }

 private:
  // The constants of the step sizes were tuned for speed. Accuracy rests on the error estimate.

  /// The fall of ln p counts this many times that of ln A in how quickly the rates change.
  static constexpr double pressure_weight = 1.5;

  template <class F>
  void for_changing(F f) const {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; ++i) {
      if (i != state::temperature || passage_->adiabatic()) f(i);
    }
  }

  Stages& position() { return stages_[state::position]; }
  Stages& drop() { return stages_[state::drop]; }

  /// Everything is inlined here, which lets the compiler drop the derivatives that go unused.
  [[gnu::noinline, gnu::flatten]] void evaluate(std::size_t stage) {
    State<Lanes> at;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; ++i) at[i] = stages_[i].trial;
    State<Lanes> rates;
    if constexpr (Count == state::count) {  // with no change of variable
      equations_.template write_rates<Count>(at, rates);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < Count; ++i) stages_[i].rates[stage] = rates[i];
      return;
    }
    const Dual<Lanes> place = progress_.position(at[state::position]);
    const Lanes pace = pace_.at(at[state::drop]);
    at[state::position] = place.value;
    equations_.template write_rates<Count>(at, rates);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; ++i)
      stages_[i].rates[stage] = rates[i] * (i == state::position ? pace : pace * place.slope);
  }

  /// One over which the rates change by about a third.
  [[nodiscard]] Lanes first_step() const {
    constexpr double change = 0.3;
    constexpr double taper_weight = 2.7;
    const double taper_weight_by_bore = progress_.is_mild() ? 1.1 : 0.1;
    const Lanes step =
        change / (select(progress_.by_bore(), Lanes(taper_weight_by_bore), taper_weight) *
                      at_most(taper_, 2.0) +
                  pressure_weight * scales_[state::drop] / pressure_);
    // A developing slip starts quickly wherever the bore does.
    if constexpr (Count == state::count) return at_most(step, stretch_->terms.taper ? 0.04 : 0.15);
    return step;
  }

  /// The step that would end just past the outlet, allowing for how the position slows on the way.
  [[nodiscard]] Lanes step_to_end() {
    constexpr double overshoot = 1.001;
    constexpr double caution = 0.6;  // a little over the half that a steady slowing would need
    const Lanes& speed = position().rates[0];
    const Lanes straight = (end_ - position().start) / speed;
    const Lanes falling = abs(drop().rates[0]) / (pressure_ - drop().start);
    const Lanes narrowing =
        select(progress_.by_bore(), caution * progress_.narrowing(position().start), taper_);
    // M²/(1 − M²) turns a relative change of M² into one of the speed.
    const Lanes leverage = abs(pace_.at(drop().start) / speed - 1.0);
    const Lanes slowing = leverage * (narrowing + pressure_weight * falling) +
                          caution * pace_.gas_fraction() * falling;
    return straight * (overshoot + at_most(straight * slowing, 1.0));
  }

  /// Where a slip turns quickly from one law to another, its derivative is a spike that must not
  /// fall between two stages. The narrowest spans about a twentieth of the area or the pressure.
  [[nodiscard]] Lanes longest_step_over_kinks() {
    constexpr double change = 0.04;
    const Shape<Lanes>& shape = stretch_->shape;
    const Dual<Lanes> bore = shape.diameter(variable(position().start));
    // An annulus starts to narrow only slowly.
    return change / (at_least(abs(2.0 * bore.slope / bore.value), 0.5 * at_most(taper_, 2.0)) *
                         position().rates[0] +
                     abs(drop().rates[0]) / (pressure_ - drop().start));
  }

  /// The estimated error of the step just tried, over the tolerance.
  [[nodiscard]] Lanes excess_error(const Lanes& step) {
    // An error in position becomes one in pressure that grows as 1/(1 − M²). Nearer sonic than this
    // the caller is to ask for a finer tolerance instead.
    constexpr double least_margin = 0.08;
    const Lanes margin = at_most(position().rates[0], position().rates.back());
    Lanes error = position().error(step) / at_least(margin, least_margin);
    for_changing([&](std::size_t i) {
      if (i == state::position || i == state::growth) return;
      error = error + stages_[i].error(step) / at_least(abs(stages_[i].trial), scales_[i]);
    });
    return error / tolerance_;
  }

  /// Tries `step`, and sets the next. Returns the lanes that have further to go.
  Mask take_step(Lanes& step, Mask active) {
    constexpr double stretch_to_end = 1.1;  // a step may grow by this much to be the last
    constexpr double safety = 0.85;
    static_assert(safety * stretch_to_end < 1,
                  "or a last step that fails is tried again as it was");
    constexpr Interval growths{0.2, 4};
    if (passage_->element().closures.slip.model->has_kinks)
      step = at_most(step, longest_step_over_kinks());
    const Lanes last_step = step_to_end();
    step = select(active && last_step < stretch_to_end * step, last_step, step);
#pragma GCC unroll 8
    for (std::size_t stage = 1; stage < Stages::count; ++stage) {
      // No rate depends on the growth.
      for_changing([&](std::size_t i) {
        if (i != state::growth || stage + 1 == Stages::count) stages_[i].prepare(stage, step);
      });
      evaluate(stage);
    }
    const Lanes error = excess_error(step);
    const Mask accepted = active && error < 1.0;
    const Mask ended = accepted && !(position().trial < end_ && position().rates.back() > 0.0 &&
                                     drop().trial < room_ && !is_past_kink(drop().trial));
    if (any(ended)) {
      for_changing([&](std::size_t i) { last_[i].take(ended, stages_[i].curve(step)); });
      active = active && !ended;
      if (!any(active)) return active;
    }
    for_changing([&](std::size_t i) { stages_[i].accept(accepted && active); });
    least_margin_ = at_most(least_margin_, position().rates[0] / pace_.at(drop().start));
    // The error goes as the fifth power of the step; the power 3/16 is near enough, and is cheap.
    // An error that is NaN shrinks the step the most.
    const Lanes root = sqrt(sqrt(sqrt(error + tiny)));
    const Lanes growth = at_most(safety / (root * sqrt(root)), growths.high);
    step = select(active, step * select(growth > growths.low, growth, growths.low), step);
    return active;
  }

  [[nodiscard]] Mask is_past_kink(const Lanes& drop) const {
    if (!kinks_) return false;
    const Lanes pressure = pressure_ - drop;
    return (pressure < kinks_->floor && kinks_->floor > pressure_ - room_) ||
           pressure > kinks_->ceiling;
  }

  /// The share of the last step, under `end`, at which it met the kink that it has passed there.
  [[nodiscard, gnu::noinline]] Lanes share_to_kink(const Lanes& end, const Mask& wanted) const {
    constexpr double resolution = 1e-11;
    const Quartic& fall = last_[state::drop];
    const SmoothRange<Lanes> range = kinks_.value_or(SmoothRange<Lanes>{});
    const Mask falls = pressure_ - fall.at(end) < range.floor;
    const Lanes kink = pressure_ - select(falls, range.floor, range.ceiling);
    const auto past = [&](const Lanes& t) {
      return select(falls, Lanes(1.0), -1.0) * (fall.at(t) - kink);
    };
    const Lanes slope = (past(end) - past(0.0)) / end;
    return rising_root(
        RootSearch<Lanes>(0.0, end, at_least(-past(0.0) / slope, 0.0), slope), past,
        [](const Lanes& /*t*/) { return Lanes(resolution); }, wanted);
  }

  /// Finds the outlet, the sonic point, a kink or the lowest pressure inside each lane's last step.
  [[nodiscard, gnu::noinline, gnu::flatten]] Crossing<Lanes> located(const Lanes& step,
                                                                     const Mask& ended) const {
    constexpr int top_steps = 4;  // the position is nearly a parabola about its top
    constexpr int most_steps = 40;
    constexpr double last_change = 1e-8;  // Newton's method squares it
    const Quartic& path = last_[state::position];
    const Quartic& fall = last_[state::drop];
    const Lanes& to = end_;
    const Mask turns = ended && !(path.slope(1.0) > 0.0);
    Lanes top = 1.0;
    if (any(turns)) {
      top = path.slope(0.0) / (path.slope(0.0) - path.slope(1.0));
      for (int i = 0; i < top_steps; ++i)
        top = between(top - path.slope(top) / path.bend(top), 0, 1);
      top = select(turns, top, 1.0);
    }
    const Lanes reach = path.at(top);
    Mask arrives = ended && !(reach < to);
    Lanes t = at_most((to - path.c[0]) / path.c[1], top);
    Mask moving = arrives;
    for (int i = 0; i < most_steps && any(moving); ++i) {
      const Lanes change = (path.at(t) - to) / path.slope(t);
      t = select(moving, at_most(t - change, top), t);
      moving = moving && abs(change) > last_change;
    }
    t = select(arrives, t, top);
    const Mask at_kink = ended && is_past_kink(fall.at(t));
    if (any(at_kink)) t = select(at_kink, share_to_kink(t, at_kink), t);
    arrives = arrives && !at_kink;
    const Lanes shortfall = fall.at(t) - room_;
    const Mask cavitates = ended && !(shortfall < 0.0);
    if (any(cavitates))
      t = select(cavitates, t * (room_ - fall.c[0]) / (fall.at(t) - fall.c[0]), t);

    State<Lanes> end = equations_.start();
    for (std::size_t i = 0; i < Count; ++i) end[i] = last_[i].at(t);
    const Mask passes = arrives && !cavitates;
    end[state::position] =
        select(passes, stretch_->to, progress_.position(end[state::position]).value);
    Crossing<Lanes> crossing{.station = equations_.station(end),
                             .position = end[state::position],
                             .margin = path.slope(t) / (step * pace_.at(end[state::drop])),
                             .choked = ended && !arrives && !cavitates && !at_kink,
                             .cavitates = cavitates,
                             .failed = moving && !at_kink,
                             .growth = end[state::growth],
                             .at_kink = at_kink};
    // A last step that ran out of pressure first says nothing of how far off the outlet was.
    crossing.miss =
        select(crossing.choked, at_most(to - reach, -shortfall / pressure_),
               select(cavitates && (arrives || turns), shortfall / pressure_, infinity));
    if (any(cavitates)) check_cavitation(crossing, to - path.at(t));
    return crossing;
  }

  /// A trace of gas chokes within so small a fall of pressure that a step can pass over it.
  void check_cavitation(Crossing<Lanes>& crossing, const Lanes& remaining) const {
    constexpr double rough_margin = 0.1;  // the place is only interpolated
    Station<Lanes> lowest = crossing.station;
    lowest.drop = passage_->stream().pressure - passage_->stream().lowest_pressure;
    Passage<Lanes> there = *passage_;
    there.take_slip(crossing.station);
    const Lanes margin = subsonic_margin(there, lowest);
    const Mask is_subsonic = crossing.cavitates && !stretch_->supersonic;
    crossing.miss =
        select(crossing.cavitates, at_most(crossing.miss, abs(remaining)), crossing.miss);
    crossing.miss = select(is_subsonic && abs(margin) < rough_margin, 0.0, crossing.miss);
    crossing.choked = crossing.choked || (is_subsonic && margin < 0.0);
    crossing.cavitates = crossing.cavitates && !crossing.choked;
  }

  const Passage<Lanes>* passage_;
  const Stretch<Lanes>* stretch_;
  DuctEquations<Lanes> equations_;
  Progress progress_;
  Pace pace_;
  Lanes end_;  // as progress
  Lanes tolerance_;
  Lanes pressure_;  // at the inlet
  Lanes room_;      // from there to the lowest
  std::optional<SmoothRange<Lanes>> kinks_;
  Lanes taper_;  // roughly the change of ln A
  Lanes least_margin_ = 1.0;
  State<Lanes> scales_;
  std::array<Stages, Count> stages_;
  std::array<Quartic, Count> last_;  // each lane's last step
};

}  // namespace dptrain::simd
