// Bare numbers are seconds, unless their size shows them to be dates of these decades: counted from
// 1970 in seconds or their thousandths, from 1904 as LabVIEW does, or in days as Excel does.

#include "cases/tables/clock.hpp"

#include <algorithm>
#include <functional>

#include "base/quantile.hpp"
#include "cases/tables/rows.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

constexpr Interval unix_seconds{6e8, 3e9};       // 1989 to 2065
constexpr Interval labview_seconds{3e9, 4.5e9};  // 1999 to 2046
constexpr Interval excel_days{32500, 60000};     // 1989 to 2064

/// A clock has passed midnight if it falls by this share of a day. It has gone back past midnight
/// only if it rises by nearly all of one, since a long gap is likelier.
constexpr double midnight_fall = 0.5;
constexpr double midnight_rise = 0.9;

/// Seconds since midnight have the size of Excel's days. But a step in those is a round number of
/// seconds, and in days no round number.
bool steps_in_days(const std::vector<double>& numbers) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < numbers.size(); ++i) {
    if (numbers[i] != numbers[i - 1]) steps.push_back(abs(numbers[i] - numbers[i - 1]));
  }
  if (steps.empty()) return false;
  const double usual = quantile(steps, 0.5);
  const auto is_round = [](double step) { return abs(1e4 * step - std::round(1e4 * step)) < 1e-5; };
  if (std::ranges::all_of(steps, is_round)) return false;
  const double rounding = 1e-5;  // of a number with five decimals
  return std::ranges::any_of(
      std::array{1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600},
      [&](int seconds) { return abs(usual - seconds / seconds_in_day) <= rounding; });
}

}  // namespace

std::string time_unit_of(std::string_view name, const std::string& unit) {
  const std::size_t mark = name.find_last_of("_ /");
  for (const std::string& symbol :
       {unit, std::string(mark == std::string_view::npos ? "" : name.substr(mark + 1))}) {
    if (!symbol.empty() && find_unit(symbol, Dimension::time)) return symbol;
  }
  return {};
}

LogClock::LogClock(const std::vector<std::string>& sample, const Clues& clues) {
  std::vector<double> numbers;
  std::vector<LogStamp> stamps;
  for (const std::string& cell : sample) {
    const std::optional<LogStamp> stamp = stamp_in_(cell);
    const double number = tables::number_in(cell);
    // Eight digits are a date only under such a heading.
    if (stamp && (std::isnan(number) || stamp->has_clock() || clues.is_called_date)) {
      stamps.push_back(*stamp);
    } else if (!std::isnan(number)) {
      numbers.push_back(number);
    }
  }
  is_readable_ = !numbers.empty() || !stamps.empty();
  is_text_ = stamps.size() > numbers.size();
  if (!clues.format.empty() && clues.format.ends_with("-first") != is_text_)
    guess_ = is_text_ ? "are text, so --time-format has no effect"
                      : "are numbers, so --time-format has no effect";
  if (!is_text_) {
    if (is_readable_) start_numbers(numbers, clues);
    return;
  }
  const bool has_dates =
      2 * std::ranges::count_if(stamps, &LogStamp::has_date) > std::ssize(stamps);
  style_ = {has_dates ? TimeStyle::Kind::date : TimeStyle::Kind::clock, stamps.front().zone};
  const auto is_no_clock = [](const LogStamp& stamp) {
    return stamp.clock > seconds_in_day || stamp.period != seconds_in_day;
  };
  has_no_hours_ = clues.has_no_hours && !has_dates;
  if (!has_dates) {
    if (clues.is_elapsed || has_no_hours_ || std::ranges::any_of(stamps, is_no_clock)) style_ = {};
    return;
  }
  const auto stated = std::ranges::find(time_formats, clues.format) - time_formats.begin();
  orders_ = {DateOrder::day_first, DateOrder::month_first, DateOrder::year_first};
  if (stated < std::ssize(orders_)) orders_ = {static_cast<DateOrder>(stated)};
  for (const std::string& cell : sample) consider(cell);
  considered_.reset();
}

void LogClock::start_numbers(const std::vector<double>& numbers, const Clues& clues) {
  const double typical = numbers[numbers.size() / 2];
  const bool is_bare = clues.unit.empty() && clues.format != "seconds";
  const bool may_be_days = is_bare && excel_days.contains(typical);
  if (clues.format.starts_with("excel") ||
      (may_be_days && (clues.is_called_date || steps_in_days(numbers)))) {
    counts_from_1904_ = clues.format == "excel-1904";
    style_ = {typical < 1 ? TimeStyle::Kind::clock : TimeStyle::Kind::date};
    if (!clues.format.starts_with("excel"))
      guess_ = "are taken for Excel's days since 1900; --time-format can say excel-1904 or seconds";
    return;
  }
  scale_ = parse_unit(clues.unit, Dimension::time, "").scale;
  for (const double part : {1e-3, 1e-6, 1e-9}) {
    if (is_bare && unix_seconds.contains(typical * part)) scale_ = part;
  }
  is_numeric_ = !is_bare || scale_ == 1;
  if (clues.format == "seconds") return;
  if (labview_seconds.contains(typical * scale_)) origin_ = excel_time(0, true);
  if (unix_seconds.contains(typical * scale_ + origin_)) style_ = {TimeStyle::Kind::date, 0};
}

