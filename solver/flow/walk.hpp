#pragma once

// The walk along a train: the one that both engines take.
//
// It carries a station from the inlet to the outlet, segment by segment. Steps of no length, such
// as enlargements, jets and correlations, it works out itself. Ducts it hands to the engine, whose
// number type it is written in: one double for CVODE, or SIMD lanes. So every choice that depends
// on the flow is a mask, and a lane that is stopped goes on at rest while the others finish.
//
// Where the slip develops it is part of the station. The passage is told of it after every step, so
// that what happens next, in no length, starts from there.
//
// This file has the ordinary steps. An engine includes walk_slip.hpp for those of a developing
// slip, and walk_choked.hpp for those behind a choke.
//
// Where the liquid starts to give up gas, M² jumps. An engine is never asked to cross that kink: it
// stops there, and the walk sends it on from the other side, unless the flow is supersonic on that.
//
// An engine has the type `Number`, and `cross`, `tap`, `correct_tap` and `record`. If it
// `keeps_log`, the walk also notes in its `March` whatever a full report needs.

#include "solver/flow/correlated.hpp"
#include "solver/flow/duct_equations.hpp"
#include "solver/flow/jet.hpp"
#include "solver/flow/march_request.hpp"
#include "solver/flow/plan.hpp"

namespace dptrain {

template <class Engine>
class Walk {
  using T = typename Engine::Number;
  using Mask = MaskOf<T>;

 public:
  Walk(Engine& engine, const Plan& plan, const MarchRequests<T>& requests)
      : engine_(&engine),
        plan_(&plan),
        requests_(requests),
        stream_(requests.stream()),
        vapour_pressure_(stream_.lowest_pressure) {
    here_.station = {0.0, stream_.temperature, 0.0};
  }

  Ending<T> run() && {
    const std::size_t count = requests_.rig().elements.size();
    for (std::size_t i = 0; i < count && any(live_); ++i) {
      here_.element = i;
      cross_element();
    }
    note_end(live_, Status::ok);
    return ending_;
  }

 private:
  // What the present element and segment are, in each lane.

  [[nodiscard]] const Element& element() const { return requests_.rig().elements[here_.element]; }
  [[nodiscard]] const ElementPlan& planned() const { return plan_->elements[here_.element]; }
  [[nodiscard]] bool ends_element() const { return next_segment_ == planned().end_step; }
  [[nodiscard]] bool is_last_segment() const { return next_segment_ == plan_->steps.size(); }
  Station<T>& station() { return here_.station; }

  template <class F>
  [[nodiscard]] T of_element(F f) const {
    return requests_.of_element(here_.element, f);
  }
  template <class Primitive>
  [[nodiscard]] T of_segment(double Primitive::*member, std::size_t segment) const {
    return of_element(
        [&](const Element& e) { return std::get<Primitive>(e.segments[segment]).*member; });
  }
  [[nodiscard]] T of_rating(double ValveRating::*member) const {
    return of_element([&](const Element& e) { return e.rating.value_or(ValveRating{}).*member; });
  }

  [[nodiscard]] Passage<T> passage_in(std::size_t index) const {
    const Rig& rig = requests_.rig();
    Passage<T> passage(rig.gas, rig.elements[index], stream_, here_.station.temperature);
    passage.set_wall(requests_.of_element(index, &Element::sine),
                     requests_.of_element(index, &Element::roughness));
    return passage;
  }

  [[nodiscard]] T jet_diameter(const Passage<T>& passage, std::size_t segment) const {
    T diameter = 0.0;
    requests_.for_versions(here_.element, [&](const Element& version, const Mask& which) {
      const auto& contraction = std::get<Contraction>(version.segments[segment]);
      diameter = select(which, passage.jet_diameter(contraction, here_.station), diameter);
    });
    return diameter;
  }

