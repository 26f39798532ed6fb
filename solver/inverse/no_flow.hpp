#pragma once

// The low-flow cut-off. It tells a meter through which nothing flows from one whose readings fit no
// flow.

#include "solver/inverse/invert.hpp"

namespace dptrain {

/// What a differential sensor truly reads when nothing flows, and either phase fills the meter.
struct StandingHeads {
  double gas = 0;
  double liquid = 0;
};

/// For each sensor, at the inlet's conditions.
std::vector<StandingHeads> standing_heads(const Case& c);

class NoFlowTest {
 public:
  NoFlowTest(const Binding& binding, bool has_cut_off);

  /// Whether the row is stated to have no flow, or has level taps that read zero within their
  /// sensors' errors. It need not be searched.
  [[nodiscard]] bool is_certain(const Observations& rows, std::size_t row) const;
  /// For a row that no flow fits: whether it reads as a meter full of liquid or of gas would, or
  /// with a cut-off nearly so.
  [[nodiscard]] bool is_likely(const Observations& rows, std::size_t row) const;

 private:
  struct Differential {
    std::size_t place;  // among the readings
    Sensor sensor;
    StandingHeads heads;
    double cut_off = 0;
    bool decides = false;  // its taps are as near to level as any
  };

  [[nodiscard]] bool reads_still(const Observations& rows, std::size_t row, bool is_lenient) const;

  std::vector<Differential> differentials_;
};

}  // namespace dptrain
