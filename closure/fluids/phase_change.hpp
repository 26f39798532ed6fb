#pragma once  // Released: add to it, but remove and reshape nothing.

// The closure for a change of phase: which models apply to a case's fluids, and what they make of
// the liquid at an inlet.

#include "closure/fluids/solution.hpp"

namespace dptrain {

/// A liquid whose vapour pressure is no more than this multiple of the inlet's pressure is taken as
/// saturated. That is about a kelvin, which a rounded temperature may be out by.
inline constexpr double most_inlet_superheat = 1.02;

/// The liquid at an inlet, and what it will give up.
struct Releasing {
  LiquidProperties liquid;
  Release<double> release = {};
  double lowest_pressure = 0;  ///< Where it cavitates, or where its model ends.
  double dissolved = 0;        ///< The gas's share of its mass.
};

class PhaseChange {
 public:
  /// Frozen.
  PhaseChange() = default;
  /// `gas` is null if the case has none; otherwise it is the gas's keys. Throws an `InputError` if
  /// the model does not apply to these fluids.
  PhaseChange(const Choice& choice, std::string_view gas_name, const Values* gas,
              const Liquid& liquid);

  [[nodiscard]] bool is_on() const { return dissolves() || boils_; }
  [[nodiscard]] bool dissolves() const { return in_oil_ || solute_.is_known(); }
  [[nodiscard]] bool boils() const { return boils_; }
  [[nodiscard]] double degree() const { return degree_; }

  /// `molar_mass` is the gas's.
  [[nodiscard]] Releasing at(const Liquid& liquid, double molar_mass, double pressure,
                             double temperature) const;

  /// The temperature at this pressure, of a stream that would have `unboiled` had it not boiled.
  [[nodiscard]] double temperature(const Liquid& liquid, const Release<double>& release,
                                   double pressure, double unboiled) const;

 private:
  void add_boiling(const Liquid& liquid, double pressure, double temperature,
                   Releasing& found) const;

  double degree_ = 0;
  bool in_oil_ = false;
  Solute solute_;
  bool boils_ = false;
};

/// Lowers the onset of a solution to where this much free gas would all have dissolved.
void limit_solution(GasSource<double>& solution, double quality);

void describe_phase_changes(std::vector<Model>& catalogue);

}  // namespace dptrain
