#include "solver/flow/march.hpp"

#include <algorithm>
#include <utility>

#include "closure/meters/jets.hpp"
#include "solver/flow/correlated.hpp"
#include "solver/flow/energy.hpp"
#include "solver/flow/jet.hpp"

namespace dptrain {
namespace {

// At a choke the flow is put this far from sonic, on the side that it is to go on from.
constexpr double sonic_offset = 1e-8;
// The critical flow is known to twelve digits, which fixes the sonic pressure to only six. So a
// station counts as sonic if 1 − M² is under this.
constexpr double sonic_margin = 1e-3;

bool is_throat(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  return std::holds_alternative<ThroatTap>(segment) ||
         (duct != nullptr && duct->is_uniform() && !duct->has_friction());
}

bool widens(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  if (duct == nullptr) return std::holds_alternative<Enlargement>(segment);
  return duct->outlet_diameter > duct->inlet_diameter || duct->outlet_core < duct->inlet_core;
}

double flow_scale_of(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  return duct != nullptr ? duct->flow_scale : 1;
}

/// A real diffuser, as opposed to a recovery in the wake of a valve or a cone.
bool is_diffuser(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  return duct != nullptr && widens(segment) && duct->length > 0 && !duct->has_core();
}

}  // namespace

/// The state of one march. Each step returns false once the march has stopped.
class Marcher::Walk {
 public:
  Walk(Marcher& marcher, const Stream<double>& stream, std::span<const Relief> reliefs,
       bool with_profile)
      : marcher_(marcher), reliefs_(reliefs), with_profile_(with_profile), stream_(stream) {
    result_.stream = stream;
    here().station = {0, stream.temperature, marcher.rig_->elements.front().inlet_diameter};
  }

  March run() && {
    for (const Element& element : marcher_.rig_->elements) {
      if (!cross(element)) return std::move(result_);
      if (&element != &marcher_.rig_->elements.back()) ++here().element;
    }
    result_.status = Status::ok;
    return std::move(result_);
  }

 private:
  Sample& here() { return result_.stop; }
  Station<double>& station() { return result_.stop.station; }

  bool stop(Status status) {
    result_.status = status;
    return false;
  }

  void record(const Sample& sample) {
    if (with_profile_ && !marcher_.rig_->elements[sample.element].correlated)
      result_.profile.push_back(sample);
  }

  void tap(const Sample& sample) {
    result_.taps.push_back(sample);
    if (with_profile_) result_.profile.push_back(sample);
  }

  void note_mach(double margin) {
    result_.highest_mach = std::max(result_.highest_mach, sqrt(at_least(1 - margin, 0.0)));
  }

  /// Checks that the flow can be where it now is.
  bool admit(const Passage<double>& passage) {
    if (!std::isfinite(station().drop + station().temperature)) return stop(Status::choked);
    if (passage.pressure(station()) <= stream_.lowest_pressure) return stop(Status::cavitation);
    const double margin = subsonic_margin(passage, station());
    note_mach(margin);
    return margin > 0 || supersonic_ || stop(Status::choked);
  }

  bool cross(const Element& element) {
    Passage<double> passage(marcher_.rig_->gas, element, stream_, station().temperature);
    station().diameter = element.inlet_diameter;
    stream_.lowest_pressure = result_.stream.lowest_pressure;
    here().slip_share = slip_share_of(passage, station());
    passage.fade_slip(here().slip_share);
    tap(here());
    if (!admit(passage)) return false;
    if (element.superheats)
      stream_.lowest_pressure *=
          liquid_critical_ratio(stream_.lowest_pressure, marcher_.rig_->liquid.critical_pressure);
    const Station<double> inlet = station();
    throat_scale_ = throat_flow_scale(passage, inlet);
    const double enthalpy =
        total_enthalpy(passage, inlet) - gravity * element.sine * element.length;
    for (const Segment& segment : element.segments) {
      ++result_.next_segment;
      if (!std::visit([&](const auto& s) { return step(passage, s); }, segment)) return false;
      if (!element.correlated && !element.edge && !element.rating) snap_to_choke(passage);
      if (&segment == &element.segments.back()) {
        scale_flow(passage, 1);
        if (element.correlated && !correlate(passage, *element.correlated, inlet)) return false;
        settle(passage, enthalpy, station());
        if (!admit(passage)) return false;
      }
      if (!dissipate(passage)) return false;
    }
    tap(here());
    return true;
  }

