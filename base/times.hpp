#pragma once  // Released: add to it, but remove and reshape nothing.

// Times are seconds. With a date they count from the start of 1970: in UTC if a zone is known, and
// otherwise on the logger's own clock.

#include <cstdint>
#include <string>

#include "base/number.hpp"

namespace dptrain {

inline constexpr double seconds_in_day = 86400;

/// How a log's times are shown.
struct TimeStyle {
  enum class Kind : std::uint8_t { seconds, clock, date };

  Kind kind = Kind::seconds;
  double zone = not_a_number;  ///< Seconds ahead of UTC.

  /// What the logger's clock showed.
  [[nodiscard]] double on_clock(double time) const { return std::isnan(zone) ? time : time + zone; }
  /// "90 s", "10:00:00" or "2026-03-04 10:00:00+01:00"; empty for NaN.
  [[nodiscard]] std::string text(double time) const;
  /// "+01:00", or nothing.
  [[nodiscard]] std::string zone_text() const;
};

/// The seconds since the last midnight.
inline double time_of_day(double time) {
  return time - seconds_in_day * std::floor(time / seconds_in_day);
}

/// "2026-03-04"
std::string date_text(double time);
/// "4 Mar"
std::string day_and_month(double time);
/// "10:00:00", with any fraction down to a microsecond. The hours may pass 24.
std::string clock_text(double seconds);
/// "45 s", "12 min 5 s", "7 h 15 min" or "2 d 3 h".
std::string duration_text(double seconds);

}  // namespace dptrain