  [[nodiscard]] Hole<T> hole(const Passage<T>& passage) const {
    return {of_segment(&Contraction::diameter, 0),
            of_element([](const Element& e) { return e.edge.value_or(SharpEdge{}).diameter; }),
            jet_diameter(passage, 0)};
  }

  void move_to(Passage<T>& passage, const Station<T>& to) {
    station() = to;
    passage.take_slip(to);
  }

  // The limits of the flow.

  [[gnu::noinline]] void note_end(const Mask& which, Status status) {
    const auto take = [&](T& kept, const T& value) { kept = select(which, value, kept); };
    take(ending_.status, static_cast<double>(status));
    take(ending_.element, static_cast<double>(here_.element));
    take(ending_.next_segment, static_cast<double>(next_segment_));
    take(ending_.place.position, here_.position);
    take(ending_.place.flow_scale, here_.flow_scale);
    take(ending_.place.slip_share, here_.slip_share);
    ending_.place.station = select(which, here_.station, ending_.place.station);
  }

  void stop(Passage<T>& passage, const Mask& which, Status status) {
    if (!any(live_ && which)) return;
    note_end(live_ && which, status);
    live_ = live_ && !which;
    // At rest, a stopped lane holds up no iteration.
    supersonic_ = supersonic_ && live_;
    stream_.mass_flow = select(live_, stream_.mass_flow, T(0.0));
    move_to(passage, select(live_, station(),
                            {0.0, stream_.temperature, of_element(&Element::inlet_diameter),
                             passage.carries_slip() ? 1.0 : 0.0}));
    passage.scale_flow(here_.flow_scale);
  }

  /// Stops a flow that only a lower pressure would pass: gas chokes first, and liquid cavitates.
  void stop_at_low_pressure(Passage<T>& passage, const Mask& which, const Mask& chokes) {
    stop(passage, which && chokes, Status::choked);
    stop(passage, which, Status::cavitation);
  }

  void note_headroom(const T& headroom, const Mask& which) {
    const T counted = select(live_ && which && !relieved_, headroom, T(1.0));
    ending_.headroom = at_most(ending_.headroom, counted);
    if (!is_last_segment()) ending_.inner_headroom = at_most(ending_.inner_headroom, counted);
  }

  /// Notes a limit that leaves the share `spare`, and returns the lanes that it leaves none.
  Mask exhausted(const T& spare, const Mask& which) {
    // The factor keeps a distant limit from hiding how near the flow is to sonic.
    note_headroom(2.0 * sqrt(at_least(spare, 0.0)), which);
    const Mask blocked = live_ && which && !(spare > 0.0);
    ending_.miss = select(blocked, at_most(ending_.miss, -spare), ending_.miss);
    return blocked;
  }

  /// A disturbance grows by about one over the distance to the critical flow.
  void note_growth(const T& growth, const Mask& which) {
    ending_.growth = ending_.growth + select(which, at_least(growth, 0.0), T(0.0));
    const T headroom = exp(-0.5 * ending_.growth);
    ending_.headroom =
        select(which && !relieved_, at_most(ending_.headroom, headroom), ending_.headroom);
    ending_.miss = select(which && ending_.growth > 0.0, at_most(ending_.miss, square(headroom)),
                          ending_.miss);
  }

  void note_mach(const T& margin, const Mask& which) {
    ending_.least_margin =
        select(live_ && which && margin < ending_.least_margin, margin, ending_.least_margin);
  }

  /// Checks that the flow can be where it now is, given its 1 − M².
  [[gnu::noinline]] void admit(Passage<T>& passage, const T& margin, const Mask& which) {
    const Mask is_lost = live_ && which && !is_finite(station().drop + station().temperature);
    ending_.miss = select(is_lost, T(0.0), ending_.miss);
    stop(passage, is_lost, Status::choked);
    const T room = passage.pressure(station()) - stream_.lowest_pressure;
    stop_at_low_pressure(passage, exhausted(room / stream_.pressure, which),
                         stream_.release.boiling.onset > 0.0);
    note_mach(margin, which);
    note_headroom(margin, which);
    stop(passage, which && !(margin > 0.0) && !supersonic_, Status::choked);
  }
  void admit(Passage<T>& passage, const Mask& which = true) {
    admit(passage, subsonic_margin(passage, station()), which);
  }

