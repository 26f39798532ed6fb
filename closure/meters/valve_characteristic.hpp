#pragma once  // Released: add to it, but remove and reshape nothing.

// Valve characteristics: the flow coefficient at an opening h, as a share of the stated one.

#include "closure/constants.hpp"
#include "closure/model.hpp"

namespace dptrain {
namespace characteristic {

inline constexpr std::string_view inherent = "A standard inherent characteristic";

struct Linear {
  static Model describe() {
    return {.name = "linear", .equation = "Kv/Kv₁ = h", .source = inherent};
  }
  template <class T>
  static T share(const T& opening, const Constants& /*unused*/) {
    return opening;
  }
};

struct EqualPercentage {
  static Model describe() {
    return {.name = "equal_percentage",
            .equation = "Kv/Kv₁ = rangeability^(h − 1)",
            .source = inherent,
            .constants = {{.name = "rangeability", .fallback = 50, .allowed = {1, 1e6}}}};
  }
  template <class T>
  static T share(const T& opening, const Constants& constants) {
    const auto [rangeability] = leading<1>(constants);
    return exp(log(rangeability) * (opening - 1.0));
  }
};

struct QuickOpening {
  static Model describe() {
    return {.name = "quick_opening", .equation = "Kv/Kv₁ = √h", .source = inherent};
  }
  template <class T>
  static T share(const T& opening, const Constants& /*unused*/) {
    return sqrt(opening);
  }
};

struct LogQuadratic {
  static Model describe() {
    return {.name = "log_quadratic",
            .equation = "ln(Kv/Kv₁) = a ln h + b (ln h)²",
            .source = "A form for fitting an unknown valve",
            .constants = {{"a", 1}, {"b", 0}}};
  }
  template <class T>
  static T share(const T& opening, const Constants& constants) {
    const auto [a, b] = leading<2>(constants);
    return exp(log(opening) * (a + b * log(opening)));
  }
};

}  // namespace characteristic

using CharacteristicModels = ModelList<characteristic::Linear, characteristic::EqualPercentage,
                                       characteristic::QuickOpening, characteristic::LogQuadratic>;

template <class T>
T capacity_share(const Choice& choice, const T& opening) {
  T share{};
  CharacteristicModels::visit<T>(
      choice, [&](auto model) { share = model.share(opening, choice.constants); });
  return share;
}

}  // namespace dptrain
