#pragma once

// Totalising: how much gas and liquid passed in a log, and the uncertainty of that.
//
// Noise is random, and independent from row to row, so its variances add. Each other cause is
// systematic, and fully correlated between rows, so its deviations add; the causes then add in
// quadrature.
//
// Noise scatters rows to both sides of a bound, such as a gas fraction of zero, and the search
// moves those on the far side back or refuses them. Summing only what it gives would be biased. So
// such a row counts where a straight line through the bound would put it, and a row without a
// solution counts by its nearest state if that comes close to its readings.

#include <span>

#include "solver/inverse/volume_flows.hpp"

namespace dptrain {

/// The sum of one flow over time.
class Amount {
 public:
  using Deviations = std::array<double, causes.size()>;

  /// `noise_bias` is the bias that the noise may bring, since the flow is not linear in the
  /// readings.
  void add(double flow, const Deviations& deviations, double noise_bias, double seconds);
  Amount& operator+=(const Amount& other);

  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] double mean() const { return seconds_ > 0 ? value_ / seconds_ : not_a_number; }
  [[nodiscard]] double sd(Cause cause) const;
  [[nodiscard]] double total_sd() const;
  /// With `missing` more seconds at the mean flow, which may have differed from that by as much as
  /// the flow usually does. Returns the value and its total deviation, or NaN if most of the time
  /// would be made up.
  [[nodiscard]] std::pair<double, double> filled(double missing) const;

 private:
  double value_ = 0;
  double seconds_ = 0;
  double squares_ = 0;  // of the flow, over time
  double noise_variance_ = 0;
  Deviations systematic_{};
};

struct AmountKind {
  std::string_view name;
  Dimension dimension;
  bool is_gas;
  std::vector<double> InletDensities::*density = nullptr;  ///< None, for a mass.
  bool InletDensities::*applies = nullptr;                 ///< None, if it always does.
  bool counts_dissolved = false;
};

inline constexpr std::array<AmountKind, 7> amount_kinds{
    {{"liquid_mass", Dimension::mass, false},
     {"gas_mass", Dimension::mass, true},
     {"liquid_volume", Dimension::volume, false, &InletDensities::liquid},
     {"gas_standard_volume", Dimension::standard_volume, true, &InletDensities::standard_gas},
     {"gas_volume", Dimension::volume, true, &InletDensities::gas},
     {"stock_tank_oil_volume", Dimension::volume, false, &InletDensities::stock_tank,
      &InletDensities::has_oil},
     {"total_gas_standard_volume", Dimension::standard_volume, true, &InletDensities::standard_gas,
      &InletDensities::has_total_gas, true}}};

/// A row's `status`: the verdicts, and then this.
inline constexpr std::array<std::string_view, verdict_names.size() + 1> row_status_names{
    verdict_names[0], verdict_names[1], verdict_names[2],
    verdict_names[3], verdict_names[4], no_flow_name};

/// The mass flows of liquid and gas that other meters gave, in columns such as
/// `true_gas_mass_flow`. Each is empty if no column gives it.
std::array<std::vector<double>, 2> reference_flows(const Frame& rows,
                                                   const InletDensities& densities);

struct Totals {
  std::array<Amount, amount_kinds.size()> amounts{};
  std::array<Amount, amount_kinds.size()> references{};  ///< By other meters, where they read.
  double seconds = 0;                                    ///< That the amounts cover.
  double nearest_seconds = 0;  ///< Of those, what counts by a nearest state.
  std::array<double, row_status_names.size()> status_seconds{};

  /// Each of the `estimates` of these `rows` stands for one of the `durations`.
  void add(std::span<const Estimate> estimates, std::span<const double> durations,
           const Frame& rows, const InletDensities& densities);
  /// Whether this kind of amount is one that the fluids have.
  [[nodiscard]] bool has(std::size_t kind) const {
    return amount_kinds.at(kind).applies == nullptr || !std::isnan(amounts.at(kind).mean());
  }
  /// One of the `references` over all the time covered, or NaN if there is none.
  [[nodiscard]] double reference(std::size_t kind) const {
    return references.at(kind).mean() * seconds;
  }
  Totals& operator+=(const Totals& other);
};

}  // namespace dptrain
