// The numerical methods that the inverse, the calibration and the design share, against closed
// forms.

#include <Eigen/QR>

#include "base/edge_search.hpp"
#include "solver/sensitivity/gauss_newton.hpp"
#include "solver/sensitivity/jacobian.hpp"
#include "solver/sensitivity/projection.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

TEST_CASE("a Jacobian is its function's, and a step of zero costs nothing") {
  Eigen::Index evaluations = 0;
  const auto f = [&](const MatrixXd& at, std::span<const Eigen::Index> centres) {
    evaluations += at.cols();
    MatrixXd values(2, at.cols());
    for (Eigen::Index k = 0; k < at.cols(); ++k)
      values.col(k) << at(0, k) * at(1, k), sin(at(0, k)) + static_cast<double>(centres[k]);
    return values;
  };
  const Jacobians found = jacobian(f, MatrixXd{{1, 2}, {3, 4}}, MatrixXd{{1e-7, -1e-7}, {1e-7, 0}});
  CHECK(evaluations == 5);
  CHECK(found.values.isApprox(MatrixXd{{3, 8}, {sin(1.0), sin(2.0) + 1}}));
  CHECK(found.at(0).isApprox(MatrixXd{{3, 1}, {std::cos(1.0), 0}}, 1e-6));
  CHECK(found.at(1).isApprox(MatrixXd{{4, 0}, {std::cos(2.0), 0}}, 1e-6));
}

TEST_CASE("a difference turns to the side that has a value") {
  const auto slope = [](double x, Difference difference) {
    const auto f = [](const VectorXd& at) {
      return VectorXd::Constant(1, at[0] > 1 ? not_a_number : square(at[0]));
    };
    return jacobian(point_by_point(f), MatrixXd{{x}}, MatrixXd{{0.125}}, difference).slopes(0, 0);
  };
  // A parabola's chord has the slope of its middle.
  CHECK(slope(0.5, Difference::forward) == 1.125);
  CHECK(slope(0.5, Difference::either_side) == 1.125);
  CHECK(slope(0.5, Difference::central) == 1);
  CHECK(std::isnan(slope(1, Difference::forward)));
  CHECK(slope(1, Difference::either_side) == 1.875);
  CHECK(slope(1, Difference::central) == 1.875);
  CHECK(slope(2, Difference::central) == 0);

  std::vector<VectorXd> asked;
  const auto f = [&](const VectorXd& at) {
    asked.push_back(at);
    return VectorXd::Constant(1, at[0] > 1 ? not_a_number : at.sum());
  };
  CHECK(jacobian(point_by_point(f), MatrixXd{{1}, {1}}, MatrixXd{{0.5}, {0.5}},
                 Difference::either_side)
            .slopes.isOnes());
  CHECK(std::ranges::none_of(asked, [](const VectorXd& at) { return at[1] < 1; }));
}

TEST_CASE("the gains of a projection are the pseudo-inverse") {
  Random random(1);
  for (Eigen::Index unknowns = 1; unknowns <= most_unknowns; ++unknowns) {
    const Jacobian slopes =
        Jacobian::NullaryExpr(unknowns + 2, unknowns, [&] { return random.between(-1, 1); });
    const MatrixXd inverse = MatrixXd(slopes).colPivHouseholderQr().solve(
        MatrixXd::Identity(slopes.rows(), slopes.rows()));
    for (const Eigen::Index inner : {unknowns - 1, unknowns})
      CHECK(Projection(slopes, inner).gains().isApprox(inverse, 1e-10));
  }
}

/// Newton's method for ln x = ln `root`, whose first step from afar leaves the domain.
struct Logarithm : Iterate<VectorXd> {
  struct Evaluation {
    bool passed;
    double residual;
  };
  double root;

  bool step(Evaluation at) {
    trial = accepted * (1 - at.residual);
    return abs(at.residual) > 1e-9;
  }
  [[nodiscard]] bool after_failure() const { return has_accepted(); }
};

TEST_CASE("Gauss-Newton backtracks from a trial that fails, and problems end one by one") {
  const auto from = [](double start, double root) {
    return Logarithm{{VectorXd::Constant(1, start)}, root};
  };
  std::array problems{from(100, 2), from(3, 3), from(-1, 4)};
  std::vector<std::size_t> counts;
  gauss_newton(
      std::span<Logarithm>(problems), 50,
      [&](const auto& open) {
        counts.push_back(open.size());
        return [](Eigen::Index /*place*/, const Logarithm& own) {
          return Logarithm::Evaluation{own.trial[0] > 0, log(own.trial[0] / own.root)};
        };
      },
      &Logarithm::step, &Logarithm::after_failure);
  CHECK_THAT(problems[0].trial[0], near(2, 1e-14));
  CHECK(problems[1].trial[0] == 3);
  CHECK_FALSE(problems[2].has_accepted());
  CHECK((counts[0] == 3 && counts[1] == 1 && counts.size() < 20));
}

TEST_CASE("a search finds the highest value that passes, from either side of it") {
  const std::vector edges{3.3, -7.1, 50.0, -infinity};
  const std::vector<double> found =
      highest_passing(std::vector(edges.size(), Interval{0, 10}),
                      {.resolution = 1e-6, .stride = 0.5, .growth = 2, .floor = -100},
                      [&](std::span<const std::size_t> open, std::span<const double> trials) {
                        std::vector<bool> passed(open.size());
                        for (std::size_t k = 0; k < open.size(); ++k)
                          passed[k] = trials[k] <= edges[open[k]];
                        return passed;
                      });
  for (const std::size_t i : {0, 1}) CHECK(Interval{edges[i] - 1e-6, edges[i]}.contains(found[i]));
  CHECK(found[2] == 10);
  CHECK(found[3] == -infinity);
}

TEST_CASE("bad guesses cannot keep a bracket from closing") {
  EdgeSearch search(1, 0);
  CHECK(search.next(1e-9, 0.25) == 0.25);
  CHECK(search.next(1e-9, 2) == 0.5);
  int trials = 0;
  for (; search.width() > 1e-9 && trials < 100; ++trials) {
    const double trial = search.next(1e-9, search.passing());
    search.take(trial, trial > 0.3);
  }
  CHECK(trials < 60);
  CHECK_THAT(search.passing(), within(0.3, 1e-9));
}

}  // namespace
}  // namespace dptrain::test
