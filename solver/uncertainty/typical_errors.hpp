#pragma once  // Released: add to it, but remove and reshape nothing.

// The total uncertainty of many results in a few numbers, gathered as they stream past.

#include "solver/uncertainty/estimate.hpp"

namespace dptrain {

/// The outputs that reports lead with, and their names.
inline constexpr std::array main_outputs{output::mass_flow, output::gas_fraction,
                                         output::gas_mass_flow, output::liquid_mass_flow};
inline constexpr std::array<std::string_view, main_outputs.size()> main_output_names{
    "mass_flow", "gas_fraction", "gas_mass_flow", "liquid_mass_flow"};

/// Half the width of a 95 % interval, in standard deviations.
inline constexpr double interval_reach = 1.96;

/// What a column's name gains to name its standard deviations, from the most complete on.
inline constexpr std::array deviation_suffixes{"_total_sd", "_sd"};

/// The most complete deviations that a table has for a column, or nothing.
std::vector<double> stated_deviations(const Frame& table, const std::string& name);

struct TypicalError {
  /// A geometric mean, which a few vast values do not swamp. For a flow it is a share of that flow.
  double total_sd = not_a_number;
  std::array<double, causes.size()> shares{};  ///< Each cause's mean share of the variance.

  [[nodiscard]] double share(Cause cause) const {
    return shares.at(static_cast<std::size_t>(cause));
  }
};

class TypicalErrors {
 public:
  /// A deviation that is zero, or has no finite value, is left out.
  void add(const Outputs& value, const ErrorBudget& budget);
  TypicalErrors& operator+=(const TypicalErrors& other);

  /// `output` is one of the `main_outputs`. The deviation is NaN if no result had one.
  [[nodiscard]] TypicalError of(std::size_t output) const;

 private:
  struct Sums {
    double count = 0;
    double logarithms = 0;
    std::array<double, causes.size()> shares{};
  };
  std::array<Sums, output::first_unknown> sums_{};
};

}  // namespace dptrain
