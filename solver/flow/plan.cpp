#include "solver/flow/plan.hpp"

namespace dptrain {
namespace {

Step step_of(const Element& element, const Segment& segment) {
  using enum Step::Role;
  if (const auto* duct = std::get_if<Duct>(&segment)) {
    Step step{.kind = DuctStep(), .length = duct->length, .flow_scale = duct->flow_scale};
    if (duct->is_uniform() && !duct->has_friction()) step.role = throat;
    if (duct->outlet_diameter > duct->inlet_diameter || duct->outlet_core < duct->inlet_core)
      step.role = duct->length > 0 && !duct->has_core() ? diffuser : wake;
    return step;
  }
  if (std::holds_alternative<ThroatTap>(segment)) return {.kind = TapStep(), .role = throat};
  if (std::holds_alternative<Enlargement>(segment))
    return {.kind = SuddenExpansion(), .role = wake};
  if (element.rating) return {RatedValve()};
  return element.edge ? Step{SharpJet()} : Step{FixedJet()};
}

SlipMode slip_mode(const Element& element, bool follows_developing) {
  using enum SlipMode;
  if (element.develops_throughout())
    return element.closures.takes_over_slip && follows_developing ? inherited : developing;
  if (element.marches_slip()) return in_jet;
  return element.averages_slip() || (element.edge && element.closures.recommended_slip) ? weighted
                                                                                        : algebraic;
}

}  // namespace

Plan::Plan(const Rig& rig) {
  std::size_t tap = 0;
  double start = 0;
  for (const Element& element : rig.elements) {
    const std::size_t first = steps.size();
    for (const Segment& segment : element.segments) {
      Step& step = steps.emplace_back(step_of(element, segment));
      step.element = elements.size();
      step.segment = steps.size() - first - 1;
      step.start = start;
      start += step.length;
    }
    elements.push_back(
        {first, steps.size(), tap, tap + 1, tap + (element.has_throat() ? 2 : 1),
         slip_mode(element, !elements.empty() && elements.back().slip >= SlipMode::developing),
         element.expansibility != Meter::none && !element.edge,
         !element.correlated && !element.edge && !element.rating});
    tap = elements.back().outlet_tap + 1;
  }
}

}  // namespace dptrain
