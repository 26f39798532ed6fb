#pragma once

// Meters, and readings of them, for the tests of uncertainty and calibration.

#include "solver/inverse/invert.hpp"
#include "support.hpp"

namespace dptrain::test {

/// The text of a half-inch DPDE in nitrogen and water, which names no model.
const std::string& lab_dpde();
/// A riser and a Venturi in oil, water and gas at 35 barg.
const std::string& riser_venturi();
/// A Venturi by ISO/TR 11583 at 80 bar, with its differential and its loss.
const std::string& wet_gas_venturi();

/// Readings with the sensors' errors at random points of the envelope, with the flows in
/// `true_NAME`.
Frame noisy_runs(const Case& truth, std::size_t rows, std::uint64_t seed);

/// How an inversion of such readings did, over the rows that have an answer.
class Rehearsal {
 public:
  Rehearsal(const Case& truth, const Frame& runs, const Case& used);

  /// The share of the total 95 % intervals that hold the truth.
  [[nodiscard]] double coverage(std::string_view output) const;
  [[nodiscard]] double median_error(std::string_view output) const;
  [[nodiscard]] double median(std::string_view column) const;
  [[nodiscard]] double answered_share() const;
  [[nodiscard]] const Inversion& inversion() const { return inversion_; }

 private:
  Frame truth_;
  Inversion inversion_;
  std::vector<std::size_t> answered_;
};

}  // namespace dptrain::test
