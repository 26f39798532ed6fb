// An axis's ends, its ticks and their labels.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "output/figures/layout.hpp"

namespace dptrain::layout {
namespace {

constexpr std::size_t fewest_ticks = 4;

/// Asks `ticks_for` for more and more, until there are enough.
template <class TicksFor>
std::vector<double> enough_ticks(double room, TicksFor ticks_for) {
  std::vector<double> ticks = ticks_for(room);
  for (int tries = 1; ticks.size() < fewest_ticks && tries < 30; ++tries)
    ticks = ticks_for(room * power(1.15, tries));
  return ticks;
}

std::vector<double> multiples_in(Interval range, double step) {
  std::vector<double> ticks;
  for (auto n = std::llround(std::ceil(range.low / step));
       static_cast<double>(n) * step <= range.high; ++n)
    ticks.push_back(static_cast<double>(n) * step);
  return ticks;
}

std::vector<double> linear_ticks(Interval range, double room) {
  std::vector<double> ticks =
      enough_ticks(room, [&](double count) { return round_values(range, count); });
  // From steps of 5 to steps of 2, three ticks can become nine.
  if (ticks.size() < 7 || static_cast<double>(ticks.size()) <= room + 1) return ticks;
  const double step = ticks[1] - ticks[0];
  const bool is_two = abs(step / power(10, std::floor(std::log10(1.01 * step))) - 2) < 0.01;
  return is_two ? multiples_in(range, 1.25 * step) : ticks;
}

/// Each of the `factors` times every `stride`th power of ten.
std::vector<double> decade_ticks(Interval range, const std::vector<double>& factors, long stride) {
  std::vector<double> ticks;
  for (auto n = std::lround(std::floor(std::log10(range.low)));
       power(10, static_cast<double>(n)) <= range.high * 1.0001; ++n) {
    for (const double factor : factors) {
      const double tick = factor * power(10, static_cast<double>(n));
      if (n % stride == 0 && tick >= range.low * 0.9999 && tick <= range.high * 1.0001)
        ticks.push_back(tick);
    }
  }
  return ticks;
}

std::vector<double> log_ticks(Interval range, double room) {
  const double decades = std::log10(range.high / range.low);
  if (decades < 0.6) return linear_ticks(range, room);
  for (long stride = std::lround(std::ceil(decades / room)); stride > 1; --stride) {
    if (auto ticks = decade_ticks(range, {1}, stride); ticks.size() >= fewest_ticks) return ticks;
  }
  std::vector<double> ticks;
  for (const std::vector<double>& factors :
       std::initializer_list<std::vector<double>>{{1},
                                                  {1, 3},
                                                  {1, 2, 5},
                                                  {1, 2, 3, 5},
                                                  {1, 1.5, 2, 3, 5, 7},
                                                  {1, 1.5, 2, 3, 4, 5, 6, 8}}) {
    if (ticks.size() < fewest_ticks) ticks = decade_ticks(range, factors, 1);
  }
  return ticks;
}

/// At round times of day, or at midnights.
std::vector<double> clock_ticks(Interval range, double room) {
  constexpr std::array steps{1,   2,   5,    10,   15,   30,    60,    120,   300,
                             600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400};
  if (range.width() < fewest_ticks) return linear_ticks(range, room);
  return enough_ticks(room, [&](double count) {
    const auto* const found = std::ranges::lower_bound(steps, range.width() / count);
    if (found != steps.end()) return multiples_in(range, *found);
    std::vector<double> days =
        round_values({range.low / seconds_in_day, range.high / seconds_in_day}, count);
    for (double& day : days) day *= seconds_in_day;
    return days;
  });
}

bool has_word(std::string_view text, std::string_view word) {
  const auto is_letter = [&](std::size_t i) {
    return i < text.size() && std::isalnum(static_cast<unsigned char>(text[i])) != 0;
  };
  for (std::size_t at = 0; (at = text.find(word, at)) != std::string_view::npos; ++at) {
    // Between dollars, a letter is a symbol and no unit.
    const bool is_plain = std::ranges::count(text.substr(0, at), '$') % 2 == 0;
    if (is_plain && !is_letter(at - 1) && !is_letter(at + word.size())) return true;
  }
  return false;
}

std::string axis_title(const FigureAxis& axis, const Display& display) {
  if (axis.label.empty()) return display.heading(axis.name, axis.dimension);
  std::string symbol = display.unit(axis.dimension).symbol;
  if (symbol.empty()) symbol = axis.unit_in_name();
  return symbol.empty() || axis.label == " " || has_word(axis.label, symbol)
             ? axis.label
             : fmt::format("{} [{}]", axis.label, symbol);
}

}  // namespace

Scale::Scale(const FigureAxis& axis, const Display& display, std::span<const double> values,
             double room, double margin)
    : title(axis_title(axis, display)),
      unit(display.unit(axis.dimension)),
      logarithmic(axis.logarithmic),
      range{infinity, -infinity},
      clock(axis.clock),
      midnight(axis.midnight),
      is_formula(!axis.label.empty()),
      categories(axis.categories),
      given{unit(axis.range.low), unit(axis.range.high)},
      room_(room),
      has_levels_(!axis.levels.empty() || !categories.empty()) {
  if (!categories.empty()) given = {-0.5, static_cast<double>(categories.size()) - 0.5};
  for (std::size_t k = 0; k < categories.size(); ++k) ticks.push_back(static_cast<double>(k));
  const auto take = [&](double shown) {
    if (!std::isfinite(shown)) return;
    shown = between(shown, given.low, given.high);
    range = {std::min(range.low, shown), std::max(range.high, shown)};
  };
  for (const double value : values) take(unit(value));
  for (const double level : axis.levels) take(ticks.emplace_back(unit(level)));
  take(given.low);
  take(given.high);
  if (range.low > range.high) range = {1, 1};
  logarithmic = logarithmic && range.low > 0;
  if (range.width() <= 1e-9 * abs(range.high)) {
    const double half = range.high == 0 ? 1 : 0.05 * abs(range.high);
    const bool is_fixed = std::isfinite(given.width());
    range = {range.low - (std::isfinite(given.low) && !is_fixed ? 0 : half),
             range.high + (std::isfinite(given.high) && !is_fixed ? 0 : half)};
  }
  widen({margin, margin});
}

void Scale::widen(Interval shares) {
  range = {std::isfinite(given.low) ? range.low : unit(si_at(-shares.low)),
           std::isfinite(given.high) ? range.high : unit(si_at(1 + shares.high))};
  choose_ticks();
}

void Scale::choose_ticks() {
  if (has_levels_) {
    std::erase_if(ticks, [&](double tick) { return !(abs(share(tick) - 0.5) < 0.5 + 1e-9); });
  } else if (clock != TimeStyle::Kind::seconds) {
    ticks = clock_ticks(range, room_);
  } else {
    ticks = logarithmic ? log_ticks(range, room_) : linear_ticks(range, room_);
  }
  constexpr double widest_with_minor_ticks = 1e7;
  minor_ticks = logarithmic && range.high < widest_with_minor_ticks * range.low
                    ? decade_ticks(range, {1, 2, 3, 4, 5, 6, 7, 8, 9}, 1)
                    : std::vector<double>();
}

void Scale::thin_ticks() {
  if (logarithmic || clock != TimeStyle::Kind::seconds) return;
  const double decade = power(10, std::floor(std::log10(range.width() / 5)));
  for (const double factor : {1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 15.0}) {
    std::vector<double> fewer = multiples_in(range, factor * decade);
    if (fewer.size() >= fewest_ticks && fewer.size() < ticks.size()) ticks = std::move(fewer);
  }
}

std::string Scale::label_at(double tick) const {
  if (!categories.empty()) return categories.at(static_cast<std::size_t>(tick));
  if (clock == TimeStyle::Kind::seconds) {
    // However narrow the range, no two ticks read the same.
    const double digits = 3 + std::log10(abs(range.high) / range.width());
    const std::string text =
        Display().number(abs(tick), Dimension::none, static_cast<int>(between(digits, 6, 15)));
    return tick < 0 ? "−" + text : text;
  }
  if (clock == TimeStyle::Kind::date && time_of_day(tick) == 0)
    return day_and_month(midnight + tick);
  const bool has_seconds =
      std::ranges::any_of(ticks, [](double t) { return std::fmod(t, 60) != 0; });
  return clock_text(time_of_day(tick)).substr(0, has_seconds ? std::string::npos : 5);
}

std::vector<double> Scale::band_edges() const {
  std::vector<double> edges{0, 1};
  for (std::size_t i = 0; i < ticks.size(); ++i) {
    const double here = share(ticks[i] + (categories.empty() ? 0 : 0.5));
    edges.push_back(here);
    if (has_levels_) continue;
    const double step =
        i + 1 < ticks.size() ? share(ticks[i + 1]) - here : here - share(ticks[i > 0 ? i - 1 : 0]);
    edges.insert(edges.end(), {here + 0.5 * step, i == 0 ? here - 0.5 * step : here});
  }
  for (double& edge : edges) edge = between(edge, 0, 1);
  std::ranges::sort(edges);
  const auto twice = std::ranges::unique(edges, [](double a, double b) { return b - a < 1e-9; });
  edges.erase(twice.begin(), twice.end());
  return edges;
}

}  // namespace dptrain::layout
