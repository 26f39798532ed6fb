#pragma once

// The steps of the walk that only a developing slip takes.

#include "solver/flow/plate_slip.hpp"
#include "solver/flow/walk.hpp"

namespace dptrain {

/// The slip that the station has on entering this element: its own if this is a nozzle, that of
/// developed flow ahead of other ducts that march one, and otherwise none.
template <class Engine>
auto Walk<Engine>::slip_entering(const Passage<T>& passage, std::size_t index) const -> T {
  const SlipMode mode = plan_->elements[index].slip;
  if (mode == SlipMode::inherited) return here_.station.slip;
  return mode == SlipMode::developing ? passage.slip(passage.mixture(here_.station)) : T(0.0);
}

template <class Engine>
auto Walk<Engine>::jet_length(const Shape<T>& cone, std::size_t segment) const -> T {
  const T stated = of_segment(&Contraction::drag_length, segment);
  return select(
      is_finite(stated), stated,
      slip::Developing::jet_length(element().closures.drag.constants) * cone.duct.outlet_diameter);
}

template <class Engine>
void Walk<Engine>::weigh_plate_slip(Passage<T>& passage) {
  T developing = 1.0;
  T kept = 1.0;
  if (element().closures.recommended_slip) {
    const PlateSlip<T> weights(
        passage, element().edge ? std::optional(hole(passage)) : std::nullopt, station());
    developing = weights.developing;
    kept = weights.kept;
  }
  const Mask wanted = live_ && developing > 0.0;
  here_.slip_share = kept;
  if (!any(wanted)) return;
  const Mixture<T> m = passage.mixture(station());
  const Crossing<T> jet = rigid_jet(passage, wanted);
  stop(passage, wanted && jet.failed, Status::failed);
  // Only a flow that is thousands of times too fast is stopped for another reason.
  const Mask is_known = wanted && !jet.failed && !jet.choked && !jet.cavitates;
  const T share = log(mean_slip(m, jet.station)) / at_least(log(passage.slip(m)), tiny);
  here_.slip_share = kept * select(is_known, blend(developing, 1.0, share), T(1.0));
}

/// A plate's jet, had its slip developed in a gas that does not swell.
template <class Engine>
auto Walk<Engine>::rigid_jet(const Passage<T>& passage, const Mask& wanted) -> Crossing<T> {
  const Gas ideal;
  const Stream<T> stream = rigid_stream(passage, station());
  Passage<T> rigid(ideal, element(), stream, stream.temperature);
  rigid.fix_temperature();
  const Shape<T> cone{
      {.inlet_diameter = station().diameter, .outlet_diameter = jet_diameter(passage, 0)}};
  Place<T> start = here_;
  start.station.drop = 0.0;
  start.station.slip = slip_ratio(element().closures.drag, rigid.mixture(start.station));
  rigid.take_slip(start.station);
  rigid.set_wall_hold(wall_hold(rigid, start.station));
  rigid.set_jet_length(jet_length(cone, 0));
  return engine_->cross(rigid, {cone, Terms(cone.duct), 0.0, 1.0, false}, start, wanted);
}

/// Behind a meter the wall restores the developed slip, and the momentum that the liquid gives up
/// is recovered. Its outlet is taken to be past that. A flow that is near the speed of sound is
/// left as it is, since for it the step would be a shock.
template <class Engine>
void Walk<Engine>::redevelop(Passage<T>& passage, const Mask& which) {
  constexpr Interval fading{0.3, 0.8};  // M², without slip
  const Mixture<T> m = passage.mixture(station());
  const T share = 1.0 - smooth_step(square(m.mass_flux) * m.quality / (m.gas_density * m.pressure),
                                    fading.low, fading.high);
  const Mask changes = which && share > 0.0;
  if (!any(changes)) return;
  Station<T> developed = station();
  developed.slip =
      select(changes, blend(share, developed.slip, slip_ratio(element().closures.slip, m)),
             developed.slip);
  Passage<T> behind = passage;
  behind.take_slip(developed);
  engine_->record(here_);
  move_to(passage, select(changes, enlarged(passage, behind, station(), station().diameter, T(0.0)),
                          station()));
  engine_->record(here_);
  admit(passage, changes);
}

/// Takes away, at the outlet, whatever recovery recovery.hpp does not allow.
template <class Engine>
void Walk<Engine>::bound_recovery(Passage<T>& passage, const Station<T>& inlet) {
  Mask is_mixed = live_ && !supersonic_ && stream_.is_gassy() && stream_.quality < 1.0;
  if (!any(is_mixed)) return;
  if (element().has_throat() && passage.carries_slip()) redevelop(passage, is_mixed);
  is_mixed = is_mixed && live_;
  Passage<T> entry = passage;
  entry.take_slip(inlet);
  const T length = of_element(&Element::length);
  T loss = 0.0;
  if (element().closures.has_wet_loss) {
    loss = missing_wet_loss(entry, inlet,
                            {throat_drop_ - inlet.drop, station().drop - inlet.drop,
                             of_element(&Element::throat_position), length},
                            T(1.0 - of_segment(&Duct::efficiency, element().segments.size() - 1)));
  }
  const SecondLaw<T> law(entry, inlet, gravity * passage.sine() * length);
  loss = select(is_mixed, at_least(loss, law.least_loss(passage, station(), is_mixed)), T(0.0));
  if (!any(loss > 0.0)) return;
  engine_->record(here_);
  if constexpr (Engine::keeps_log) engine_->log().recovery_losses.emplace_back(here_.element, loss);
  move_to(passage, select(loss > 0.0, throttled(passage, station(), loss), station()));
  engine_->record(here_);
  admit(passage, loss > 0.0);
}

}  // namespace dptrain
