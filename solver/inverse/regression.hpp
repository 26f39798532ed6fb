#pragma once  // Released: add to it, but remove and reshape nothing.

// The methods that go from pressures to flows by fitted formulas: Nagabathula's three, and He and
// van der Geld's two.
//
// The formulas want absolute pressures at certain taps, and a row gives mostly differentials. So
// each row starts from an absolute sensor, or else from the case's stated pressure, and carries it
// along the differential sensors from tap to tap. Where no sensor spans a stretch, its drop is the
// one at the case's own operating point, scaled by the first measured differential.
//
// A subclass then turns those pressures into a gas fraction and a mass flow, with no march. For a
// calibration it gives instead the errors of its formulas at a known flow.
//
// The printed constants belong to the papers' own rigs, and need refitting for any other. A gas
// fraction outside 0 to 1 is flagged and is no solution; it is never clamped.

#include "closure/meters/paper_methods.hpp"
#include "solver/uncertainty/estimate.hpp"

namespace dptrain {

struct Observation {
  std::vector<double> readings;
  std::vector<double> settings;
  double fluctuation = not_a_number;
};

Observation observation(const Observations& rows, std::size_t row);

class Regression {
 public:
  Regression(const Case& c, Method method, std::vector<Parameter> settings);
  Regression(const Regression&) = delete;
  Regression& operator=(const Regression&) = delete;
  virtual ~Regression() = default;

  Estimate estimate(const Observation& row);
  /// At the flow that the settings state: the error in gas fraction, and one or two relative errors
  /// in the flow.
  std::array<double, 3> errors(const Observation& row);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 protected:
  /// Finds the gas fraction and the mass flow in the row last loaded.
  virtual void solve(Estimate& estimate) = 0;
  virtual std::array<double, 3> errors_at(double mass_flow, double gas_fraction) = 0;

  /// Names the differentials that the method needs measured, as pairs of taps.
  void require(const std::vector<std::pair<std::string, std::string>>& differentials);
  [[nodiscard]] const Case& current() const { return case_; }
  [[nodiscard]] const Choice& constants() const {
    return case_.methods[static_cast<std::size_t>(method_)];
  }
  [[nodiscard]] Method method() const { return method_; }
  [[nodiscard]] const Rig& rig() const { return *rig_; }
  [[nodiscard]] double fluctuation() const { return fluctuation_; }
  [[nodiscard]] double pressure(const std::string& tap) const { return pressures_[node(tap)]; }
  [[nodiscard]] Stream<double> fluids(double pressure) const;
  void warn(std::string message) { warnings_.push_back(std::move(message)); }

 private:
  [[nodiscard]] std::size_t node(const std::string& tap) const;
  void spread(std::vector<double>& pressures, std::span<const double> readings) const;
  bool load(const Observation& row);
  [[nodiscard]] Outputs state(const Boundary& flow) const;

  Case case_;
  Method method_;
  std::vector<Parameter> settings_;
  std::unique_ptr<Rig> rig_;
  std::vector<std::size_t> nodes_;  // an outlet and the next inlet are one node
  std::pair<std::size_t, std::size_t> first_differential_;
  std::vector<double> usual_drops_;
  std::vector<double> pressures_;
  double fluctuation_ = not_a_number;
  std::vector<std::string> warnings_;
};

std::unique_ptr<Regression> make_regression(const Case& c, Method method,
                                            const std::vector<Parameter>& settings);

}  // namespace dptrain
