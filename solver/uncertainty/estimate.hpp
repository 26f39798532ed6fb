#pragma once  // Released: add to it, but remove and reshape nothing.

// What any way of inverting readings gives for one row.

#include "base/frame.hpp"
#include "solver/map/sweep.hpp"

namespace dptrain {

enum class Verdict : std::uint8_t { ok, ambiguous, unobservable, no_solution, bad_row };

inline constexpr std::array<std::string_view, 5> verdict_names{"ok", "ambiguous", "unobservable",
                                                               "no_solution", "bad_row"};

/// The status of a row that `is_no_flow`, in place of its verdict's.
inline constexpr std::string_view no_flow_name = "no_flow";

/// The places in `Outputs`. The case's further unknowns follow these.
namespace output {
inline constexpr std::size_t mass_flow = 0;
inline constexpr std::size_t gas_fraction = 1;
inline constexpr std::size_t void_fraction = 2;
inline constexpr std::size_t quality = 3;
inline constexpr std::size_t gas_mass_flow = 4;
inline constexpr std::size_t liquid_mass_flow = 5;
inline constexpr std::size_t density = 6;
inline constexpr std::size_t inlet_pressure = 7;
inline constexpr std::size_t first_unknown = 8;
}  // namespace output

inline constexpr std::size_t most_named_unknowns = 4;

/// The state at the train's inlet; NaN where it is not known.
struct Outputs : std::array<double, output::first_unknown + most_named_unknowns> {
  Outputs() : array() { fill(not_a_number); }
  Outputs(const Rig& rig, const Stream<double>& stream);
};

/// Where an error comes from. Only the noise changes from one reading to the next.
enum class Cause : std::uint8_t { noise, bias, hardware, model };

inline constexpr std::array causes{Cause::noise, Cause::bias, Cause::hardware, Cause::model};

constexpr std::string_view name_of(Cause cause) {
  constexpr std::array<std::string_view, causes.size()> names{"noise", "bias", "hardware", "model"};
  return names.at(static_cast<std::size_t>(cause));
}

/// The variance that each cause brings to each output.
class ErrorBudget {
 public:
  /// It is NaN, for an estimate that has none.
  ErrorBudget() = default;
  static ErrorBudget zero();

  Outputs& operator[](Cause cause) { return variances_.at(static_cast<std::size_t>(cause)); }
  const Outputs& operator[](Cause cause) const {
    return variances_.at(static_cast<std::size_t>(cause));
  }
  [[nodiscard]] double total_variance(std::size_t output) const;
  [[nodiscard]] double total_sd(std::size_t output) const { return sqrt(total_variance(output)); }

 private:
  std::array<Outputs, causes.size()> variances_;
};

struct Estimate {
  Verdict verdict = Verdict::bad_row;
  Outputs value;  ///< With `no_solution`, the nearest state.
  Outputs sd;
  Outputs other;  ///< A second solution.
  double chi_square = not_a_number;
  std::string suspect;  ///< The sensors without any one of which the rest agree.
  std::string flags;
  ErrorBudget budget = {};  ///< Of all that `sd` holds, and of the model and the calibration too.

  /// Nothing flows. The verdict is then `ok`, the flows are 0, and the rest is NaN.
  bool is_no_flow = false;
  /// For a state at an end of the gas fraction's range, the step that its readings ask for beyond
  /// that; and the sensors' part of the gas fraction's deviation, to measure it by.
  Outputs beyond_bound = {};
  double sensors_gas_fraction_sd = not_a_number;
  /// With `no_solution`, the largest share of a reading by which the nearest state misses, beyond
  /// its sensor's error. NaN if that state is far outside the envelope.
  double miss = not_a_number;

  [[nodiscard]] bool answered() const { return verdict < Verdict::no_solution; }
  /// Whether it has no solution, but misses by no more than a wrong closure would. It has a budget.
  [[nodiscard]] bool is_near_miss() const { return verdict == Verdict::no_solution && miss < 0.1; }
  /// Whichever of its solutions is nearer to this state in gas fraction.
  [[nodiscard]] const Outputs& nearest_to(const Outputs& state) const {
    const double gas = state[output::gas_fraction];
    return abs(other[output::gas_fraction] - gas) < abs(value[output::gas_fraction] - gas) ? other
                                                                                           : value;
  }
  void flag(std::string_view name) { flags.append(flags.empty() ? "" : " ").append(name); }
};

/// Readings in the order of the case's sensors, and values of parameters. NaN marks a reading that
/// cannot be used.
struct Observations {
  Frame readings;
  Frame settings;
  std::vector<double> fluctuation = {};  ///< The first differential's standard deviation.
  std::vector<double> samples = {};      ///< How many each row is the mean of, if more than one.
  std::vector<double> no_flow = {};      ///< Above 0 where it is known that nothing flows.

  [[nodiscard]] double samples_in(std::size_t row) const {
    return row < samples.size() && samples[row] > 1 ? samples[row] : 1;
  }
  [[nodiscard]] Observations select(const std::vector<std::size_t>& rows) const;
};

/// One serves one thread.
class Estimator {
 public:
  Estimator() = default;
  Estimator(const Estimator&) = delete;
  Estimator& operator=(const Estimator&) = delete;
  virtual ~Estimator() = default;

  virtual std::vector<Estimate> estimate(const Observations& rows) = 0;
  [[nodiscard]] virtual EngineUse use() const { return {}; }
};

/// The standard deviation of each setting in one row, from the case's `uncertainty`.
class SettingErrors {
 public:
  SettingErrors(const Case& c, const std::vector<Parameter>& settings);
  [[nodiscard]] double sd(std::size_t setting, double value) const {
    return stated_[setting].at(value);
  }
  [[nodiscard]] Cause cause(std::size_t setting) const { return causes_[setting]; }

 private:
  std::vector<Uncertainty> stated_;
  std::vector<Cause> causes_;
};

/// An element's numbers are hardware, and a closure's or a correlation's are the model. The rest,
/// such as a sensor's zero or a fluid's density, are bias.
Cause cause_of(const Case& c, const Parameter& parameter);

bool has_uncertainty(const Case& c);

}  // namespace dptrain
