#pragma once

// Interpolates a costly vector function over the cube [−1, 1]ⁿ from as few samples as will do.
//
// Each term is a product of Newton polynomials on Leja's points, and costs one sample. Its
// coefficient is what the earlier terms got wrong at that sample, so it is also a measured error.
// The term with the largest error is refined next, by adding those one degree above it, and the
// terms that were never refined say how far to trust the sum. This is the dimension-adaptive sparse
// grid of Gerstner and Griebel (2003), on the points of Narayan and Jakeman (2014).

#include <Eigen/Core>
#include <functional>
#include <span>
#include <vector>

namespace dptrain::inverse {

class SparsePolynomial {
 public:
  using Function = std::function<Eigen::VectorXd(std::span<const double> coordinates)>;
  /// The size of an error in the function's value, in units of what can be tolerated.
  using Norm = std::function<double(const Eigen::VectorXd& error)>;

  /// The constant that has the function's value at the centre.
  SparsePolynomial(std::size_t dimensions, const Eigen::VectorXd& centre);

  /// Adds terms until no unrefined one has a `norm` above 1, or there would be over `most_terms`.
  void refine(const Function& function, const Norm& norm, std::size_t most_terms);

  /// The value of each term at a point, but for its coefficient.
  [[nodiscard]] Eigen::VectorXd basis(std::span<const double> coordinates) const;
  /// One component of the polynomial, at the point that has this `basis`.
  [[nodiscard]] double component(Eigen::Index index, const Eigen::VectorXd& basis) const {
    return coefficients_.col(index).dot(basis);
  }
  /// The coefficients of the unrefined terms. Their sizes add up to an estimate of the error.
  [[nodiscard]] std::vector<Eigen::VectorXd> errors() const;

 private:
  using Degrees = std::vector<std::size_t>;

  struct Term {
    Degrees degrees;
    double error = 0;
    bool refined = false;
  };

  [[nodiscard]] std::vector<Degrees> terms_above(const Degrees& degrees) const;
  void add(const Degrees& degrees, const Function& function, const Norm& norm);

  std::vector<Term> terms_;
  Eigen::MatrixXd coefficients_;  // a row for each term
};

}  // namespace dptrain::inverse
