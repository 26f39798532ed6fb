#pragma once  // Released: add to it, but remove and reshape nothing.

#include "base/frame.hpp"

namespace dptrain {

/// The column that says how much time each row stands for.
inline constexpr std::string_view duration_column = "@seconds";

/// Cuts a time series into windows, each of which becomes a row of means. But a window's `time` is
/// its start, and its `duration_column` is a sum. One ends early where `no_flow` changes, and where
/// the clock is set back.
class Windows {
 public:
  /// A window is `length` rows, or with `by_time` that many seconds of the column `time`. The
  /// column `fluctuating` also gets its standard deviation, as `NAME_std`. With `is_weighted`, a
  /// row counts in the means by its duration.
  Windows(double length, bool by_time, std::string fluctuating, bool is_weighted = false)
      : length_(length),
        by_time_(by_time),
        is_weighted_(is_weighted),
        fluctuating_(std::move(fluctuating)) {}

  /// The windows that these further rows complete. With `last`, one that is at least half full too.
  Frame cut(const Frame& rows, bool last);

  [[nodiscard]] std::size_t rows_dropped() const { return dropped_; }
  /// How many windows so far have a differential that swings by over half its mean. A flow goes as
  /// the root of that, so the flow at the mean reading is then over 3 % from the mean flow.
  [[nodiscard]] std::size_t unsteady() const;

 private:
  void close(Frame& windows);

  double length_;
  bool by_time_;
  bool is_weighted_;
  std::string fluctuating_;
  std::vector<double> largest_;                         // mean of each column
  std::vector<std::pair<std::size_t, double>> swings_;  // a column, and its deviation
  std::vector<double> means_;
  std::vector<double> squares_;
  std::vector<double> weights_;
  double count_ = 0;
  double start_ = not_a_number;
  double filled_ = 0;
  double origin_ = not_a_number;  // of this run of windows
  double last_ = not_a_number;    // the time of the last row
  double earliest_ = not_a_number;
  bool is_still_ = false;
  std::size_t dropped_ = 0;
};

}  // namespace dptrain
