// The walk along a train, in SIMD lanes. The build compiles this file once for each instruction
// set, with DPTRAIN_KERNEL as the name of its entry, and hides every other symbol.

#include "solver/flow/lanes/batch.hpp"
#include "solver/flow/lanes/contraction.hpp"
#include "solver/flow/lanes/duct_march.hpp"
#include "solver/flow/walk_choked.hpp"
#include "solver/flow/walk_slip.hpp"

namespace dptrain::simd {
namespace {

/// What a walk needs of the lanes: their ways through a duct, and the drops at the taps.
class LaneEngine {
 public:
  using Number = Lanes;
  static constexpr bool keeps_log = false;

  /// `drops` has a row of `taps` for each request.
  LaneEngine(double tolerance, std::span<double> drops, std::size_t taps)
      : tolerance_(tolerance), drops_(drops), taps_(taps) {}

  [[nodiscard]] Crossing<Lanes> cross(const Passage<Lanes>& passage, const Stretch<Lanes>& stretch,
                                      const Place<Lanes>& start, const Mask& live) const {
    const Shape<Lanes>& shape = stretch.shape;
    if (stretch.terms.core && !passage.has_drag(stretch.terms) && !passage.carries_slip()) {
      // Only the open area counts, so a plain cone can stand for the annulus. It holds no shock.
      const Shape<Lanes> cone{{.inlet_diameter = shape.diameter(Lanes(0.0)),
                               .outlet_diameter = shape.diameter(Lanes(1.0)),
                               .efficiency = shape.duct.efficiency}};
      return cross(passage, {cone, Terms(cone.duct), stretch.from, stretch.to, stretch.supersonic},
                   start, live);
    }
    if (!has_energy_integral(passage, stretch)) return march(passage, stretch, start.station, live);
    Crossing<Lanes> crossing = contract(passage, start.station, shape.diameter(Lanes(1.0)), live);
    const Mask unsure = crossing.failed;
    if (!any(unsure)) return crossing;
    const Crossing<Lanes> marched = march(passage, stretch, start.station, unsure);
    return {select(unsure, marched.station, crossing.station),
            select(unsure, marched.position, crossing.position),
            select(unsure, marched.margin, crossing.margin),
            crossing.choked || marched.choked,
            marched.cavitates,
            marched.failed,
            marched.miss,
            marched.least_margin,
            0.0,
            marched.at_kink};
  }

  void tap(const Place<Lanes>& place) { write(next_tap_++, place.station.drop); }
  void correct_tap(const Lanes& drop, const Mask& /*reached*/) { write(next_tap_ - 1, drop); }
  static void record(const Place<Lanes>& /*place*/) {}

 private:
  [[nodiscard]] Lanes tolerance_in(const Passage<Lanes>& passage,
                                   const Station<Lanes>& inlet) const {
    // A step over a kink can have a hundred times the error that it estimates.
    constexpr double over_kinks = 0.01;
    constexpr double finest = 1e-12;  // rounding allows no less
    constexpr double nearly_dry =
        0.9999;  // there a drift-flux slip meets its bound, which is a kink
    const Closures& closures = passage.element().closures;
    const Lanes& quality = passage.stream().quality;
    Mask has_kinks = Mask(closures.slip.model->has_kinks || closures.friction.model->has_kinks) ||
                     (Mask(closures.slip_follows_bore) && quality > nearly_dry && quality < 1.0);
    double tolerance = tolerance_;
    if (passage.carries_slip()) {
      // Drag damps the errors of a developing slip, so they end far under their estimates. Less of
      // that is spent on a meter's recovery, whose loss is a small difference.
      const WallHold<Lanes>& wall = passage.wall_hold();
      constexpr double spared_from = 1e-9;  // a finer tolerance is asked for because errors grow
      if (tolerance > spared_from) tolerance *= wall.in_recovery ? 4 : 15;
      has_kinks = has_kinks || (Mask(!wall.in_recovery) && wall.has_widened);
    }
    Lanes smooth = tolerance;
    if (passage.flashes()) {
      // The start of a release is nearly a kink, and no change of variable foresees the rest of it.
      constexpr double swift = 0.1;
      smooth = at_least(tolerance * select(doubling_fall(passage, inlet) < swift, Lanes(0.03), 0.5),
                        finest);
    }
    return select(has_kinks, Lanes(std::max(over_kinks * tolerance_, finest)), smooth);
  }

  [[nodiscard]] Crossing<Lanes> march(const Passage<Lanes>& passage, const Stretch<Lanes>& stretch,
                                      const Station<Lanes>& inlet, const Mask& live) const {
    const Lanes tolerance = tolerance_in(passage, inlet);
    Crossing<Lanes> crossing =
        passage.carries_slip()
            ? DuctMarch<state::count>(passage, stretch, inlet, tolerance).run(live)
            : DuctMarch<state::algebraic_count>(passage, stretch, inlet, tolerance).run(live);
    // Fast gas in a lossy diffuser can swell by its own heat as quickly as the duct widens. That
    // balance is unstable, and magnifies any error without bound. Where a slip develops and the
    // liquid takes up that heat, it is drag that speeds the flow, and its `growth` tells of that.
    constexpr double cooled_below = 0.8;  // a quality
    constexpr double fast_margin = 0.3;
    if (passage.adiabatic()) {
      const Mask is_cooled =
          Mask(passage.carries_slip()) && passage.stream().quality < cooled_below;
      crossing.failed = crossing.failed ||
                        (live && !is_cooled && !crossing.choked && !stretch.supersonic &&
                         stretch.shape.duct.efficiency < 1.0 &&
                         crossing.least_margin < fast_margin && crossing.station.drop > inlet.drop);
    }
    // The march's own 1 − M² agrees with its verdict, but is too rough for a small Mach number.
    constexpr double slow_margin = 0.5;
    const Mask is_slow = crossing.margin > slow_margin;
    if (any(is_slow))
      crossing.margin =
          select(is_slow, margin_further_on(passage, crossing.station), crossing.margin);
    return crossing;
  }

  void write(std::size_t tap, const Lanes& drop) const {
    for (std::size_t lane = 0, i = tap; i < drops_.size(); ++lane, i += taps_)
      drops_[i] = drop[lane];
  }

  double tolerance_;
  std::span<double> drops_;
  std::size_t taps_;
  std::size_t next_tap_ = 0;
};

void march_lanes(const BatchWork& work, std::size_t first) {
  const std::size_t count = std::min(lane_count, work.requests.size() - first);
  const std::size_t taps = work.requests.front().rig->taps.size();
  LaneEngine engine(work.tolerance, work.drops.subspan(first * taps, count * taps), taps);
  const Ending<Lanes> ending =
      Walk(engine, *work.plan,
           MarchRequests<Lanes>(work.requests.subspan(first, count), work.varied))
          .run();
  for (std::size_t lane = 0; lane < count; ++lane)
    ending.write(work.marches[first + lane], [&](const Lanes& value) { return value[lane]; });
}

}  // namespace
}  // namespace dptrain::simd

extern "C" void DPTRAIN_KERNEL(const dptrain::BatchWork& work) {
  for (std::size_t first = 0; first < work.requests.size(); first += dptrain::simd::lane_count)
    dptrain::simd::march_lanes(work, first);
}