  /// F_F times this vapour pressure.
  [[nodiscard]] T superheated(const T& vapour_pressure) const {
    const T critical = requests_.each(
        [](const MarchRequest& request) { return request.rig->liquid.critical_pressure; });
    return vapour_pressure * liquid_critical_ratio(vapour_pressure, critical);
  }

  // The steps.

  void cross_element() {
    const Element& e = element();
    station().diameter = of_element(&Element::inlet_diameter);
    stream_.lowest_pressure = vapour_pressure_;

    Passage<T> passage = passage_in(here_.element);
    station().slip = slip_entering(passage, here_.element);
    slip_is_new_ = planned().slip != SlipMode::inherited;
    here_.slip_share = 1.0;
    if (planned().slip == SlipMode::weighted) weigh_plate_slip(passage);
    passage.fade_slip(here_.slip_share);
    passage.take_slip(station());
    engine_->tap(here_);
    note_reliefs_ahead();
    admit(passage);
    if (!any(live_)) return;
    if (e.superheats && !stream_.release.boils)
      stream_.lowest_pressure = superheated(vapour_pressure_);
    const Station<T> inlet = station();
    throat_scale_ = 1.0;
    if (planned().is_trimmed)
      throat_scale_ = throat_flow_scale(passage_in(here_.element), of_element(&Element::beta),
                                        of_segment(&Duct::flow_scale, 0), inlet);
    while (!ends_element()) {
      const Step& next = plan_->steps[next_segment_++];
      if (requests_.has_reliefs()) note_reliefs_here();
      std::visit([&](auto kind) { step(passage, kind, next.segment); }, next.kind);
      if (any(live_) && requests_.has_reliefs() && planned().turns_sonic) snap_to_choke(passage);
      if (any(live_) && ends_element()) end_element(passage, inlet);
      if (any(live_) && requests_.has_reliefs()) dissipate(passage);
      if (!any(live_)) return;
    }
    engine_->tap(here_);
  }

  /// A nozzle's recovery is bounded at the flow that it was marched at, so that its velocity
  /// coefficient stands. A meter's is bounded in the pipe behind it.
  void end_element(Passage<T>& passage, const Station<T>& inlet) {
    const bool is_bounded = planned().slip >= SlipMode::in_jet;
    if (is_bounded && !element().has_throat()) bound_recovery(passage, inlet);
    if (any(live_)) leave_element(passage, inlet);
    if (is_bounded && element().has_throat()) bound_recovery(passage, inlet);
  }

  /// Returns to the true flow, and to the energy that entered.
  void leave_element(Passage<T>& passage, const Station<T>& inlet) {
    const Mask changes = abs(here_.flow_scale - 1.0) > 0.0 || element().correlated.has_value();
    if (!any(changes)) return;
    scale_flow(passage, 1.0);
    if (element().correlated) correlate(passage, inlet);
    const T lift = gravity * passage.sine() * of_element(&Element::length);
    Station<T> outlet = station();
    passage.take_slip(inlet);
    const T enthalpy = total_enthalpy(passage, inlet) - lift;
    passage.take_slip(outlet);
    settle(passage, enthalpy, outlet);
    note_slip(passage, outlet);
    move_to(passage, outlet);
    admit(passage, changes);
  }

  void scale_flow(Passage<T>& passage, const T& scale) {
    passage.scale_flow(scale);
    here_.flow_scale = scale;
  }

  void step(Passage<T>& passage, TapStep /*kind*/, std::size_t /*segment*/) {
    throat_drop_ = station().drop;
    engine_->tap(any(suction_ > 0.0) ? around_jet(passage) : here_);
  }

