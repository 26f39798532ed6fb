#pragma once  // Released: add to it, but remove and reshape nothing.

#include <cstdint>
#include <string_view>

#include "closure/mixture.hpp"

namespace dptrain {

enum class Pattern : std::uint8_t {
  unknown,
  liquid,
  gas,
  stratified_smooth,
  stratified_wavy,
  intermittent,
  annular,
  bubble,
  dispersed_bubble,
};

std::string_view name_of(Pattern pattern);

/// The phases flow as separate streams, and a model of a mixture does not describe them.
constexpr bool is_separated(Pattern pattern) {
  return pattern == Pattern::stratified_smooth || pattern == Pattern::stratified_wavy ||
         pattern == Pattern::annular;
}

/// The pattern that fully developed flow would take, by Barnea's (1987) unified model, which has
/// Taitel and Dukler's (1976) transitions for stratified flow. Without a surface tension only
/// Taitel and Dukler's map can be drawn, and pipes steeper than 10° are `unknown`.
Pattern flow_pattern(const Mixture<double>& m);

}  // namespace dptrain
