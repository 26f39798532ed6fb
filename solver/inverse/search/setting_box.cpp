#include "solver/inverse/search/setting_box.hpp"

#include <algorithm>

namespace dptrain::inverse {
namespace {

/// Tukey's "far out": a value this many interquartile ranges past a quartile is left outside.
constexpr double fence = 3;

/// Ends are rounded to no less than about this share of the setting. So small a range costs an
/// table no more than a smaller one, and a slow drift stays in it for many blocks.
constexpr double finest_share = 1.0 / 16;

/// Otherwise they are rounded to about this share of the range.
constexpr double rounding_share = 0.25;

double power_of_two_below(double x) { return std::ldexp(1.0, std::ilogb(x + tiny)); }

}  // namespace

double SettingBox::Side::finest_step() const {
  return finest_share * (is_logarithmic() ? 1 : power_of_two_below(std::max(abs(low), abs(high))));
}

SettingBox::SettingBox(const std::vector<Parameter>& parameters, std::span<const Settings> rows) {
  std::vector<double> values(rows.size());
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    std::ranges::transform(rows, values.begin(), [i](Settings row) { return row[i]; });
    std::ranges::sort(values);
    Side side{i, parameters[i].key().allowed.low, parameters[i].key().allowed.high};
    const auto measure = [&](double value) { return side.measure(value); };
    side.low = measure(values[values.size() / 4]);
    side.high = measure(values[values.size() * 3 / 4]);
    const double margin = fence * (side.high - side.low) + side.finest_step();
    const double least = *std::ranges::lower_bound(values, side.low - margin, {}, measure);
    const double most = *(std::ranges::upper_bound(values, side.high + margin, {}, measure) - 1);
    side.low = measure(least);
    side.high = measure(most);
    if (side.low < side.high) {
      sides_.push_back(side);
    } else {
      fixed_.emplace_back(i, least);
    }
  }
}

SettingBox SettingBox::rounded(double share) const {
  SettingBox box = *this;
  for (Side& side : box.sides_) {
    const double step =
        share *
        std::max(side.finest_step(), power_of_two_below(rounding_share * (side.high - side.low)));
    side.low = std::max(step * std::floor(side.low / step), side.measure(side.least_allowed));
    side.high = std::min(step * std::ceil(side.high / step), side.measure(side.most_allowed));
  }
  return box;
}

bool SettingBox::contains(Settings row) const {
  const auto is_kept = [&](const auto& fixed) { return row[fixed.first] == fixed.second; };
  const auto is_within = [&](const Side& side) {
    return Interval{side.low, side.high}.contains(side.measure(row[side.setting]));
  };
  return std::ranges::all_of(fixed_, is_kept) && std::ranges::all_of(sides_, is_within);
}

double SettingBox::coordinate(Settings row, std::size_t dimension) const {
  const Side& side = sides_[dimension];
  return 2 * (side.measure(row[side.setting]) - side.low) / (side.high - side.low) - 1;
}

std::vector<double> SettingBox::settings_at(std::span<const double> coordinates) const {
  std::vector<double> settings(sides_.size() + fixed_.size());
  for (const auto& [setting, value] : fixed_) settings[setting] = value;
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    const Side& side = sides_[i];
    const double measured = std::lerp(side.low, side.high, 0.5 * (coordinates[i] + 1));
    settings[side.setting] = between(side.is_logarithmic() ? exp(measured) : measured,
                                     side.least_allowed, side.most_allowed);
  }
  return settings;
}

}  // namespace dptrain::inverse