void LogClock::consider(std::string_view cell) {
  if (!is_unsettled()) return;
  const std::optional<LogStamp> stamp = stamp_in_(cell);
  if (!stamp || !stamp->has_date()) return;
  const auto keep = [&](auto holds) {
    if (std::ranges::any_of(orders_, holds)) std::erase_if(orders_, std::not_fn(holds));
  };
  keep([&](DateOrder order) { return !std::isnan(stamp->day(order)); });
  if (const std::optional<LogStamp> before = considered_)
    keep([&](DateOrder order) {
      return abs(stamp->day(order) + stamp->clock - before->day(order) - before->clock) <
             seconds_in_day;
    });
  if (stamp->is_certain) orders_.resize(1);
  considered_ = stamp;
  if (doubt_.empty() && abs(stamp->days[0] - stamp->days[1]) > 0) doubt_ = cell;
}

std::string LogClock::doubt() const {
  return is_unsettled() && orders_[1] == DateOrder::month_first ? doubt_ : "";
}

std::string LogClock::guess() const {
  // Few loggers put two figures of the year first, so that is suspected only if it is more recent.
  if (is_unsettled() && considered_ && orders_.back() == DateOrder::year_first &&
      considered_->day(DateOrder::year_first) > considered_->day(orders_.front()))
    return "are taken to have the year last; --time-format can say year-first";
  return guess_;
}

double LogClock::time_of(const LogStamp& stamp) const {
  const double zone = std::isnan(stamp.zone) || std::isnan(style_.zone) ? style_.zone : stamp.zone;
  const double clock = (stamp.has_clock() ? stamp.clock : 0) - (std::isnan(zone) ? 0 : zone);
  if (style_.kind != TimeStyle::Kind::date) return stamp.has_date() ? not_a_number : clock;
  return stamp.day(orders_.front()) + clock;
}

double LogClock::time_of_number(std::string_view cell) const {
  const double number = tables::number_in(cell);
  if (!counts_from_1904_)
    return abs(number * scale_) < 1e15 ? origin_ + number * scale_ : not_a_number;
  if (!(abs(number) < 1e6)) return not_a_number;
  const double time = excel_time(number, *counts_from_1904_);
  // A whole second, if the digits that were saved allow it.
  const std::size_t decimals =
      cell.size() - std::min(cell.find_first_of(".,"), cell.size() - 1) - 1;
  const double rounding = seconds_in_day * power(10, -static_cast<double>(decimals));
  return abs(time - std::round(time)) < rounding ? std::round(time) : time;
}

double LogClock::operator()(std::string_view cell) {
  const std::optional<LogStamp> stamp = is_text_ ? stamp_in_(cell) : std::nullopt;
  if (is_text_ && !stamp) return not_a_number;
  if (stamp && abs(stamp->zone - style_.zone) > 0) changes_zone_ = true;
  if (stamp && has_no_hours_ && stamp->period == seconds_in_day &&
      std::ranges::count(cell, ':') == 1)
    return stamp->clock / 60;
  double time = stamp ? time_of(*stamp) : time_of_number(cell);
  const double period = stamp ? stamp->period : seconds_in_day;
  const bool wraps =
      is_text_ ? style_.kind != TimeStyle::Kind::date : style_.kind == TimeStyle::Kind::clock;
  if (!wraps || std::isnan(time)) return time;
  const double rise = (time - last_) / period;
  // An elapsed time that has shown more than a day falls only if it starts again.
  if (rise < -midnight_fall && last_ <= period) ++turns_;
  if (rise > midnight_rise && time <= period) --turns_;
  last_ = time;
  return time + period * turns_;
}

std::pair<double, bool> LogClock::typed(std::string_view text) {
  const auto [number, symbol] = split_quantity(text);
  if (!std::isnan(number) && symbol.empty() && !is_text_) return {time_of_number(text), false};
  if (const auto unit = find_unit(symbol, Dimension::time); unit && !std::isnan(number))
    return {style_.kind == TimeStyle::Kind::seconds ? unit->to_si(number) : not_a_number, false};
  const std::optional<LogStamp> stamp = stamp_in_(text);
  if (!stamp) return {not_a_number, false};
  if (!stamp->has_date()) return {stamp->clock, style_.kind != TimeStyle::Kind::seconds};
  return {time_of(*stamp), false};
}

}  // namespace dptrain
