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

}  // namespace dptrain
