#include "solver/flow/march.hpp"

#include <algorithm>

#include "solver/flow/energy.hpp"
#include "solver/flow/walk_choked.hpp"
#include "solver/flow/walk_slip.hpp"

namespace dptrain {
namespace {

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
    return {.station = reached.end.station,
            .position = reached.end.position,
            .margin = arrived ? margin_further_on(passage, reached.end.station) : 0,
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

Mixture<double> mixture_at(const Rig& rig, const Element& element, const Stream<double>& stream,
                           double temperature, const Station<double>& station) {
  return Passage<double>(rig.gas, element, stream, temperature).mixture(station);
}

std::vector<double> March::drops() const {
  std::vector<double> result(taps.size());
  std::ranges::transform(taps, result.begin(), [](const Sample& tap) { return tap.station.drop; });
  return result;
}

Marcher::Marcher(const Rig& rig) : rig_(&rig), plan_(std::make_shared<Plan>(rig)) {}

std::size_t Marcher::segment_count() const { return plan_->steps.size(); }

March Marcher::march(const Stream<double>& stream, std::span<const Relief> reliefs,
                     bool with_profile) {
  March march;
  march.stream = stream;
  CvodeEngine engine(integrator_, *rig_, march, with_profile);
  const MarchRequest request{rig_, stream, reliefs};
  Walk(engine, *plan_, MarchRequests<double>({&request, 1}, {}))
      .run()
      .write(march, std::identity());
  return march;
}

Relief Marcher::relief_behind(const March& choked, std::span<const Relief> earlier) const {
  std::size_t passed = 0;
  for (const Relief& before : earlier) passed = before.waypoint ? passed : before.end;
  Relief relief{.first = std::max(choked.next_segment, passed)};
  using enum Step::Role;
  const std::vector<Step>& steps = plan_->steps;
  std::size_t i = relief.first;
  const auto skip = [&](auto belongs) {
    while (i < steps.size() && belongs(steps[i])) ++i;
    return i;
  };
  // A valve or a correlation can limit the flow without making it sonic, and what is sonic in one
  // element need not be so under the closures of the next.
  const auto enters_sonic = [&](const Step& next) {
    Passage<double> passage(rig_->gas, rig_->elements[next.element], choked.stream,
                            choked.stop.station.temperature);
    passage.scale_flow(next.flow_scale);
    return next.flow_scale == choked.stop.flow_scale &&
           (abs(subsonic_margin(passage, choked.stop.station)) < sonic_within ||
            chokes_at_kink(passage, choked.stop.station));
  };
  relief.diffuser = skip([](const Step& next) { return next.role == throat; });
  relief.diffuser_end = skip([&](const Step& next) {
    const Element& element = rig_->elements[next.element];
    return choked.status == Status::choked && next.role == diffuser &&
           !has_two_fluids(element, choked.stream) && !element.correlated &&
           (next.element == choked.stop.element || enters_sonic(next));
  });
  if (!relief.has_diffuser()) {
    // A jump needs a place of its own, and belongs to the element that is there. A correlation
    // overrides whatever happens inside its element.
    i = std::min(std::max(relief.first, passed + 1), steps.size());
    const std::size_t owner = steps[i - 1].element;
    skip([&](const Step& next) {
      return next.element == owner && (rig_->elements[owner].correlated || next.role != other);
    });
  }
  relief.end = i;
  relief.amount = relief.has_diffuser() ? Relief::shock_at_throat : Relief::shock_at_end;
  return relief;
}

Relief Marcher::with_shock_held(Relief relief, double shock) const {
  const double ducts = shock * static_cast<double>(relief.diffuser_end - relief.diffuser);
  const Step& holding = plan_->steps[relief.diffuser + static_cast<std::size_t>(ducts)];
  const std::size_t end = std::min(plan_->elements[holding.element].end_step, relief.diffuser_end);
  relief.end = relief.diffuser_end = end;
  relief.last_shock = ducts / static_cast<double>(end - relief.diffuser);
  return relief;
}

}  // namespace dptrain
