#pragma once  // Released: add to it, but remove and reshape nothing.

// A column of times, in whichever one form it is written.

#include <vector>

#include "cases/tables/stamps.hpp"

namespace dptrain {

/// What `TableOptions::time_format` may be.
inline constexpr std::array<std::string_view, 6> time_formats{
    "day-first", "month-first", "year-first", "seconds", "excel", "excel-1904"};

/// The unit of time in a heading's brackets, or at the end of a name such as "time_ms"; or nothing.
std::string time_unit_of(std::string_view name, const std::string& unit);

class LogClock {
 public:
  struct Clues {
    std::string unit = {};    ///< Of time, if the heading has one.
    std::string format = {};  ///< One of `time_formats`, if the user has said.
    bool is_called_date = false;
    bool is_elapsed = false;    ///< By its heading, so a clock in it does not wrap at midnight.
    bool has_no_hours = false;  ///< Its heading says that 01:30 is minutes and seconds.
  };

  /// The form is that of most of the `sample`, which is the column's first cells.
  LogClock(const std::vector<std::string>& sample, const Clues& clues);

  /// Whether any of the sample is a time.
  [[nodiscard]] bool is_readable() const { return is_readable_; }
  [[nodiscard]] const TimeStyle& style() const { return style_; }
  /// Whether the column holds seconds, or other units of time, that can stay numbers.
  [[nodiscard]] bool is_numeric() const { return is_numeric_; }
  /// The time at which those numbers are 0.
  [[nodiscard]] double origin() const { return origin_; }
  /// What was taken for granted, if anything.
  [[nodiscard]] std::string guess() const;

  /// Whether `consider` could still learn the order of the day, the month and the year.
  [[nodiscard]] bool is_unsettled() const { return orders_.size() > 1; }
  /// Takes each cell in turn. An order is ruled out if it gives no date where another does, or if
  /// only another has the date follow the one before within a day.
  void consider(std::string_view cell);
  /// A date that may have the day or the month first, if none has settled that.
  [[nodiscard]] std::string doubt() const;
  /// Whether the rows so far have been in more zones than one, as at a change to summer time.
  [[nodiscard]] bool changes_zone() const { return changes_zone_; }

  /// The time in the next cell, or NaN. A clock without a date runs on past midnight.
  double operator()(std::string_view cell);
  void restart() {
    last_ = not_a_number;
    turns_ = 0;
  }

  /// A time that the user has typed, such as "5 min", and whether it comes again every day.
  std::pair<double, bool> typed(std::string_view text);

 private:
  void start_numbers(const std::vector<double>& numbers, const Clues& clues);
  [[nodiscard]] double time_of(const LogStamp& stamp) const;
  [[nodiscard]] double time_of_number(std::string_view cell) const;

  StampReader stamp_in_;
  TimeStyle style_;
  bool is_readable_ = false;
  bool is_text_ = false;
  bool is_numeric_ = false;
  std::string guess_;

  std::vector<DateOrder> orders_{DateOrder::day_first};  // that may be; the first is used
  std::optional<LogStamp> considered_;
  std::string doubt_;
  bool has_no_hours_ = false;
  bool changes_zone_ = false;
  double last_ = not_a_number;
  double turns_ = 0;  // the midnights passed

  // A number is this many seconds from this time, or else one of Excel's days.
  double scale_ = 1;
  double origin_ = 0;
  std::optional<bool> counts_from_1904_;
};

}  // namespace dptrain
