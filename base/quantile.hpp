#pragma once

#include <algorithm>
#include <vector>

#include "base/number.hpp"

namespace dptrain {

/// The finite value that has this share of the others below it, or the next lower. NaN if there is
/// none.
inline double quantile(std::vector<double> values, double share) {
  std::erase_if(values, [](double x) { return !std::isfinite(x); });
  if (values.empty()) return not_a_number;
  const auto place =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

}  // namespace dptrain
