#pragma once  // Released: add to it, but remove and reshape nothing.

// One date or time, as loggers and spreadsheets write them.

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "base/times.hpp"

namespace dptrain {

/// The ways to read a date such as 03/04/05.
enum class DateOrder : std::uint8_t { day_first, month_first, year_first };

struct LogStamp {
  /// The start of its day, in each `DateOrder`. NaN if that gives no date, or there is none.
  std::array<double, 3> days{not_a_number, not_a_number, not_a_number};
  bool is_certain = false;         ///< Its form leaves no doubt of the order, as ISO 8601's does.
  double clock = not_a_number;     ///< Seconds since midnight.
  double zone = not_a_number;      ///< Seconds ahead of UTC.
  double period = seconds_in_day;  ///< After which the clock starts again: an hour, for "59:58.5".

  [[nodiscard]] double day(DateOrder order) const {
    return days.at(static_cast<std::size_t>(order));
  }
  [[nodiscard]] bool has_date() const {
    return !std::isnan(days[0]) || !std::isnan(days[1]) || !std::isnan(days[2]);
  }
  [[nodiscard]] bool has_clock() const { return !std::isnan(clock); }
};

/// It remembers the last date, which a log repeats in thousands of rows.
class StampReader {
 public:
  /// Nothing unless the whole text is a date, a time of day, or both.
  std::optional<LogStamp> operator()(std::string_view text);

 private:
  std::string date_;
  LogStamp day_;
};

/// The time that one of Excel's serial numbers stands for, to a millisecond.
double excel_time(double serial, bool counts_from_1904);

}  // namespace dptrain
