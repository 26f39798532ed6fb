// What released headers declare and nothing here uses. New code calls none of these.
// Their header has the slips' formulas, which this folder compiles in any case.

#include "closure/recommended.hpp"
#include "elements/closures.hpp"

namespace dptrain {
namespace {

/// These were never asked of a pipe, and took it for any other hardware.
RecommendedSlips slips_in(std::string_view name) {
  const auto type = std::ranges::find(element_types(), name, &ElementType::name);
  const bool is_known = type != element_types().end() && !type->is(Trait::long_run);
  return recommended_slips(is_known ? *type : ElementType());
}

}  // namespace

std::string_view slip::Recommended::in_element(std::string_view type) {
  return slips_in(type).marched;
}
std::string_view slip::Recommended::algebraic_in(std::string_view type) {
  return slips_in(type).algebraic;
}
std::string_view friction::Recommended::in_element(std::string_view /*type*/) {
  return "homogeneous";
}

}  // namespace dptrain
