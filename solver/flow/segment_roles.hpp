#pragma once

// What a segment can be to a flow that has choked ahead of it.

#include "solver/flow/stream.hpp"

namespace dptrain {

inline bool is_throat(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  return std::holds_alternative<ThroatTap>(segment) ||
         (duct != nullptr && duct->is_uniform() && !duct->has_friction());
}

inline bool widens(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  if (duct == nullptr) return std::holds_alternative<Enlargement>(segment);
  return duct->outlet_diameter > duct->inlet_diameter || duct->outlet_core < duct->inlet_core;
}

/// A real diffuser, as opposed to a recovery in the wake of a valve or a cone.
inline bool is_diffuser(const Segment& segment) {
  const auto* duct = std::get_if<Duct>(&segment);
  return duct != nullptr && widens(segment) && duct->length > 0 && !duct->has_core();
}

/// Whether drag between the phases acts on the flow in this element.
inline bool has_two_fluids(const Element& element, const Stream<double>& stream) {
  return element.marches_slip() && stream.is_gassy() && stream.quality < 1;
}

}  // namespace dptrain