  void scale_flow(Passage<double>& passage, double scale) {
    passage.scale_flow(scale);
    here().flow_scale = scale;
  }

  bool step(Passage<double>& passage, const ThroatTap& /*tap*/) {
    tap(suction_ > 0 ? around_jet(passage) : here());
    return true;
  }

  /// The pressure around a sonic jet, with the jet's own velocity and temperature.
  Sample around_jet(const Passage<double>& passage) {
    const auto volume = [&](const Station<double>& at) {
      return passage.momentum_volume(passage.pressure(at), at.temperature, at.diameter);
    };
    Sample sample = here();
    sample.station.drop += suction_;
    sample.flow_scale = volume(station()) / volume(sample.station);
    return sample;
  }

  bool step(Passage<double>& passage, const Enlargement& enlargement) {
    scale_flow(passage, 1);
    const double suction = std::exchange(suction_, 0);
    if (enlargement.diameter > station().diameter || suction > 0)
      station() = enlarged(passage, station(), enlargement.diameter, suction);
    record(here());
    return admit(passage);
  }

  bool step(Passage<double>& passage, const Contraction& contraction) {
    scale_flow(passage, 1);
    if (passage.element().rating) return throttle(passage);
    if (passage.element().edge) return form_jet(passage, contraction);
    return step(passage, Duct{.inlet_diameter = contraction.diameter,
                              .outlet_diameter = passage.jet_diameter(contraction, station())});
  }

  /// Goes straight to a rated valve's outlet, which leaves its enlargement nothing to do.
  bool throttle(const Passage<double>& passage) {
    const ValveDrop valve = rated_drop(passage, station());
    if (valve.status != Status::ok) return stop(valve.status);
    if (with_profile_ && valve.drop > 0) {
      Sample jet = here();
      jet.station = valve_jet(passage, station(), valve.drop);
      record(jet);
    }
    const double enthalpy = total_enthalpy(passage, station());
    station().drop += valve.drop;
    settle(passage, enthalpy, station());
    result_.highest_mach = std::max(result_.highest_mach, valve.mach);
    return true;
  }

  bool form_jet(const Passage<double>& passage, const Contraction& contraction) {
    const Jet jet = sharp_jet(passage, contraction, station());
    if (jet.status != Status::ok) return stop(jet.status);
    station() = jet.station;
    suction_ = jet.suction;
    if (suction_ > 0) result_.sonic_plates.push_back(here().element);
    note_mach(suction_ > 0 ? 0 : subsonic_margin(passage, station()));
    record(here());
    if (suction_ > 0 && !passage.element().has_throat()) record(around_jet(passage));
    return true;
  }

  bool step(Passage<double>& passage, Duct duct) {
    duct.flow_scale *= throat_scale_;
    passage.enter(duct, station());
    here().flow_scale = duct.flow_scale;
    const std::size_t index = result_.next_segment - 1;
    for (const Relief& relief : reliefs_) {
      if (index >= relief.diffuser && index < relief.diffuser_end)
        return diffuse(passage, duct, relief, index);
    }
    return advance(passage, duct, 0, 1);
  }

