#pragma once

// Bisection for the edge between the values of a number that pass a test and those that fail it,
// such as the flows on either side of the critical one.
//
// Its caller makes the trials, so that many searches can share each evaluation, and may offer a
// guess for the next. A guess is taken if it lies in the bracket, as in Brent's method.

#include <functional>
#include <span>

#include "base/key.hpp"

namespace dptrain {

class EdgeSearch {
 public:
  /// An end that has yet to be found is infinite, on its own side.
  EdgeSearch(double passing, double failing) : passing_(passing), failing_(failing) {}

  [[nodiscard]] double passing() const { return passing_; }
  [[nodiscard]] double failing() const { return failing_; }
  [[nodiscard]] double width() const { return abs(failing_ - passing_); }
  [[nodiscard]] bool took_guess() const { return took_guess_; }

  void take(double trial, bool passed) { (passed ? passing_ : failing_) = trial; }

  /// The next trial, once both ends are found. It keeps far enough from each to close the bracket
  /// to `resolution`.
  double next(double resolution = 0, double guess = not_a_number) {
    constexpr int most_guesses = 24;  // then halving is left, which is slow but sure
    const double margin = 0.9 * resolution / width();
    const double share = (guess - passing_) / (failing_ - passing_);
    took_guess_ =
        share > -margin && share < 1 + margin && margin < 0.5 && ++guesses_ < most_guesses;
    return passing_ +
           (took_guess_ ? between(share, margin, 1 - margin) : 0.5) * (failing_ - passing_);
  }

 private:
  double passing_;
  double failing_;
  int guesses_ = 0;
  bool took_guess_ = false;
};

/// How a search for the highest passing value finds its bracket, and when it ends.
struct EdgeSteps {
  double resolution;
  double stride;      ///< The first step away from the start.
  double growth = 1;  ///< Of each step over the last.
  double floor;       ///< If nothing above this passes, nothing does.
};

/// Says whether each of some searches passes at its trial.
using EdgeTest = std::function<std::vector<bool>(std::span<const std::size_t> searches,
                                                 std::span<const double> trials)>;

/// Searches side by side, each from the low end of its range and no further than the high one. The
/// result is minus infinity where nothing passes.
std::vector<double> highest_passing(const std::vector<Interval>& ranges, EdgeSteps steps,
                                    const EdgeTest& passes);

}  // namespace dptrain
