// A stamp is cut at its first colon. The clock, AM or PM, and the zone stand around that; whatever
// is left must be a date, whose shape picks the patterns that the date library is given.

#include "cases/tables/stamps.hpp"

// GCC 12 warns about the library's own parser.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>
#pragma GCC diagnostic pop

#include <algorithm>
#include <map>
#include <sstream>

#include "cases/text.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

constexpr std::size_t longest_stamp = 80;
constexpr std::string_view numerals = "0123456789";

bool is_small_letter(char c) { return c >= 'a' && c <= 'z'; }

bool is_all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(numerals) == std::string_view::npos;
}

/// Takes the start of `text`, as far as it holds only these characters.
std::string_view take_run(std::string_view& text, std::string_view characters) {
  const std::string_view run = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(run.size());
  return run;
}

/// In small ASCII letters, with colons put into a clock such as that of 20260304T100000.
std::string plain_stamp(std::string_view text) {
  std::string plain(text);
  for (char& c : plain) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    if (static_cast<unsigned char>(c) > 127) c = ' ';
  }
  if (plain.size() == 14 && is_all_digits(plain)) plain.insert(8, "t");
  if (plain.size() >= 15 && is_all_digits(plain.substr(0, 8)) &&
      is_all_digits(plain.substr(9, 6)) && std::string_view("t_- ").find(plain[8]) < 4)
    plain.insert(13, ":").insert(11, ":");
  return plain;
}

double day_by(const std::string& text, const std::string& pattern) {
  std::istringstream stream(text + ";");
  date::year_month_day day{};
  date::from_stream(stream, (pattern + ";").c_str(), day);
  if (stream.fail() || !day.ok()) return not_a_number;
  return seconds_in_day * static_cast<double>(date::sys_days(day).time_since_epoch().count());
}

/// The numbers and the month's name, without the day of the week.
std::vector<std::string> date_parts(std::string_view text) {
  constexpr std::array<std::string_view, 7> weekdays{"mon", "tue", "wed", "thu",
                                                     "fri", "sat", "sun"};
  std::vector<std::string> parts;
  while (take_run(text, " ,./-_"), !text.empty()) {
    std::string_view part = take_run(text, numerals);
    if (part.empty()) part = take_run(text, "abcdefghijklmnopqrstuvwxyz");
    if (part.empty()) return {};
    if (part != "t" && part != "at" && std::ranges::count(weekdays, part.substr(0, 3)) == 0)
      parts.emplace_back(part == "sept" ? "sep" : part);
  }
  if (parts.size() != 1 || parts[0].size() != 8 || !is_all_digits(parts[0])) return parts;
  return {parts[0].substr(0, 4), parts[0].substr(4, 2), parts[0].substr(6)};
}

LogStamp date_of(std::string_view text) {
  const std::vector<std::string> parts = date_parts(text);
  LogStamp stamp;
  if (parts.size() != 3) return stamp;
  const auto is_name = [&](std::size_t k) { return is_small_letter(parts[k][0]); };
  const auto read = [&](std::size_t year, std::size_t month, std::size_t day) {
    const std::size_t digits = parts[year].size();
    if (digits != 2 && digits != 4) return not_a_number;
    return day_by(parts[year] + "-" + parts[month] + "-" + parts[day],
                  std::string(digits == 4 ? "%Y" : "%y") + (is_name(month) ? "-%b-%d" : "-%m-%d"));
  };
  auto& [by_day, by_month, by_year] = stamp.days;
  stamp.days = {read(2, 1, 0), read(2, 0, 1), read(0, 1, 2)};
  stamp.is_certain = true;
  if (parts[0].size() == 4 && !is_name(0)) {
    by_day = by_month = by_year;
  } else if (is_name(0)) {
    by_day = by_year = by_month;
  } else if (is_name(1)) {
    by_month = by_day;
  } else {
    // No country puts the month first between dots.
    stamp.is_certain = text.find('.') != std::string_view::npos && !std::isnan(by_day);
  }
  return stamp;
}