  bool advance(const Passage<double>& passage, const Duct& duct, double from, double to) {
    const double start = here().position - from * duct.length;
    const bool idle =
        duct.is_uniform() && !duct.has_friction() && passage.element().sine * duct.length == 0;
    DuctResult reached{Status::ok, {to, station()}};
    std::vector<DuctPoint> points;
    if (!idle)
      reached = marcher_.integrator_.march(passage, {duct}, {from, station()}, to, supersonic_,
                                           with_profile_ && duct.length > 0 ? &points : nullptr);
    points.push_back(reached.end);
    for (const DuctPoint& point : points) {
      station() = point.station;
      here().position = start + point.position * duct.length;
      record(here());
    }
    return reached.status == Status::ok ? admit(passage) : stop(reached.status);
  }

  /// A duct of the diffuser behind a choke: supersonic up to the shock, and subsonic after it.
  bool diffuse(const Passage<double>& passage, const Duct& duct, const Relief& relief,
               std::size_t index) {
    if (index == relief.diffuser && relief.amount > 0) {
      move_to_margin(passage, -std::max(subsonic_margin(passage, station()), sonic_offset),
                     station());
      supersonic_ = subsonic_margin(passage, station()) < 0;
    }
    const bool leaves_supersonic = relief.amount > 1 && relief.last_shock == 1 &&
                                   relief.diffuser_end == marcher_.segment_count();
    const double shock = std::min(relief.amount, relief.last_shock) *
                             static_cast<double>(relief.diffuser_end - relief.diffuser) -
                         static_cast<double>(index - relief.diffuser);
    if (!supersonic_ || shock > 1 || leaves_supersonic) return advance(passage, duct, 0, 1);
    if (!advance(passage, duct, 0, shock)) return false;
    result_.shock = here();
    station() = enlarged(passage, station(), station().diameter);
    supersonic_ = false;
    record(here());
    return admit(passage) && advance(passage, duct, shock, 1);
  }

  void snap_to_choke(const Passage<double>& passage) {
    if (std::ranges::find(reliefs_, result_.next_segment, &Relief::first) == reliefs_.end()) return;
    const double margin = subsonic_margin(passage, station());
    if (!(abs(margin) < sonic_margin)) return;
    // The next element's closures may make the same state a little nearer sonic.
    double nearer = 0;
    if (result_.next_segment < marcher_.segment_count() && here().flow_scale == 1) {
      const Passage<double> next(passage.gas(), *marcher_.segments_[result_.next_segment].element,
                                 stream_, station().temperature);
      nearer = between(margin - subsonic_margin(next, station()), 0, sonic_margin);
    }
    move_to_margin(passage, sonic_offset + nearer, station());
  }

  bool dissipate(const Passage<double>& passage) {
    const auto relief = std::ranges::find(reliefs_, result_.next_segment, &Relief::end);
    if (relief == reliefs_.end() || relief->amount <= 1 || supersonic_) return true;
    const double enthalpy = total_enthalpy(passage, station());
    const double loss = (relief->amount - 1) * passage.pressure(station());
    result_.choke_losses.emplace_back(here().element, loss);
    station().drop += loss;
    // A valve's rating holds when its liquid flashes, if nothing follows that the vapour would
    // slow.
    if (passage.element().superheats && stream_.quality == 0 &&
        relief->end == marcher_.segment_count())
      stream_.lowest_pressure = vacuum * stream_.pressure;
    settle(passage, enthalpy, station());
    record(here());
    if (result_.stream.quality > 0 && subsonic_margin(passage, station()) <= 0)
      return stop(Status::choked);
    return admit(passage);
  }

  bool correlate(const Passage<double>& passage, const Correlated& meter,
                 const Station<double>& inlet) {
    const MeterDrops<double> drops = correlated_drops(passage, meter, inlet);
    result_.meters.emplace_back(here().element, drops.flow);
    const bool reached = passage.pressure(inlet) - drops.throat > result_.stream.lowest_pressure;
    if (passage.element().has_throat() && !reached) result_.taps.pop_back();
    if (passage.element().has_throat() && reached) {
      result_.taps.back().station.drop = inlet.drop + drops.throat;
      if (with_profile_) result_.profile.back() = result_.taps.back();
    }
    if (!std::isfinite(drops.throat))
      return stop(drops.may_choke ? Status::choked : Status::outside_correlation);
    if (!reached) return stop(result_.stream.quality > 0 ? Status::choked : Status::cavitation);
    station().drop = inlet.drop + drops.outlet;
    return true;
  }

