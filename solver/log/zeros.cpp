#include "solver/log/zeros.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/inverse/no_flow.hpp"

namespace dptrain {
namespace {

/// A zero, or a scatter about it, of more than this share of the mean reading in flow suggests that
/// something flowed.
constexpr double suspect_share = 0.1;

double zero_at(const std::vector<Zeros::Period>& periods, double place) {
  const auto after = std::ranges::upper_bound(periods, place, {}, &Zeros::Period::place);
  if (after == periods.begin()) return after->zero;
  const Zeros::Period& before = after[-1];
  if (after == periods.end()) return before.zero;
  return blend((place - before.place) / (after->place - before.place), before.zero, after->zero);
}

}  // namespace

Zeros::Zeros(const Case& c, const std::vector<std::string>& columns, Standing standing) {
  const std::vector<StandingHeads> heads = standing_heads(c);
  for (std::size_t k = 0; k < c.sensors.size(); ++k) {
    const Sensor& sensor = c.sensors[k];
    const auto column = std::ranges::find(columns, folded(sensor.name), folded);
    if (column == columns.end() || sensor.is_absolute()) continue;
    if (standing == Standing::unknown && heads[k].gas != heads[k].liquid) {
      warnings_.push_back(fmt::format(
          "the zero of {} is not taken, since its taps differ in height; --standing says whether "
          "liquid or gas stood between them",
          sensor.name));
      continue;
    }
    drifts_.push_back({sensor, static_cast<std::size_t>(column - columns.begin()),
                       standing == Standing::gas ? heads[k].gas : heads[k].liquid});
  }
}

void Zeros::add(const Frame& rows, const std::vector<double>& places,
                const std::vector<double>& no_flow) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (std::isnan(places[i])) continue;
    places_ = {std::min(places_.low, places[i]), std::max(places_.high, places[i])};
    const bool is_still = no_flow[i] > 0;
    for (Drift& drift : drifts_) {
      if (is_still && !was_still_) drift.periods.emplace_back();
      const double reading = rows[drift.column].numbers[i];
      if (!(abs(reading) < drift.sensor.range())) continue;
      if (!is_still) {
        drift.flowing_sum += abs(reading - drift.sensor.offset());
        ++drift.flowing_count;
        continue;
      }
      Period& period = drift.periods.back();
      const double change = reading - drift.head - period.zero;
      period.zero += change / ++period.count;
      period.squares += change * (reading - drift.head - period.zero);
      period.place += (places[i] - period.place) / period.count;
    }
    was_still_ = is_still;
  }
}

void Zeros::estimate_residual(Drift& drift) {
  const std::vector<Period>& periods = drift.periods;
  const auto count = static_cast<double>(periods.size());
  double squares = 0;
  double freedom = 0;
  double mean_inverse_count = 0;
  double changes = 0;
  double furthest = 0;
  for (std::size_t i = 0; i < periods.size(); ++i) {
    squares += periods[i].squares;
    freedom += periods[i].count - 1;
    mean_inverse_count += 1 / (periods[i].count * count);
    if (i > 0) changes += square(periods[i].zero - periods[i - 1].zero) / (count - 1);
    furthest = std::max(furthest, abs(periods[i].zero - drift.sensor.offset()));
  }
  const double scatter = freedom > 0 ? sqrt(squares / freedom) : drift.sensor.noise_at(drift.head);
  const double span = periods.back().place - periods.front().place;
  const double held =
      std::max(periods.front().place - places_.low, places_.high - periods.back().place);
  // A change may have come at any time between two periods, which gives the 12. Beyond them it may
  // have gone on at the same rate, which is on average half of what it comes to.
  const double beyond = span > 0 ? sqrt(changes) * (count - 1) * held / span / 2 : 0;
  drift.residual_sd = sqrt(square(scatter) * mean_inverse_count + changes / 12 + square(beyond));
  const double flowing = drift.flowing_sum / drift.flowing_count;
  if (std::max(furthest, scatter) > suspect_share * flowing)
    warnings_.push_back(fmt::format(
        "with no flow, {} is off its zero or scatters by {:.0f} % of its mean reading in flow; "
        "check that nothing flowed in those periods",
        drift.sensor.name, 100 * std::max(furthest, scatter) / flowing));
}

void Zeros::finish() {
  for (Drift& drift : drifts_) {
    std::erase_if(drift.periods, [](const Period& period) { return period.count == 0; });
    std::ranges::sort(drift.periods, {}, &Period::place);
    if (drift.periods.empty()) {
      warnings_.push_back(fmt::format("{} has no reading without flow, so its zero is not taken",
                                      drift.sensor.name));
    } else {
      estimate_residual(drift);
    }
  }
  std::erase_if(drifts_, [](const Drift& drift) { return drift.periods.empty(); });
}

void Zeros::correct(Frame& rows, const std::vector<double>& places) const {
  for (const Drift& drift : drifts_) {
    const double offset = drift.sensor.offset();
    const double range = drift.sensor.range();
    double place = places_.low;  // a row without one takes its neighbour's
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (!std::isnan(places[i])) place = places[i];
      double& reading = rows[drift.column].numbers[i];
      if (abs(reading) < range) reading += offset - zero_at(drift.periods, place);
    }
  }
}

Case Zeros::with_residual_errors(Case c) const {
  for (const Drift& drift : drifts_) {
    Uncertainty& uncertainty = find_named(c.sensors, drift.sensor.name)->uncertainty;
    uncertainty.absolute = std::hypot(uncertainty.absolute, drift.residual_sd);
  }
  return c;
}

}  // namespace dptrain
