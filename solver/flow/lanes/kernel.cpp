// The walk along a train in SIMD lanes. The build compiles this file once for each instruction set,
// with DPTRAIN_KERNEL as the name of its entry, and hides every other symbol.

#include "solver/flow/correlated.hpp"
#include "solver/flow/lanes/batch.hpp"
#include "solver/flow/lanes/ducts.hpp"

namespace dptrain::simd {
namespace {

class LaneWalk {
 public:
  /// Takes streams from `first` on; spare lanes repeat the last one.
  LaneWalk(const BatchWork& work, std::size_t first)
      : work_(work), first_(first), count_(std::min(lane_count, work.streams.size() - first)) {
    using S = Stream<double>;
    const auto gather = [&](double S::*member) {
      std::array<double, lane_count> values{};
      for (std::size_t i = 0; i < lane_count; ++i)
        values[i] = work.streams[first + std::min(i, count_ - 1)].*member;
      return Lanes::load(values);
    };
    stream_ = {
        gather(&S::mass_flow),       gather(&S::quality),        gather(&S::pressure),
        gather(&S::temperature),     gather(&S::gas_constant),   gather(&S::gas_density),
        gather(&S::gas_viscosity),   gather(&S::liquid_density), gather(&S::liquid_viscosity),
        gather(&S::surface_tension), gather(&S::heat_capacity),  gather(&S::lowest_pressure)};
    station_ = {0.0, stream_.temperature, 0.0};
  }

  void run() {
    stop(!(stream_.pressure > stream_.lowest_pressure), Status::cavitation);
    for (const Element& element : work_.rig->elements) {
      if (any(live_)) cross(element);
    }
    const auto statuses = status_.values();
    const auto mach = sqrt(1.0 - least_margin_).values();
    for (std::size_t i = 0; i < count_; ++i) {
      work_.statuses[first_ + i] = static_cast<Status>(static_cast<int>(statuses[i]));
      work_.highest_mach[first_ + i] = mach[i];
    }
  }

 private:
  void stop(const Mask& which, Status status) {
    status_ = select(live_ & which, static_cast<double>(status), status_);
    live_ = live_ & !which;
  }

  void write_tap(std::size_t tap, const Lanes& drop) const {
    const auto drops = drop.values();
    const std::size_t taps = work_.rig->taps.size();
    for (std::size_t i = 0; i < count_; ++i) work_.drops[(first_ + i) * taps + tap] = drops[i];
  }

  void cross(const Element& element) {
    Passage<Lanes> passage(work_.rig->gas, element, stream_, stream_.temperature);
    station_.diameter = element.inlet_diameter;
    const Station<Lanes> inlet = station_;
    write_tap(tap_++, station_.drop);
    if (tap_ == 1) check_subsonic(passage);
    // In nearly dry gas a drift-flux slip meets its bound, which is a kink.
    if (element.closures.slip_follows_bore)
      stop((stream_.quality > 1 - 1e-4) & (stream_.quality < 1.0), Status::failed);
    for (const Segment& segment : element.segments) {
      if (const auto* duct = std::get_if<Duct>(&segment)) {
        follow(passage, {*duct});
      } else if (const auto* contraction = std::get_if<Contraction>(&segment)) {
        const Duct jet{.inlet_diameter = contraction->diameter};
        follow(passage,
               {jet, passage.jet_diameter(*contraction, station_) - contraction->diameter});
      } else if (const auto* enlargement = std::get_if<Enlargement>(&segment)) {
        enlarge(passage, enlargement->diameter);
      } else {
        write_tap(tap_++, station_.drop);
      }
    }
    passage.scale_flow(1);
    if (element.correlated) correlate(passage, *element.correlated, inlet);
    write_tap(tap_++, station_.drop);
  }

  void check_subsonic(const Passage<Lanes>& passage) {
    const Dual<Lanes> volume = volume_at(passage, passage.pressure(station_), station_.diameter);
    const Lanes margin = 1.0 + square(passage.mass_flux(station_.diameter)) * volume.slope;
    stop(!(margin > 0.0), Status::choked);
    least_margin_ = at_most(least_margin_, margin);
  }

