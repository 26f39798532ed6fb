#include "solver/flow/march.hpp"

#include <algorithm>

#include "solver/flow/energy.hpp"
#include "solver/flow/segment_roles.hpp"
#include "solver/flow/walk_slip.hpp"

namespace dptrain {
namespace {

double flow_scale_of(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  return duct != nullptr ? duct->flow_scale : 1;
}

/// What a walk needs of the reference engine: CVODE, and a full log of the march.
class CvodeEngine {
 public:
  using Number = double;
  static constexpr bool keeps_log = true;

  CvodeEngine(Integrator& integrator, const Rig& rig, March& march, bool with_profile)
      : integrator_(&integrator), rig_(&rig), march_(&march), with_profile_(with_profile) {}

  static Sample sample_of(const Place<double>& place) {
    return {place.station, place.element, place.position, place.flow_scale, place.slip_share};
  }

  Crossing<double> cross(const Passage<double>& passage, const Stretch<double>& stretch,
                         const Place<double>& start, bool /*live*/) {
    const double length = stretch.shape.duct.length;
    std::vector<DuctPoint> points;
    const DuctResult reached =
        integrator_->march(passage, stretch.shape, {stretch.from, start.station}, stretch.to,
                           stretch.supersonic, with_profile_ && length > 0 ? &points : nullptr);
    for (const DuctPoint& point : points) {
      Place<double> place = start;
      place.station = point.station;
      place.position += (point.position - stretch.from) * length;
      record(place);
    }
    const bool arrived = reached.status == Status::ok;
    Passage<double> there = passage;
    there.take_slip(reached.end.station);
    return {.station = reached.end.station,
            .position = reached.end.position,
            .margin = arrived ? subsonic_margin(there, reached.end.station) : 0,
            .choked = reached.status == Status::choked,
            .cavitates = reached.status == Status::cavitation,
            .failed = reached.status == Status::failed,
            .miss = arrived ? infinity : stretch.to - reached.end.position,
            .growth = reached.growth,
            .at_kink = arrived && reached.end.position < stretch.to};
  }

  void tap(const Place<double>& place) {
    march_->taps.push_back(sample_of(place));
    if (with_profile_) march_->profile.push_back(march_->taps.back());
  }

  /// Gives the last tap the drop of a correlation, or takes it back if the flow cannot get there.
  void correct_tap(double drop, bool reached) {
    if (!reached) return march_->taps.pop_back();
    march_->taps.back().station.drop = drop;
    if (with_profile_) march_->profile.back() = march_->taps.back();
  }

  void record(const Place<double>& place) {
    if (with_profile_ && !rig_->elements[place.element].correlated)
      march_->profile.push_back(sample_of(place));
  }

  [[nodiscard]] bool with_profile() const { return with_profile_; }
  March& log() { return *march_; }

 private:
  Integrator* integrator_;
  const Rig* rig_;
  March* march_;
  bool with_profile_;
};

}  // namespace

Passage<double> passage_at(const Rig& rig, const Stream<double>& stream, const Sample& sample) {
  Passage<double> passage(rig.gas, rig.elements[sample.element], stream,
                          sample.station.temperature);
  passage.scale_flow(sample.flow_scale);
  passage.fade_slip(sample.slip_share);
  passage.take_slip(sample.station);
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
  March march;
  march.stream = stream;
  CvodeEngine engine(integrator_, *rig_, march, with_profile);
  const Errand errand{rig_, stream, reliefs};
  Walk(engine, Errands<double>({&errand, 1}, {})).run().write(march, std::identity());
  return march;
}

Relief Marcher::relief_behind(const March& choked, std::span<const Relief> earlier) const {
  std::size_t passed = 0;
  for (const Relief& before : earlier) passed = before.waypoint ? passed : before.end;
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
           (abs(subsonic_margin(passage, choked.stop.station)) < sonic_margin ||
            chokes_at_kink(passage, choked.stop.station));
  };
  relief.diffuser = skip([](const Placed& next) { return is_throat(*next.segment); });
  relief.diffuser_end = skip([&](const Placed& next) {
    return choked.status == Status::choked && is_diffuser(*next.segment) &&
           !has_two_fluids(*next.element, choked.stream) && !next.element->correlated &&
           (next.element == choking || enters_sonic(next));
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
