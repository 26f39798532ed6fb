#pragma once  // Released: add to it, but remove and reshape nothing.

// The arithmetic that every formula is written in.
//
// A formula is a template over a number type: double, Dual (a value with its derivative), or the
// batch engine's SIMD lanes. Lanes cannot branch one by one, so formulas choose with `select`, and
// both arms must be harmless to evaluate. They may skip work that no lane needs, by `any`.

#include <cmath>
#include <concepts>
#include <limits>
#include <numbers>
#include <utility>

namespace dptrain {

inline constexpr double pi = std::numbers::pi;
inline constexpr double gravity = 9.80665;                 // m/s²
inline constexpr double molar_gas_constant = 8.314462618;  // J/(mol K)
inline constexpr double atmosphere = 101325.0;             // Pa
inline constexpr double zero_celsius = 273.15;             // K
inline constexpr double degree = pi / 180;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Stands in for zero under a root, a logarithm or a fraction bar.
inline constexpr double tiny = 1e-30;

using std::abs;
using std::asin;
using std::cos;
using std::exp;
using std::expm1;
using std::log;
using std::log1p;
using std::sin;
using std::sqrt;

inline double select(bool condition, double yes, double no) { return condition ? yes : no; }
inline bool any(bool condition) { return condition; }
inline double power(double base, double exponent) { return std::pow(base, exponent); }

/// A value and its derivative along one direction.
template <class T>
struct Dual {
  T value{};
  T slope{};

  Dual() = default;
  Dual(const T& v, const T& s) : value(v), slope(s) {}
  template <std::convertible_to<T> S>
  Dual(const S& constant) : value(constant), slope(0.0) {}

  friend Dual operator-(const Dual& a) { return {-a.value, -a.slope}; }
  friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.slope + b.slope};
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.slope - b.slope};
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const T inverse = 1.0 / b.value;
    const T quotient = a.value * inverse;
    return {quotient, (a.slope - quotient * b.slope) * inverse};
  }
  template <std::convertible_to<T> S>
  friend Dual operator*(const Dual& a, const S& b) {
    return {a.value * b, a.slope * b};
  }
  template <std::convertible_to<T> S>
  friend Dual operator*(const S& a, const Dual& b) {
    return b * a;
  }
  template <std::convertible_to<T> S>
  friend Dual operator/(const Dual& a, const S& b) {
    return a * (1.0 / b);
  }
  template <std::convertible_to<T> S>
  friend Dual operator/(const S& a, const Dual& b) {
    const T inverse = 1.0 / b.value;
    const T quotient = a * inverse;
    return {quotient, -(quotient * b.slope) * inverse};
  }

  friend auto operator<(const Dual& a, const Dual& b) { return a.value < b.value; }
  friend auto operator>(const Dual& a, const Dual& b) { return a.value > b.value; }

  friend Dual sqrt(const Dual& a) {
    const T root = sqrt(a.value);
    return {root, 0.5 * a.slope / root};
  }
  friend Dual exp(const Dual& a) {
    const T e = exp(a.value);
    return {e, e * a.slope};
  }
  friend Dual log(const Dual& a) { return {log(a.value), a.slope / a.value}; }
  friend Dual sin(const Dual& a) { return {sin(a.value), cos(a.value) * a.slope}; }
  friend Dual cos(const Dual& a) { return {cos(a.value), -sin(a.value) * a.slope}; }
  friend Dual abs(const Dual& a) { return select(a < 0.0, -a, a); }
  friend Dual power(const Dual& base, const Dual& exponent) { return exp(exponent * log(base)); }
  template <class Mask>
  friend Dual select(const Mask& condition, const Dual& yes, const Dual& no) {
    return {select(condition, yes.value, no.value), select(condition, yes.slope, no.slope)};
  }
};

template <class T>
struct WithoutSlope {
  using type = T;
};
template <class T>
struct WithoutSlope<Dual<T>> {
  using type = T;
};

/// The type of the quantities that stay constant while a `T` varies.
template <class T>
using Plain = typename WithoutSlope<T>::type;

/// What a comparison gives: a bool, or one for each lane.
template <class T>
using MaskOf = decltype(std::declval<T>() < std::declval<T>());

/// One number at a time, as opposed to SIMD lanes.
template <class T>
concept Scalar = std::same_as < Plain<T>,
double > ;

template <class T>
T value_of(const T& number) {
  return number;
}
template <class T>
T value_of(const Dual<T>& number) {
  return number.value;
}

/// The quantity that a derivative is taken with respect to.
template <class T>
Dual<T> variable(const T& value) {
  return {value, T(1.0)};
}

template <class Mask>
bool every(const Mask& condition) {
  return !any(!condition);
}

template <class T>
MaskOf<T> is_finite(const T& x) {
  return abs(x) < infinity;
}

template <class T>
T square(const T& x) {
  return x * x;
}

template <class T, class S>
T at_least(const T& x, const S& floor) {
  return select(x < floor, T(floor), x);
}

template <class T, class S>
T at_most(const T& x, const S& ceiling) {
  return select(x > ceiling, T(ceiling), x);
}

template <class T>
T between(const T& x, double floor, double ceiling) {
  return at_most(at_least(x, floor), ceiling);
}

/// 0 up to `from`, 1 from `to` on, and a cubic with level ends between them.
template <class T>
T smooth_step(const T& x, double from, double to) {
  const T t = between((x - from) * (1 / (to - from)), 0, 1);
  return t * t * (3.0 - 2.0 * t);
}

/// `a` at weight 0 and `b` at weight 1.
template <class T, class A, class B>
auto blend(const T& weight, const A& a, const B& b) {
  return (1.0 - weight) * a + weight * b;
}

template <class T>
T circle_area(const T& diameter) {
  return (pi / 4) * diameter * diameter;
}

template <class T>
T circle_diameter(const T& area) {
  return sqrt(area * (4 / pi));
}

}  // namespace dptrain