  /// The pressure around a sonic jet, with the jet's own velocity and temperature.
  [[nodiscard]] Place<T> around_jet(const Passage<T>& passage) const {
    Place<T> place = here_;
    place.station.drop = place.station.drop + suction_;
    if constexpr (Engine::keeps_log) {
      place.flow_scale = volume_along_flow(passage, here_.station).value /
                         volume_along_flow(passage, place.station).value;
    }
    return place;
  }

  void step(Passage<T>& passage, SuddenExpansion /*kind*/, std::size_t segment) {
    scale_flow(passage, 1.0);
    const T diameter = of_segment(&Enlargement::diameter, segment);
    const Mask opens = diameter > station().diameter || suction_ > 0.0;
    // Behind it the slip is developed again.
    const Passage<T> ahead = passage;
    const Station<T> jet = station();
    move_to(passage, {jet.drop, jet.temperature, jet.diameter});
    if (any(opens))
      station() = select(opens, enlarged(ahead, passage, jet, diameter, suction_), station());
    suction_ = 0.0;
    engine_->record(here_);
    admit(passage);
  }

  void step(Passage<T>& passage, FixedJet /*kind*/, std::size_t segment) {
    scale_flow(passage, 1.0);
    const Shape<T> cone{{.inlet_diameter = of_segment(&Contraction::diameter, segment),
                         .outlet_diameter = jet_diameter(passage, segment)}};
    if (planned().slip >= SlipMode::in_jet) {
      station().slip = passage.slip(passage.mixture(station()));
      passage.take_slip(station());
      slip_is_new_ = true;
      passage.set_jet_length(jet_length(cone, segment));
    }
    follow(passage, cone);
    passage.set_jet_length(0.0);
  }

  /// Goes straight to a rated valve's outlet, which leaves its enlargement nothing to do.
  [[gnu::noinline]] void step(Passage<T>& passage, RatedValve /*kind*/, std::size_t /*segment*/) {
    scale_flow(passage, 1.0);
    const T recovery_factor = of_rating(&ValveRating::recovery_factor);
    const T choking_pressure =
        stream_.release.boils
            ? superheated(at_most(stream_.release.boiling.onset, passage.pressure(station())))
            : stream_.lowest_pressure;
    const ValveDrop<T> valve =
        rated_drop(passage, of_rating(&ValveRating::loss_coefficient), recovery_factor,
                   of_rating(&ValveRating::xt), choking_pressure, station());
    stop_at_low_pressure(passage, exhausted(valve.spare, true), stream_.is_gassy());
    if (!any(live_)) return;
    if constexpr (Engine::keeps_log) {
      if (engine_->with_profile() && valve.drop > 0) {
        Place<T> jet = here_;
        jet.station = valve_jet(passage, recovery_factor, station(), valve.drop);
        engine_->record(jet);
      }
    }
    station() = throttled(passage, station(), select(live_, valve.drop, T(0.0)));
    note_mach(1.0 - square(valve.mach), true);
  }

  [[gnu::noinline]] void step(Passage<T>& passage, SharpJet /*kind*/, std::size_t /*segment*/) {
    scale_flow(passage, 1.0);
    const Jet<T> jet = sharp_jet(passage, hole(passage), station());
    stop_at_low_pressure(passage, exhausted(jet.room / stream_.pressure, true), jet.sonic);
    if (!any(live_)) return;
    station() = select(live_, jet.station, station());
    suction_ = select(live_, jet.suction, T(0.0));
    note_mach(select(suction_ > 0.0, T(0.0), subsonic_margin(passage, station())), true);
    engine_->record(here_);
    if constexpr (Engine::keeps_log) {
      if (suction_ > 0) engine_->log().sonic_plates.push_back(here_.element);
      if (suction_ > 0 && !element().has_throat()) engine_->record(around_jet(passage));
    }
  }