  Marcher& marcher_;
  std::span<const Relief> reliefs_;
  bool with_profile_;
  Stream<double> stream_;  // with the lowest pressure that the present element allows
  double throat_scale_ = 1;
  double suction_ = 0;  // of the sonic jet that the march is in
  bool supersonic_ = false;
  March result_;
};

Passage<double> passage_at(const Rig& rig, const Stream<double>& stream, const Sample& sample) {
  Passage<double> passage(rig.gas, rig.elements[sample.element], stream,
                          sample.station.temperature);
  passage.scale_flow(sample.flow_scale);
  passage.fade_slip(sample.slip_share);
  return passage;
}

std::vector<double> March::drops() const {
  std::vector<double> result(taps.size());
  std::ranges::transform(taps, result.begin(), [](const Sample& tap) { return tap.station.drop; });
  return result;
}

Marcher::Marcher(const Rig& rig) : rig_(&rig) {
  for (const Element& element : rig.elements) {
    for (const Segment& segment : element.segments) segments_.push_back({&element, &segment});
  }
}

March Marcher::march(const Stream<double>& stream, std::span<const Relief> reliefs,
                     bool with_profile) {
  return Walk(*this, stream, reliefs, with_profile).run();
}

Relief Marcher::relief_behind(const March& choked, std::span<const Relief> earlier) const {
  const std::size_t passed = earlier.empty() ? 0 : earlier.back().end;
  Relief relief{.first = std::max(choked.next_segment, passed)};
  std::size_t i = relief.first;
  const auto skip = [&](auto belongs) {
    while (i < segments_.size() && belongs(segments_[i])) ++i;
    return i;
  };
  const Element* choking = &rig_->elements[choked.stop.element];
  // A valve or a correlation can limit the flow without making it sonic, and what is sonic in one
  // element need not be so under the closures of the next.
  const auto enters_sonic = [&](const Placed& next) {
    Passage<double> passage(rig_->gas, *next.element, choked.stream,
                            choked.stop.station.temperature);
    passage.scale_flow(flow_scale_of(*next.segment));
    return flow_scale_of(*next.segment) == choked.stop.flow_scale &&
           abs(subsonic_margin(passage, choked.stop.station)) < sonic_margin;
  };
  relief.diffuser = skip([](const Placed& next) { return is_throat(*next.segment); });
  relief.diffuser_end = skip([&](const Placed& next) {
    return choked.status == Status::choked && is_diffuser(*next.segment) &&
           !next.element->correlated && (next.element == choking || enters_sonic(next));
  });
  if (!relief.has_diffuser()) {
    // A jump needs a place of its own, and belongs to the element that is there. A correlation
    // overrides whatever happens inside its element.
    i = std::min(std::max(relief.first, passed + 1), segments_.size());
    const Element* owner = segments_[i - 1].element;
    skip([&](const Placed& next) {
      return next.element == owner &&
             (owner->correlated || is_throat(*next.segment) || widens(*next.segment));
    });
  }
  relief.end = i;
  relief.amount = relief.has_diffuser() ? 0 : 1;
  return relief;
}

Relief Marcher::with_shock_held(Relief relief, double shock) const {
  const double ducts = shock * static_cast<double>(relief.diffuser_end - relief.diffuser);
  std::size_t end = relief.diffuser + static_cast<std::size_t>(ducts);
  const Element* owner = segments_[end].element;
  while (end < relief.diffuser_end && segments_[end].element == owner) ++end;
  relief.end = relief.diffuser_end = end;
  relief.last_shock = ducts / static_cast<double>(end - relief.diffuser);
  return relief;
}

}  // namespace dptrain
