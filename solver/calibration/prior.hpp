#pragma once

// What is believed of some parameters before a calibration.
//
// A parameter that must be positive is measured by its logarithm. A point is the parameters' offset
// from their first values, in independent combinations of one standard deviation each.

#include <Eigen/Core>

#include "solver/case/parameter.hpp"

namespace dptrain {

class Prior {
 public:
  /// The parameters start from their values in `c`.
  explicit Prior(Case c) : case_(std::move(c)) {}

  /// Adds an independent parameter, unless it is there already.
  void add(const Parameter& parameter, double sd);
  /// Adds parameters with this covariance, of which none is there already.
  void add(const std::vector<Parameter>& parameters, const Eigen::MatrixXd& covariance);
  /// Whether any of the numbers that it sets is among the parameters.
  [[nodiscard]] bool has(const Parameter& parameter) const;

  [[nodiscard]] const Case& start() const { return case_; }
  [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_; }
  [[nodiscard]] Eigen::Index size() const { return centre_.size(); }

  [[nodiscard]] Eigen::VectorXd values_at(const Eigen::VectorXd& point) const;
  /// Throws an `InputError` if a value is out of its range.
  [[nodiscard]] Case case_at(const Eigen::VectorXd& point) const;
  /// The point with each value brought just inside its range.
  [[nodiscard]] Eigen::VectorXd confined(const Eigen::VectorXd& point) const;
  /// The covariance of the values, from that of the point.
  [[nodiscard]] Eigen::MatrixXd covariance_at(const Eigen::VectorXd& point,
                                              const Eigen::MatrixXd& covariance) const;

 private:
  [[nodiscard]] bool is_logarithmic(Eigen::Index i) const {
    return parameters_[static_cast<std::size_t>(i)].key().allowed.low > 0;
  }

  Case case_;
  std::vector<Parameter> parameters_;
  Eigen::VectorXd centre_;  // the first values themselves
  Eigen::MatrixXd factor_;  // Cholesky's, of the measures' covariance
};

}  // namespace dptrain
