#include "solver/inverse/search/sparse_polynomial.hpp"

#include <algorithm>
#include <array>

#include "base/number.hpp"

namespace dptrain::inverse {
namespace {

/// Each has the largest product of distances from those before it, so no term exceeds its
/// coefficient anywhere in the cube.
constexpr std::array leja_points{0.0, 1.0, -1.0, 0.5774, -0.6587, 0.8393, -0.8700, -0.3056, 0.3217};

/// Newton's polynomials, each scaled to be 1 at its own point.
std::array<double, leja_points.size()> newton_polynomials(double x) {
  static constexpr auto scales = [] {
    std::array<double, leja_points.size()> result{};
    for (std::size_t n = 0; n < result.size(); ++n) {
      result[n] = 1;
      for (std::size_t j = 0; j < n; ++j) result[n] /= leja_points[n] - leja_points[j];
    }
    return result;
  }();
  std::array<double, leja_points.size()> values{};
  double product = 1;
  for (std::size_t n = 0; n < values.size(); ++n) {
    values[n] = scales[n] * product;
    product *= x - leja_points[n];
  }
  return values;
}

}  // namespace

SparsePolynomial::SparsePolynomial(std::size_t dimensions, const Eigen::VectorXd& centre)
    : terms_{{Degrees(dimensions), infinity}}, coefficients_(centre.transpose()) {}

void SparsePolynomial::refine(const Function& function, const Norm& norm, std::size_t most_terms) {
  while (true) {
    const auto worst = std::ranges::max_element(
        terms_, {}, [](const Term& term) { return term.refined ? 0 : term.error; });
    if (worst->refined || worst->error <= 1) return;
    if (std::ranges::count(worst->degrees, leja_points.size() - 1) > 0) return;
    const std::vector<Degrees> further = terms_above(worst->degrees);
    if (terms_.size() + further.size() > most_terms) return;
    worst->refined = true;
    for (const Degrees& degrees : further) add(degrees, function, norm);
  }
}

/// The new terms one degree higher. Newton's form needs every term below a new one to be there.
std::vector<SparsePolynomial::Degrees> SparsePolynomial::terms_above(const Degrees& degrees) const {
  const auto has = [&](const Degrees& wanted) {
    return std::ranges::find(terms_, wanted, &Term::degrees) != terms_.end();
  };
  std::vector<Degrees> result;
  for (std::size_t raised = 0; raised < degrees.size(); ++raised) {
    Degrees above = degrees;
    ++above[raised];
    bool admissible = !has(above);
    for (std::size_t lowered = 0; lowered < above.size(); ++lowered) {
      if (above[lowered] == 0) continue;
      Degrees below = above;
      --below[lowered];
      admissible = admissible && has(below);
    }
    if (admissible) result.push_back(above);
  }
  return result;
}

void SparsePolynomial::add(const Degrees& degrees, const Function& function, const Norm& norm) {
  std::vector<double> point(degrees.size());
  std::ranges::transform(degrees, point.begin(), [](std::size_t n) { return leja_points.at(n); });
  const Eigen::VectorXd error =
      function(point) - coefficients_.transpose().lazyProduct(basis(point));
  coefficients_.conservativeResize(coefficients_.rows() + 1, Eigen::NoChange);
  coefficients_.bottomRows(1) = error.transpose();
  terms_.push_back({degrees, norm(error)});
}

Eigen::VectorXd SparsePolynomial::basis(std::span<const double> coordinates) const {
  Eigen::VectorXd values = Eigen::VectorXd::Ones(coefficients_.rows());
  for (std::size_t dimension = 0; dimension < coordinates.size(); ++dimension) {
    const auto factors = newton_polynomials(coordinates[dimension]);
    Eigen::Index i = 0;
    for (const Term& term : terms_) values[i++] *= factors[term.degrees[dimension]];
  }
  return values;
}

std::vector<Eigen::VectorXd> SparsePolynomial::errors() const {
  std::vector<Eigen::VectorXd> result;
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    if (!terms_[i].refined) result.emplace_back(coefficients_.row(static_cast<Eigen::Index>(i)));
  }
  return result;
}

}  // namespace dptrain::inverse