  void step(Passage<T>& passage, DuctStep /*kind*/, std::size_t segment) {
    const auto of = [&](double Duct::*member) { return of_segment(member, segment); };
    follow(passage, {{.inlet_diameter = of(&Duct::inlet_diameter),
                      .outlet_diameter = of(&Duct::outlet_diameter),
                      .length = of(&Duct::length),
                      .inlet_core = of(&Duct::inlet_core),
                      .outlet_core = of(&Duct::outlet_core),
                      .darcy_friction = of(&Duct::darcy_friction),
                      .efficiency = of(&Duct::efficiency),
                      .flow_scale = of(&Duct::flow_scale) * throat_scale_}});
  }

  [[gnu::noinline]] void follow(Passage<T>& passage, const Shape<T>& shape) {
    const Mask is_rescaled = abs(shape.duct.flow_scale - here_.flow_scale) > 0.0;
    const Terms terms(shape.duct);
    passage.enter(shape.duct, terms, station());
    here_.flow_scale = shape.duct.flow_scale;
    if (any(is_rescaled)) admit(passage, is_rescaled);
    if (!any(live_)) return;
    if (passage.carries_slip()) {
      if (std::exchange(slip_is_new_, false)) wall_hold_ = wall_hold(passage, station());
      wall_hold_.in_recovery = element().has_throat() && ends_element();
      wall_hold_.has_widened = wall_hold_.has_widened || shape.change > 0.0;
      passage.set_wall_hold(wall_hold_);
    }
    if (requests_.has_reliefs()) return diffuse(passage, shape, terms);
    advance(passage, {shape, terms, 0.0, 1.0, false}, true);
  }

  [[gnu::noinline]] void advance(Passage<T>& passage, const Stretch<T>& stretch,
                                 const Mask& which) {
    const DuctOf<T>& duct = stretch.shape.duct;
    if (!passage.has_drag(stretch.terms) && !stretch.terms.taper && !passage.carries_slip()) {
      here_.position =
          here_.position + select(which, (stretch.to - stretch.from) * duct.length, T(0.0));
      engine_->record(here_);
      return;
    }
    if (passage.flashes()) return advance_by_sides(passage, stretch, which);
    const Mask moves = live_ && which;
    arrive(passage, stretch, engine_->cross(passage, stretch, here_, moves), moves);
  }

  /// From one kink to the next.
  [[gnu::noinline]] void advance_by_sides(Passage<T>& passage, Stretch<T> stretch,
                                          const Mask& which) {
    constexpr int most_sides = 10;
    Mask moves = live_ && which;
    for (int side = 0; any(moves); ++side) {
      if (side == most_sides) return stop(passage, moves, Status::failed);
      const SmoothRange<T> range = stream_.release.range_around(passage.pressure(station()));
      passage.keep_side(passage.pressure(station()));
      Crossing<T> crossing = engine_->cross(passage, stretch, here_, moves);
      passage.free_release();
      if (side > 0)
        crossing.miss = select(crossing.choked, at_most(crossing.miss, stretch.to - stretch.from),
                               crossing.miss);
      // Rounding may leave a march that has ended just past a kink.
      const T pressure = passage.pressure(crossing.station);
      const Mask goes_on =
          moves && !(crossing.choked || crossing.cavitates || crossing.failed) &&
          (crossing.at_kink || pressure < range.floor || !(pressure < range.ceiling)) &&
          pressure > stream_.lowest_pressure;
      const Mask falls = pressure - range.floor < range.ceiling - pressure;
      crossing.station = select(
          goes_on,
          beside_kink(passage, crossing.station, select(falls, range.floor, range.ceiling), falls),
          crossing.station);
      arrive(passage, stretch, crossing, moves);
      moves = live_ && goes_on;
      stretch.from = select(moves, crossing.position, stretch.to);
    }
  }

