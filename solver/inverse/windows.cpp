// Means and variances are updated row by row, by Welford's method, so a window may be of any length
// and span blocks. Windows of time keep to a grid from the first row. A row with an unreadable cell
// is left out whole, unless that is only a reference flow, or the row is known to have no flow.

#include "solver/inverse/windows.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "solver/inverse/invert.hpp"

namespace dptrain {
namespace {

/// A time within this share of a window's end starts the next, however it was rounded; and so does
/// one within this share of its own size, which is all that a count of seconds since 1970 resolves.
constexpr double time_rounding = 1e-9;
constexpr double time_resolution = 1e-15;
/// A last window that is emptier than this would be much noisier than the others.
constexpr double least_filled = 0.5;
constexpr double unsteady_share = 0.5;
/// A swing under this share of the largest mean is only the noise about a zero.
constexpr double least_swing = 0.05;
constexpr std::size_t most_swings = 100'000;

}  // namespace

void Windows::close(Frame& windows) {
  for (std::size_t k = 0; k < means_.size(); ++k)
    windows[k].numbers.push_back(weights_[k] > 0 ? means_[k] : not_a_number);
  for (Column& column : windows) {
    if (column.name == duration_column) column.numbers.back() *= count_;
    if (same_name(column.name, "time")) column.numbers.back() = earliest_;
  }
  bool swings = swings_.size() == most_swings;
  for (std::size_t k = 0; k < means_.size(); ++k) {
    const double sd = sqrt(squares_[k] / weights_[k]);
    if (same_name(windows[k].name, fluctuating_)) windows[means_.size()].numbers.push_back(sd);
    largest_[k] = std::max(largest_[k], abs(means_[k]));
    if (swings || windows[k].dimension != Dimension::pressure_difference ||
        !(sd > unsteady_share * abs(means_[k])))
      continue;
    swings = sd > least_swing * largest_[k];
    if (swings) swings_.emplace_back(k, sd);
  }
  if (windows.size() > means_.size() + 1) {
    windows.back().numbers.push_back(count_);
  } else {
    find_named(windows, "samples")->numbers.back() *= count_;  // the rows are means already
  }
  means_.assign(means_.size(), 0);
  squares_ = weights_ = means_;
  count_ = 0;
}

std::size_t Windows::unsteady() const {
  return static_cast<std::size_t>(std::ranges::count_if(swings_, [&](const auto& swing) {
    return swing.second > least_swing * largest_[swing.first];
  }));
}

Frame Windows::cut(const Frame& rows, bool last) {
  if (by_time_ && find_named(rows, "time") == nullptr)
    throw InputError("--window",
                     "a duration needs a column called time; name it with --column time=HEADER, or "
                     "give a number of rows");
  require_named(rows, fluctuating_, "--window", "column");
  const Column* times = find_named(rows, "time");
  const Column* durations = find_named(rows, duration_column);
  const Column* still = find_named(rows, "no_flow");
  Frame windows = select_rows(rows, {});
  windows.push_back({fluctuating_ + "_std", Dimension::pressure_difference});
  const Column* counts = find_named(rows, "samples");  // a sensor may have that name
  if (counts == nullptr || counts->dimension != Dimension::none) windows.push_back({"samples"});
  for (std::vector<double>* list : {&means_, &squares_, &weights_, &largest_})
    list->resize(rows.size());
  for (std::size_t i = 0; i < row_count(rows); ++i) {
    const bool is_still = still != nullptr && still->numbers[i] > 0;
    const auto is_unreadable = [&](const Column& column) {
      if (!std::isnan(column.numbers[i])) return false;
      return &column == times ? by_time_ : !is_still && without_true(column.name) == column.name;
    };
    const double time = times != nullptr ? times->numbers[i] : not_a_number;
    if (by_time_ && !std::isnan(time) && !(time >= std::exchange(last_, time))) {
      if (count_ > 0) close(windows);
      origin_ = time;
    }
    if (std::ranges::any_of(rows, is_unreadable)) {
      ++dropped_;
      continue;
    }
    const double slack = time_rounding * length_ + time_resolution * abs(time);
    const double start =
        by_time_ ? origin_ + length_ * std::floor((time - origin_ + slack) / length_) : 0;
    const bool is_cut_short = count_ > 0 && start == start_ && is_still != is_still_;
    if (is_cut_short || (count_ > 0 && (by_time_ ? start != start_ : count_ >= length_)))
      close(windows);
    if (count_ == 0) earliest_ = by_time_ && !is_cut_short ? start : time;
    if (!by_time_) earliest_ = std::fmin(earliest_, time);
    start_ = start;
    is_still_ = is_still;
    ++count_;
    filled_ = (by_time_ ? time - start_ : count_) / length_;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const double value = rows[k].numbers[i];
      if (std::isnan(value)) continue;
      // The durations themselves are summed.
      const double weight = is_weighted_ && durations != nullptr && &rows[k] != durations
                                ? durations->numbers[i] + tiny
                                : 1;
      const double change = value - means_[k];
      means_[k] += weight * change / (weights_[k] += weight);
      squares_[k] += weight * change * (value - means_[k]);
    }
  }
  if (last && count_ > 0 && filled_ >= least_filled) close(windows);
  if (last) dropped_ += static_cast<std::size_t>(std::exchange(count_, 0));
  return windows;
}

}  // namespace dptrain
