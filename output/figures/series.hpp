#pragma once

// The figure of results against time.

#include <functional>

#include "output/figures/figure.hpp"

namespace dptrain {

struct SeriesOptions {
  std::vector<std::string> quantities;  ///< A panel for each.
  std::optional<TimeStyle> style;       ///< Absent if the rows have no times, and are counted.
  bool has_runs = false;                ///< Several, laid end to end.
  bool is_averaged = false;
};

/// The flow of each phase that there is, by volume if `by_volume` says so, and the gas fraction.
std::vector<std::string> usual_quantities(bool has_liquid, bool has_gas,
                                          const std::function<bool(Dimension)>& by_volume);

/// `means` is as a `Trace` gives it. A quantity's band is from `NAME_total_sd`, or else `NAME_sd`,
/// and `true_NAME` is drawn over it. A last panel shows each status other than `ok`.
Figure series_figure(const Frame& means, const SeriesOptions& options, Display display);

}  // namespace dptrain
