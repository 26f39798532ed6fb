#pragma once

#include "base/frame.hpp"

namespace dptrain {

/// Cuts a time series into windows, each of which becomes a row of means.
class Windows {
 public:
  /// A window is `length` rows, or with `by_time` that many seconds of the column `time`. The
  /// column `fluctuating` also gets its standard deviation, as `NAME_std`.
  Windows(double length, bool by_time, std::string fluctuating)
      : length_(length), by_time_(by_time), fluctuating_(std::move(fluctuating)) {}

  /// The windows that these further rows complete. With `last`, one that is at least half full too.
  Frame cut(const Frame& rows, bool last);

  [[nodiscard]] std::size_t rows_dropped() const { return dropped_; }

 private:
  void close(Frame& windows);

  double length_;
  bool by_time_;
  std::string fluctuating_;
  std::vector<double> means_;
  double squares_ = 0;
  double count_ = 0;
  double start_ = not_a_number;
  double filled_ = 0;
  std::size_t dropped_ = 0;
};

}  // namespace dptrain
