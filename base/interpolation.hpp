#pragma once  // Released: add to it, but remove and reshape nothing.

// Smooth functions through tabulated values.

#include <array>
#include <functional>
#include <vector>

#include "base/key.hpp"

namespace dptrain {

/// Akima's cubic through four points or more. Beyond the ends it keeps their values.
class Curve {
 public:
  Curve() = default;
  /// `x` rises.
  Curve(std::vector<double> x, std::vector<double> y);

  [[nodiscard]] double operator()(double x) const { return value_(within(x)); }
  [[nodiscard]] double slope(double x) const { return slope_(within(x)); }
  [[nodiscard]] Interval range() const { return range_; }

 private:
  [[nodiscard]] double within(double x) const {
    return x > range_.low ? at_most(x, range_.high) : range_.low;
  }

  Interval range_;
  std::function<double(double)> value_;
  std::function<double(double)> slope_;
};

/// A function of two variables, with its two derivatives.
template <class T>
struct Sloped {
  T value;
  T by_x;
  T by_y;
};

/// A bicubic spline on an even grid. Its second derivatives are continuous, so a march finds no
/// kink in its slopes. Beyond the grid it goes on in straight lines.
class Surface {
 public:
  using Rows = std::vector<std::vector<double>>;

  /// A row for each x, with a value for each y; four or more of both.
  Surface(Interval x, Interval y, const Rows& rows);

  [[nodiscard]] Sloped<double> at(double x, double y) const;

  /// The same in each of the SIMD lanes.
  template <class Lanes>
  [[nodiscard]] Sloped<Lanes> at(const Lanes& x, const Lanes& y) const {
    std::array<Sloped<double>, sizeof(Lanes) / sizeof(double)> found{};
    for (std::size_t i = 0; i < found.size(); ++i) found[i] = at(x[i], y[i]);
    const auto of = [&](double Sloped<double>::*part) {
      return Lanes::from([&](std::size_t i) { return found[i].*part; });
    };
    return {of(&Sloped<double>::value), of(&Sloped<double>::by_x), of(&Sloped<double>::by_y)};
  }

  /// The value alone, in any number type.
  template <class T>
  [[nodiscard, gnu::noinline]] T operator()(const T& x, const T& y) const {
    const Sloped<Plain<T>> found = at(value_of(x), value_of(y));
    if constexpr (std::same_as<T, Plain<T>>) {
      return found.value;
    } else {
      return {found.value, found.by_x * x.slope + found.by_y * y.slope};
    }
  }

 private:
  Interval x_;
  Interval y_;
  std::size_t row_count_;
  std::size_t column_count_;
  std::vector<double> weights_;  // of the B-splines, by rows; two more of them each way
};

}  // namespace dptrain
