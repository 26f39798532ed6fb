#pragma once  // Released: add to it, but remove and reshape nothing.

// Names a model's constants where its formula starts.

#include <array>
#include <cstddef>

#include "closure/model.hpp"

namespace dptrain {

/// The first N constants, in the order of the model's description:
/// `const auto [a, p, q, r] = leading<4>(c);`.
template <std::size_t N>
std::array<double, N> leading(const Constants& c) {
  static_assert(N <= std::tuple_size_v<Constants>);
  std::array<double, N> first{};
  for (std::size_t i = 0; i < N; ++i) first[i] = c[i];
  return first;
}

}  // namespace dptrain
