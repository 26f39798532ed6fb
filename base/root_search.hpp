#pragma once  // Released: add to it, but remove and reshape nothing.

// A root finder for any number type, SIMD lanes included.
//
// It is the secant method, kept safe by a bracket as Brent's is. Unlike the finders of Boost.Math
// it never branches on one value, and its caller evaluates the function, so that many searches can
// share each evaluation. It needs a start and a rough slope, and repays good ones: the ends of the
// bracket are tried only if a step leads past them.

#include "base/number.hpp"

namespace dptrain {

/// Seeks where a function rises through zero. If it has no root, the search ends at the nearer end.
template <class T>
class RootSearch {
 public:
  RootSearch(const T& low, const T& high, const T& start, const T& slope)
      : low_(low), high_(high), trial_(start), slope_(slope) {}

  /// Where the function is wanted next; at the end, the root.
  [[nodiscard]] const T& trial() const { return trial_; }
  [[nodiscard]] const T& slope() const { return slope_; }

  /// Takes the value at `trial()`, and returns whether the root is still unknown to `resolution`.
  MaskOf<T> take(const T& value, const T& resolution) {
    const MaskOf<T> below = value < 0.0;
    low_ = select(below, trial_, low_);
    high_ = select(below, high_, trial_);
    tried_low_ = tried_low_ || below;
    tried_high_ = tried_high_ || !below;
    const T moved = trial_ - last_;
    slope_ = select(abs(moved) > 0.0, (value - last_value_) / moved, slope_);
    const T step = -value / slope_;
    const MaskOf<T> is_short = abs(step) < resolution;
    const MaskOf<T> is_found = is_short && abs(moved) < local_reach * resolution;
    const MaskOf<T> is_held = !(abs(value) > 0.0 && high_ - low_ > resolution);

    // A step shorter than the resolution would give a slope made of rounding.
    T next = trial_ + select(is_short, select(below, resolution, -resolution), step);
    const MaskOf<T> leaves = !(next > low_ && next < high_);
    next = select(leaves || abs(step) > 0.5 * earlier_step_, 0.5 * (low_ + high_), next);
    next = select(leaves && below && !tried_high_, high_, next);
    next = select(leaves && !below && !tried_low_, low_, next);
    earlier_step_ = select(abs(moved) > 0.0, abs(moved), earlier_step_);
    last_ = trial_;
    last_value_ = value;
    const T root = at_most(at_least(trial_ + step, low_), high_);
    trial_ = select(open_ && !is_held, select(is_found, root, next), trial_);
    open_ = open_ && !is_held && !is_found;
    return open_;
  }

 private:
  /// In resolutions. A short step proves nothing if its slope comes from further away than this.
  static constexpr double local_reach = 1e7;

  T low_;
  T high_;
  T trial_;
  T slope_;
  T last_ = not_a_number;
  T last_value_ = 0.0;
  T earlier_step_ = infinity;
  MaskOf<T> tried_low_ = false;
  MaskOf<T> tried_high_ = false;
  MaskOf<T> open_ = true;
};

/// Runs a search to its end in the `wanted` lanes. `resolution` is a function of the trial.
template <class T, class Function, class Resolution>
T rising_root(RootSearch<T> search, Function f, Resolution resolution, const MaskOf<T>& wanted) {
  constexpr int most_trials = 300;  // the bracket halves at least every third one
  for (int i = 0; i < most_trials && any(wanted); ++i) {
    if (!any(search.take(f(search.trial()), resolution(search.trial())) && wanted)) break;
  }
  return search.trial();
}

}  // namespace dptrain
