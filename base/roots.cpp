#include "base/roots.hpp"

#include <boost/math/tools/toms748_solve.hpp>

namespace dptrain {

double bracketed_root(const std::function<double(double)>& f, Interval bracket, double tolerance) {
  const auto narrow = [&](double a, double b) {
    return abs(a - b) <= tolerance * std::max(abs(a), abs(b));
  };
  boost::uintmax_t evaluations = 300;
  const auto [low, high] = boost::math::tools::toms748_solve(std::cref(f), bracket.low,
                                                             bracket.high, narrow, evaluations);
  return 0.5 * (low + high);
}

}  // namespace dptrain