/// Hours, minutes and seconds; thousandths may follow a third colon.
bool take_clock(std::string_view& text, LogStamp& stamp) {
  std::string clock(take_run(text, "0123456789:.,"));
  while (clock.ends_with(',')) clock.pop_back();
  std::ranges::replace(clock, ',', '.');
  std::vector<std::string> parts = split(clock, ':');
  if (parts.size() == 4 && parts[3].size() == 3) {
    parts[2] += "." + parts[3];
    parts.pop_back();
  }
  if (parts.size() == 2 && parts[1].find('.') != std::string::npos) {
    parts.insert(parts.begin(), "0");
    stamp.period = 3600;
  }
  if (parts.size() == 2) parts.emplace_back("0");
  if (parts.size() != 3 || parts[0].size() > 5 || !is_all_digits(parts[1])) return false;
  const double minutes = parse_number(parts[1]);
  const double seconds = parse_number(parts[2]);
  stamp.clock = 3600 * parse_number(parts[0]) + 60 * minutes + seconds;
  return minutes < 60 && seconds < 61 && stamp.has_clock();
}

bool take_half_day(std::string_view& text, LogStamp& stamp) {
  take_run(text, " ");
  for (const std::string_view half : {"am", "pm", "a.m.", "p.m."}) {
    if (!text.starts_with(half)) continue;
    text.remove_prefix(half.size());
    const std::chrono::hours hour{static_cast<long>(stamp.clock / 3600)};
    stamp.clock +=
        3600.0 * static_cast<double>((date::make24(hour, half[0] == 'p') - hour).count());
    return hour.count() <= 12;
  }
  return true;
}

/// A name, an offset such as +01:00, +0100 or +1, or both.
bool take_zone(std::string_view& text, LogStamp& stamp) {
  // In hours. Names that stand for several zones, as CST and IST do, are left out.
  static const std::map<std::string_view, double> zones{
      {"z", 0},   {"utc", 0},  {"gmt", 0},  {"cet", 1},  {"cest", 2}, {"eet", 2},  {"eest", 3},
      {"jst", 9}, {"est", -5}, {"edt", -4}, {"mst", -7}, {"mdt", -6}, {"pst", -8}, {"pdt", -7}};
  take_run(text, " ");
  if (const auto zone = zones.find(text.substr(0, text.find_first_of(" +-")));
      zone != zones.end()) {
    stamp.zone = 3600 * zone->second;
    text.remove_prefix(zone->first.size());
  }
  if (!text.starts_with('+') && !text.starts_with('-')) return true;
  const double sign = text[0] == '-' ? -1 : 1;
  text.remove_prefix(1);
  std::string offset(take_run(text, "0123456789:"));
  std::erase(offset, ':');
  const double number = parse_number(offset) * (offset.size() <= 2 ? 100 : 1);
  stamp.zone = sign * (3600 * std::floor(number / 100) + 60 * std::fmod(number, 100));
  return abs(stamp.zone) <= 14 * 3600;
}

}  // namespace

std::optional<LogStamp> StampReader::operator()(std::string_view text) {
  if (text.size() > longest_stamp) return std::nullopt;
  std::string date = plain_stamp(trimmed(text));
  LogStamp stamp;
  if (const std::size_t colon = date.find(':'); colon != std::string::npos) {
    if (colon == 0) return std::nullopt;
    const std::size_t start = date.find_last_not_of(numerals, colon - 1) + 1;
    std::string_view rest = std::string_view(date).substr(start);
    if (!take_clock(rest, stamp) || !take_half_day(rest, stamp) || !take_zone(rest, stamp))
      return std::nullopt;
    date = date.substr(0, start) + std::string(rest);
    if (trimmed(date).empty()) return stamp;
  }
  if (date != date_) {
    day_ = date_of(date);
    date_ = std::move(date);
  }
  stamp.days = day_.days;
  stamp.is_certain = day_.is_certain;
  if (!stamp.has_date() || stamp.clock > seconds_in_day + 1 || stamp.period != seconds_in_day)
    return std::nullopt;
  return stamp;
}

double excel_time(double serial, bool counts_from_1904) {
  using namespace date::literals;
  const date::sys_days start =
      counts_from_1904 ? 1904_y / date::January / 1 : 1899_y / date::December / 30;
  if (!counts_from_1904 && serial < 60)
    ++serial;  // Excel counts a 29 February 1900, which never was
  return seconds_in_day * static_cast<double>(start.time_since_epoch().count()) +
         std::round(1e3 * seconds_in_day * serial) / 1e3;
}

}  // namespace dptrain
