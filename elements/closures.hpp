#pragma once

// Which model applies in an element. This is the one place that decides it.

#include "elements/element.hpp"

namespace dptrain {

/// The slips that `recommended` stands for in one kind of hardware.
struct RecommendedSlips {
  std::string_view marched;
  std::string_view algebraic;  ///< By which a meter that follows a correlation finds its choking.
};
RecommendedSlips recommended_slips(const ElementType& type);

/// From the element's own choices, and those of the case's `model` for the rest.
Closures closures_of(const ElementSpec& spec, const Choices& model);

/// A case's `model`, where the only gas is what its liquid boils off.
Choices for_vapour_alone(const ElementType& type, Choices model);

/// Under `recommended` a run of pipes is adiabatic if it is too short to take heat from its wall.
void insulate_short_pipes(std::vector<Element>& elements);

/// An element's thermal model: one that the case states, or one that `recommended` assumes.
enum class Thermal : std::uint8_t { isothermal, adiabatic, assumed_isothermal, assumed_adiabatic };
Thermal thermal_of(const Closures& closures);

}  // namespace dptrain
