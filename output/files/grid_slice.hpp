#pragma once

// Choosing the part of a grid that a figure shows.

#include <functional>

#include "output/files/hdf5.hpp"

namespace dptrain {

struct AxisPick {
  bool is_shown = false;
  std::size_t index = 0;  ///< Where it is held, if it is not shown.
};

/// Given the values along every axis of a grid, it has a pick for each.
using SlicePicker = std::function<std::vector<AxisPick>(const Frame& axes)>;

/// As `read_result`, for any slice.
ResultFile read_slice(const std::string& path, const SlicePicker& pick, std::size_t most_points);

}  // namespace dptrain
