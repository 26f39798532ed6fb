#pragma once

// The Gauss–Newton method with backtracking, for many problems in lockstep so that their marches
// fill the lanes.
//
// Each round evaluates every open problem's trial. One that passes is accepted, and its problem
// takes a step from there, within its own bounds. One that does not falls back halfway to the last
// that did.

#include <Eigen/Core>
#include <functional>
#include <span>
#include <vector>

namespace dptrain {

template <class Vector>
struct Iterate {
  Vector trial;
  Vector accepted = {};  ///< Empty until a trial has passed.
  int failures = 0;      ///< Since the last that did.

  [[nodiscard]] bool has_accepted() const { return accepted.size() > 0; }
};

/// A `Problem` is an `Iterate`. `evaluate` takes the open problems, and returns a function from the
/// place of one, and itself, to its evaluation, which says if it has `passed`. If so, `step` takes
/// the problem and that, and sets the next trial. It and `after_failure` return whether to go on.
template <class Problem, class Evaluate, class Step, class AfterFailure>
void gauss_newton(std::span<Problem> problems, int most_rounds, Evaluate evaluate, Step step,
                  AfterFailure after_failure) {
  std::vector<Problem*> open;
  open.reserve(problems.size());
  for (Problem& problem : problems) open.push_back(&problem);
  for (int round = 0; round < most_rounds && !open.empty(); ++round) {
    const auto evaluation_of = evaluate(open);
    std::size_t kept = 0;
    for (std::size_t k = 0; k < open.size(); ++k) {
      Problem& problem = *open[k];
      auto found = evaluation_of(static_cast<Eigen::Index>(k), problem);
      problem.failures = found.passed ? 0 : problem.failures + 1;
      if (found.passed) {
        problem.accepted = problem.trial;
      } else if (problem.has_accepted()) {
        problem.trial = 0.5 * (problem.trial + problem.accepted);
      }
      if (found.passed ? std::invoke(step, problem, found) : std::invoke(after_failure, problem))
        open[kept++] = &problem;
    }
    open.resize(kept);
  }
}

}  // namespace dptrain