  /// Takes the lanes that were to move to where the engine has brought them.
  void arrive(Passage<T>& passage, const Stretch<T>& stretch, const Crossing<T>& crossing,
              const Mask& moves) {
    const DuctOf<T>& duct = stretch.shape.duct;
    move_to(passage, select(moves, crossing.station, station()));
    here_.position =
        here_.position + select(moves, (crossing.position - stretch.from) * duct.length, T(0.0));
    engine_->record(here_);
    ending_.miss = select(moves, at_most(ending_.miss, crossing.miss), ending_.miss);
    if (passage.carries_slip()) note_growth(crossing.growth, moves);
    stop(passage, moves && crossing.failed, Status::failed);
    stop(passage, moves && crossing.choked, Status::choked);
    stop(passage, moves && crossing.cavitates, Status::cavitation);
    note_headroom(crossing.least_margin, moves);
    admit(passage, crossing.margin, moves);
  }

  [[gnu::noinline]] void correlate(Passage<T>& passage, const Station<T>& inlet) {
    T throat = 0.0;
    T outlet = 0.0;
    bool may_choke = false;
    requests_.for_versions(here_.element, [&](const Element& version, const Mask& which) {
      if (!version.correlated) return;
      Passage<T> own(passage.gas(), version, stream_, inlet.temperature);
      own.fade_slip(here_.slip_share);
      const MeterDrops<T> drops = correlated_drops(own, *version.correlated, inlet);
      throat = select(which, drops.throat, throat);
      outlet = select(which, drops.outlet, outlet);
      may_choke = drops.may_choke;
      if constexpr (Engine::keeps_log)
        engine_->log().meters.emplace_back(here_.element, drops.flow);
    });
    const T room = passage.pressure(inlet) - throat - vapour_pressure_;
    if (element().has_throat()) engine_->correct_tap(inlet.drop + throat, room > 0.0);
    stop(passage, !is_finite(throat), may_choke ? Status::choked : Status::outside_correlation);
    stop_at_low_pressure(passage, exhausted(room / stream_.pressure, true), stream_.is_gassy());
    station().drop = select(live_, inlet.drop + outlet, station().drop);
  }

  // A slip that develops: in walk_slip.hpp.

  [[nodiscard]] T slip_entering(const Passage<T>& passage, std::size_t index) const;
  [[nodiscard]] T jet_length(const Shape<T>& cone, std::size_t segment) const;
  [[gnu::noinline]] void weigh_plate_slip(Passage<T>& passage);
  [[nodiscard]] Crossing<T> rigid_jet(const Passage<T>& passage, const Mask& wanted);
  [[gnu::noinline]] void redevelop(Passage<T>& passage, const Mask& which);
  [[gnu::noinline]] void bound_recovery(Passage<T>& passage, const Station<T>& inlet);

  // Behind a choke: in walk_choked.hpp.

  void note_reliefs_ahead();
  void note_reliefs_here();
  [[gnu::noinline]] void snap_to_choke(Passage<T>& passage);
  [[gnu::noinline]] void diffuse(Passage<T>& passage, const Shape<T>& shape, Terms terms);
  [[gnu::noinline]] T pass_waypoints(Passage<T>& passage, const Shape<T>& shape, Terms terms);
  [[gnu::noinline]] void pass_shock(Passage<T>& passage, const Mask& which);
  [[gnu::noinline]] void dissipate(Passage<T>& passage);

  Engine* engine_;
  const Plan* plan_;
  MarchRequests<T> requests_;
  Stream<T> stream_;  // with the lowest pressure that the present element allows
  T vapour_pressure_;
  Place<T> here_;
  Ending<T> ending_{};
  T throat_scale_ = 1.0;
  T throat_drop_ = 0.0;      // at the last meter's tap
  WallHold<T> wall_hold_;    // of the slip that is being carried
  bool slip_is_new_ = true;  // its hold is set in its first duct, at that duct's flow
  T suction_ = 0.0;          // of the sonic jet that the walk is in
  Mask live_ = true;
  Mask supersonic_ = false;
  Mask relieved_ = false;  // from a choke to the end of its relief
  std::size_t next_segment_ = 0;
};

}  // namespace dptrain
