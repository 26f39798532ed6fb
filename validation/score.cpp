#include "validation/score.hpp"

#include <algorithm>

namespace dptrain {

Errors::Errors(const Comparison& comparison, bool relative) : bias(0), mean_absolute(0), rms(0) {
  for (std::size_t i = 0; i < comparison.measured.size(); ++i) {
    const double error = (comparison.predicted[i] - comparison.measured[i]) /
                         (relative ? comparison.measured[i] : 1);
    ++(std::isfinite(error) ? points : unsolved);
    if (!std::isfinite(error)) continue;
    bias += error;
    mean_absolute += abs(error);
    rms += square(error);
  }
  const auto count = static_cast<double>(points);
  bias /= count;
  mean_absolute /= count;
  rms = sqrt(rms / count);
}

std::string_view Score::result() const {
  if (!was_run) return "not run";
  return errors.mean_absolute <= bound && errors.unsolved == 0 ? "pass" : "fail";
}

void Score::add(double expected, double predicted) {
  comparison.measured.push_back(expected);
  comparison.predicted.push_back(predicted);
  errors = Errors(comparison, relative);
}

void Score::rank() {
  std::ranges::stable_sort(ranking, {}, [](const Ranked& r) {
    return std::pair(r.errors.unsolved > 0, std::fmin(r.errors.mean_absolute, infinity));
  });
}

}  // namespace dptrain
