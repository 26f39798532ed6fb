#include "base/times.hpp"

#include <fmt/format.h>

#include <array>
#include <chrono>

namespace dptrain {
namespace {

/// About 8,000 years: beyond it a time is no date, and is shown as a number.
constexpr double furthest_time = 2.5e11;

double to_microsecond(double seconds) {
  const double whole = std::floor(seconds);
  return whole + std::round(1e6 * (seconds - whole)) / 1e6;
}

std::chrono::year_month_day date_at(double time) {
  return std::chrono::sys_days{
      std::chrono::days{std::lround(std::floor(to_microsecond(time) / seconds_in_day))}};
}

}  // namespace

std::string date_text(double time) {
  if (!(abs(time) < furthest_time)) return {};
  const std::chrono::year_month_day date = date_at(time);
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

std::string day_and_month(double time) {
  if (!(abs(time) < furthest_time)) return {};
  constexpr std::string_view months = "JanFebMarAprMayJunJulAugSepOctNovDec";
  const std::chrono::year_month_day date = date_at(time);
  const std::size_t month = static_cast<unsigned>(date.month());
  return fmt::format("{} {}", static_cast<unsigned>(date.day()), months.substr(3 * (month - 1), 3));
}

std::string clock_text(double seconds) {
  if (!(seconds >= 0 && seconds < furthest_time)) return {};
  const long long micros = std::llround(1e6 * seconds);
  const long long whole = micros / 1'000'000;
  std::string text = fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
  if (const long long part = micros % 1'000'000; part != 0)
    text += part % 1000 == 0 ? fmt::format(".{:03}", part / 1000) : fmt::format(".{:06}", part);
  return text;
}

std::string TimeStyle::zone_text() const {
  if (std::isnan(zone)) return {};
  const long minutes = std::lround(abs(zone) / 60);
  return fmt::format("{}{:02}:{:02}", zone < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

std::string TimeStyle::text(double time) const {
  if (std::isnan(time)) return {};
  if (kind == Kind::seconds || !(abs(time) < furthest_time)) return fmt::format("{:.10g} s", time);
  const double shown = to_microsecond(on_clock(time));
  return (kind == Kind::date ? date_text(shown) + " " : "") + clock_text(time_of_day(shown)) +
         zone_text();
}

std::string duration_text(double seconds) {
  if (!(seconds >= 59.95 && seconds < furthest_time)) return fmt::format("{:.3g} s", seconds);
  constexpr std::array<std::pair<const char*, long long>, 4> steps{
      {{"d", 86400}, {"h", 3600}, {"min", 60}, {"s", 1}}};
  std::size_t k = 0;
  while (std::llround(seconds) < steps.at(k).second) ++k;
  const auto [large, size] = steps.at(k);
  const auto [small, part] = steps.at(k + 1);
  const long long parts = std::llround(seconds / static_cast<double>(part));
  const long long left = parts % (size / part);
  return fmt::format("{} {}", parts / (size / part), large) +
         (left == 0 ? "" : fmt::format(" {} {}", left, small));
}

}  // namespace dptrain
