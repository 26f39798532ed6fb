// Means and the one variance are updated row by row, by Welford's method, so a window may be of any
// length and span blocks. A row with an unreadable cell is left out whole.

#include "solver/inverse/windows.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace dptrain {
namespace {

/// A time within this share of a window's end starts the next, however it was rounded.
constexpr double time_rounding = 1e-9;
/// A last window that is emptier than this would be much noisier than the others.
constexpr double least_filled = 0.5;

}  // namespace

void Windows::close(Frame& windows) {
  for (std::size_t k = 0; k < means_.size(); ++k) windows[k].numbers.push_back(means_[k]);
  windows[means_.size()].numbers.push_back(sqrt(squares_ / count_));
  if (windows.size() > means_.size() + 1) {
    windows.back().numbers.push_back(count_);
  } else {
    find_named(windows, "samples")->numbers.back() *= count_;  // the rows are means already
  }
  means_.assign(means_.size(), 0);
  squares_ = count_ = 0;
}

Frame Windows::cut(const Frame& rows, bool last) {
  if (by_time_ && find_named(rows, "time") == nullptr)
    throw InputError("--window",
                     "a duration needs a column called time; name it with --column time=HEADER, or "
                     "give a number of rows");
  const Column& watched = require_named(rows, fluctuating_, "--window", "column");
  const Column* times = by_time_ ? find_named(rows, "time") : nullptr;
  Frame windows = select_rows(rows, {});
  windows.push_back({fluctuating_ + "_std", Dimension::pressure_difference});
  const Column* counts = find_named(rows, "samples");  // a sensor may have that name
  if (counts == nullptr || counts->dimension != Dimension::none) windows.push_back({"samples"});
  means_.resize(rows.size());
  for (std::size_t i = 0; i < row_count(rows); ++i) {
    if (std::ranges::any_of(rows,
                            [&](const Column& column) { return std::isnan(column.numbers[i]); })) {
      ++dropped_;
      continue;
    }
    const double place = times != nullptr ? times->numbers[i] : start_ + count_;
    // A clock that is set back starts a window too.
    if (count_ > 0 && !(place >= start_ && place - start_ < length_ * (1 - time_rounding)))
      close(windows);
    if (count_ == 0) start_ = times != nullptr ? place : 0;
    ++count_;
    filled_ = (times != nullptr ? place - start_ : count_) / length_;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const double change = rows[k].numbers[i] - means_[k];
      means_[k] += change / count_;
      if (&rows[k] == &watched) squares_ += change * (rows[k].numbers[i] - means_[k]);
    }
  }
  if (last && count_ > 0 && filled_ >= least_filled) close(windows);
  if (last) dropped_ += static_cast<std::size_t>(count_);
  return windows;
}

}  // namespace dptrain
