#include "solver/log/totals.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "base/error.hpp"
#include "closure/meters/meter_flow.hpp"

namespace dptrain {
namespace {

/// A row is taken past a bound by at most this many of its own deviations. Whatever lies further is
/// not noise, and the bound is then nearer to the truth.
constexpr double noise_sd_limit = 4;

/// The standard deviation of a uniform distribution, over its half-width.
constexpr double uniform_sd = 1 / std::numbers::sqrt3;

struct Summand {
  double flow = 0;
  Amount::Deviations deviations{};
  double noise_bias = 0;
};

Summand summand_of(const Estimate& estimate, std::size_t output) {
  if (estimate.is_no_flow) return {};
  const Outputs& state = estimate.value;
  const auto sd = [&](Cause cause, std::size_t k) { return sqrt(estimate.budget[cause][k]); };
  Summand summand{state[output]};
  for (const Cause cause : causes)
    summand.deviations.at(static_cast<std::size_t>(cause)) = sd(cause, output);
  double& model = summand.deviations.at(static_cast<std::size_t>(Cause::model));

  if (const double beyond = estimate.beyond_bound[output]; std::isfinite(beyond)) {
    const double reach = noise_sd_limit * estimate.sensors_gas_fraction_sd;
    const double taken =
        beyond * at_most(reach / (abs(estimate.beyond_bound[output::gas_fraction]) + tiny), 1.0);
    summand.flow += taken;
    // If it is the model that has put the row there, that step leads away from the truth.
    if (model > 0) model += uniform_sd * abs(taken);
    if (!estimate.answered()) model = std::max(model, uniform_sd * abs(beyond - taken));
  }
  if (!estimate.answered()) model = std::max(model, estimate.miss * state[output]);
  if (const double other = estimate.other[output]; std::isfinite(other))
    model = std::hypot(model, (other - state[output]) / interval_reach);

  // The mean of a convex function of noise is off by about the product of these two.
  const double curvature =
      std::max(sd(Cause::noise, output::gas_fraction) / (1 - state[output::gas_fraction] + tiny),
               sd(Cause::noise, output::mass_flow) / (state[output::mass_flow] + tiny));
  summand.noise_bias = sd(Cause::noise, output) * std::fmin(curvature, 1.0);
  return summand;
}

/// The gas, with what this share of the liquid adds to it. `error` is a share of that.
Summand with_dissolved(Summand gas, const Summand& liquid, const Summand& sum, double share,
                       double error) {
  gas.flow += share * liquid.flow;
  gas.noise_bias = abs(gas.noise_bias - share * liquid.noise_bias);
  for (std::size_t k = 0; k < causes.size(); ++k) {
    const double own = causes.at(k) == Cause::model ? error * share * liquid.flow : 0;
    gas.deviations.at(k) = total_gas_sd(gas.deviations.at(k), liquid.deviations.at(k),
                                        sum.deviations.at(k), own, share);
  }
  return gas;
}

bool counts_in_totals(const Estimate& estimate) {
  return estimate.is_no_flow || ((estimate.answered() || estimate.is_near_miss()) &&
                                 std::isfinite(estimate.value[output::gas_mass_flow] +
                                               estimate.value[output::liquid_mass_flow]));
}

}  // namespace

void Amount::add(double flow, const Deviations& deviations, double noise_bias, double seconds) {
  value_ += flow * seconds;
  seconds_ += seconds;
  squares_ += square(flow) * seconds;
  noise_variance_ += square(deviations[0] * seconds);
  for (std::size_t k = 0; k < systematic_.size(); ++k)
    systematic_.at(k) += (causes.at(k) == Cause::noise ? noise_bias : deviations.at(k)) * seconds;
}

Amount& Amount::operator+=(const Amount& other) {
  value_ += other.value_;
  seconds_ += other.seconds_;
  squares_ += other.squares_;
  noise_variance_ += other.noise_variance_;
  std::ranges::transform(systematic_, other.systematic_, systematic_.begin(), std::plus());
  return *this;
}

double Amount::sd(Cause cause) const {
  return sqrt(square(systematic_.at(static_cast<std::size_t>(cause))) +
              (cause == Cause::noise ? noise_variance_ : 0));
}

double Amount::total_sd() const {
  return sqrt(std::inner_product(systematic_.begin(), systematic_.end(), systematic_.begin(),
                                 noise_variance_));
}

std::pair<double, double> Amount::filled(double missing) const {
  if (missing > seconds_) return {not_a_number, not_a_number};
  const double growth = 1 + missing / seconds_;
  const double spread = sqrt(at_least(squares_ / seconds_ - square(value_ / seconds_), 0.0));
  return {growth * value_, std::hypot(growth * total_sd(), spread * missing)};
}

std::array<std::vector<double>, 2> reference_flows(const Frame& rows,
                                                   const InletDensities& densities) {
  std::array<std::vector<double>, 2> flows;
  const auto take = [&](std::size_t phase, std::string_view name, auto mass_in_unit) {
    const Column* column = find_named(rows, name);
    if (column == nullptr || !flows.at(phase).empty()) return;
    for (std::size_t i = 0; i < column->size(); ++i)
      flows.at(phase).push_back(column->numbers[i] * mass_in_unit(i));
  };
  const auto one = [](std::size_t /*row*/) { return 1.0; };
  take(0, "true_liquid_mass_flow", one);
  take(1, "true_gas_mass_flow", one);
  take(0, "true_liquid_volume_flow", [&](std::size_t i) { return densities.liquid[i]; });
  take(1, "true_gas_standard_volume_flow",
       [&](std::size_t i) { return densities.standard_gas[i]; });
  const Column* fractions = find_named(rows, "true_gas_fraction");
  const Column* qualities = find_named(rows, "true_quality");
  if (fractions == nullptr && qualities == nullptr) return flows;
  const auto quality = [&](std::size_t i) {
    return qualities != nullptr ? qualities->numbers[i]
                                : quality_at_gas_fraction(fractions->numbers[i],
                                                          densities.gas[i] / densities.liquid[i]);
  };
  take(0, "true_mass_flow", [&](std::size_t i) { return 1 - quality(i); });
  take(1, "true_mass_flow", quality);
  return flows;
}

void Totals::add(std::span<const Estimate> estimates, std::span<const double> durations,
                 const Frame& rows, const InletDensities& densities) {
  const std::array<std::vector<double>, 2> known = reference_flows(rows, densities);
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const Estimate& estimate = estimates[i];
    const double duration = durations[i];
    status_seconds.at(estimate.is_no_flow ? verdict_names.size()
                                          : static_cast<std::size_t>(estimate.verdict)) += duration;
    if (!counts_in_totals(estimate) || duration == 0) continue;
    seconds += duration;
    if (!estimate.answered() && !estimate.is_no_flow) nearest_seconds += duration;
    const std::array phases{summand_of(estimate, output::liquid_mass_flow),
                            summand_of(estimate, output::gas_mass_flow)};
    for (std::size_t k = 0; k < amounts.size(); ++k) {
      const AmountKind& kind = amount_kinds.at(k);
      const std::size_t phase = kind.is_gas ? 1 : 0;
      if (kind.applies != nullptr && !(densities.*kind.applies)) continue;
      const bool is_total = kind.counts_dissolved;
      const auto [flow, deviations, noise_bias] =
          is_total ? with_dissolved(phases[1], phases[0], summand_of(estimate, output::mass_flow),
                                    densities.dissolved[i], densities.dissolved_error)
                   : phases.at(phase);
      const bool is_volume = kind.density != nullptr;
      const double scale = is_volume ? 1 / (densities.*kind.density)[i] : 1;
      const bool is_unsure =
          is_volume && ((kind.is_gas && densities.is_gas_uncertain) ||
                        ((is_total || !kind.is_gas) && densities.is_liquid_uncertain));
      Amount::Deviations scaled = deviations;
      for (double& deviation : scaled) deviation *= is_unsure ? not_a_number : scale;
      amounts.at(k).add(scale * flow, scaled, scale * noise_bias, duration);
      if (!is_total && !known.at(phase).empty() && !std::isnan(known.at(phase)[i]))
        references.at(k).add(scale * known.at(phase)[i], {}, 0, duration);
    }
  }
}

Totals& Totals::operator+=(const Totals& other) {
  for (std::size_t k = 0; k < amounts.size(); ++k) {
    amounts.at(k) += other.amounts.at(k);
    references.at(k) += other.references.at(k);
  }
  seconds += other.seconds;
  nearest_seconds += other.nearest_seconds;
  std::ranges::transform(status_seconds, other.status_seconds, status_seconds.begin(), std::plus());
  return *this;
}

}  // namespace dptrain
