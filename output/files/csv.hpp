#pragma once  // Released: add to it, but remove and reshape nothing.

// Comma-separated UTF-8. Numbers keep every digit, and text cannot become a spreadsheet formula.

#include "base/frame.hpp"
#include "output/display.hpp"

namespace dptrain {

/// A column is in SI under its plain name, unless a unit is chosen for its dimension.
std::string csv_header(const Frame& frame, const Display& display = {});
std::string csv_rows(const Frame& frame, const Display& display = {});

inline std::string csv_table(const Frame& frame, const Display& display = {}) {
  return csv_header(frame, display) + csv_rows(frame, display);
}

}  // namespace dptrain
