#include "solver/flow/march_request.hpp"

#include <tuple>

namespace dptrain {
namespace {

bool is_same(const Choice& a, const Choice& b) {
  if (a.model == nullptr || b.model == nullptr) return a.model == b.model;
  return a.model == b.model &&
         std::equal(a.constants.begin(), a.constants.begin() + std::ssize(a.model->constants),
                    b.constants.begin());
}

/// What the walk reads of the gas, apart from what a stream holds.
auto form_of(const Gas& gas) {
  return std::tie(gas.heat_capacity_ratio, gas.compressibility, gas.cubic, gas.critical.temperature,
                  gas.critical.pressure, gas.critical.acentric_factor, gas.critical.volume_shift,
                  gas.sutherland, gas.ratio_is_stated, gas.table);
}

auto form_of(const PhaseChange& change) { return std::tuple(change.dissolves(), change.boils()); }

auto form_of(const Element& element) {
  return std::tuple(element.closures.adiabatic, element.sine == 0, element.edge.has_value(),
                    element.rating.has_value(), element.correlated.has_value(),
                    element.expansibility, element.superheats, element.closures.recommended_slip);
}

auto form_of(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  return std::tuple(segment.index(), duct != nullptr && duct->has_friction(),
                    duct != nullptr && std::isnan(duct->darcy_friction));
}

}  // namespace

bool has_same_form(const Rig& a, const Rig& b) {
  const auto by_form = [](const Segment& segment) { return form_of(segment); };
  return form_of(a.gas) == form_of(b.gas) && form_of(a.phase_change) == form_of(b.phase_change) &&
         std::ranges::equal(a.elements, b.elements, [&](const Element& x, const Element& y) {
           return form_of(x) == form_of(y) && is_same(x.closures.slip, y.closures.slip) &&
                  is_same(x.closures.friction, y.closures.friction) &&
                  is_same(x.closures.drag, y.closures.drag) &&
                  is_same(x.closures.wall, y.closures.wall) &&
                  std::ranges::equal(x.segments, y.segments, {}, by_form, by_form);
         });
}

}  // namespace dptrain