  void follow(Passage<Lanes>& passage, const Shape<Lanes>& shape) {
    const Duct& duct = shape.duct;
    const Element& element = passage.element();
    const bool has_drag = duct.has_friction() || element.sine * duct.length != 0;
    if (duct.is_uniform() && !has_drag) return;
    passage.enter(duct, station_);
    const Lanes outlet = shape.diameter(Lanes(1.0));
    const bool narrows = !any(outlet > station_.diameter * (1 + 1e-12));
    const bool has_integral =
        narrows && !has_drag && duct.efficiency == 1 && !element.closures.slip_follows_bore;
    const Crossing crossing = has_integral ? contract(passage, station_, outlet, live_)
                                           : integrate(passage, shape, station_, live_);
    // A stopped lane keeps a harmless state, so that it holds up no iteration.
    const Lanes drop = station_.drop + crossing.drop;
    const Mask too_low = drop > stream_.pressure - stream_.lowest_pressure;
    // Near the vapour pressure the verdict is close; with any gas it is also close between the two.
    const Lanes room = stream_.pressure - stream_.lowest_pressure - drop;
    const Mask close = (abs(room) < 1e-3 * stream_.pressure) | (too_low & (stream_.quality > 0.0)) |
                       (crossing.choked & (room < 2.0 * stream_.lowest_pressure));
    // A valve passes liquid a little below the vapour pressure.
    if (element.superheats) stop(too_low & (room > -stream_.lowest_pressure), Status::failed);
    stop(crossing.unsure | close, Status::failed);
    stop(crossing.choked, Status::choked);
    stop(too_low, Status::cavitation);
    least_margin_ = at_most(least_margin_, crossing.margin);
    station_.drop = select(live_, drop, 0.0);
    station_.diameter = outlet;
  }

  void enlarge(const Passage<Lanes>& passage, const Lanes& diameter) {
    const Lanes pressure = passage.pressure(station_);
    const Lanes flux = select(live_, passage.mass_flux(diameter), 0.0);
    const Lanes push = passage.mass_flux(station_.diameter) * flux *
                       volume_at(passage, pressure, station_.diameter).value;
    const Lanes rise = enlargement_rise(
        push, flux, [&](const Lanes& r) { return volume_at(passage, pressure + r, diameter); });
    stop(!(rise < infinity), Status::failed);
    station_.drop = select(live_, station_.drop - rise, 0.0);
    station_.diameter = diameter;
  }

  [[gnu::noinline]] void correlate(const Passage<Lanes>& passage, const Correlated& meter,
                                   const Station<Lanes>& inlet) {
    const MeterDrops<Lanes> drops = correlated_drops(passage, meter, inlet);
    stop(!(drops.throat < infinity),
         drops.may_choke ? Status::choked : Status::outside_correlation);
    const Mask too_low = !(passage.pressure(inlet) - drops.throat > stream_.lowest_pressure);
    stop(too_low & (stream_.quality > 0.0), Status::choked);
    stop(too_low | !(passage.pressure(inlet) - drops.outlet > stream_.lowest_pressure),
         Status::cavitation);
    if (passage.element().has_throat()) write_tap(tap_ - 1, inlet.drop + drops.throat);
    station_.drop = select(live_, inlet.drop + drops.outlet, 0.0);
    check_subsonic(passage);
  }

  const BatchWork& work_;
  std::size_t first_;
  std::size_t count_;
  std::size_t tap_ = 0;
  Stream<Lanes> stream_{};
  Station<Lanes> station_{};
  Lanes status_ = static_cast<double>(Status::ok);
  Lanes least_margin_ = 1.0;
  Mask live_ = Lanes(0.0) < Lanes(1.0);
};

}  // namespace
}  // namespace dptrain::simd

extern "C" void DPTRAIN_KERNEL(const dptrain::BatchWork& work) {
  for (std::size_t first = 0; first < work.streams.size(); first += dptrain::simd::lane_count)
    dptrain::simd::LaneWalk(work, first).run();
}
