#pragma once

// The batch engine's number type: a few SIMD registers side by side. One register alone would leave
// the processor waiting on each result; several keep its pipelines full.

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <xsimd/xsimd.hpp>

#include "base/number.hpp"

namespace dptrain::simd {

using Register = xsimd::batch<double>;
inline constexpr std::size_t register_count = 3;
inline constexpr std::size_t lane_count = register_count * Register::size;

/// Applies `f` to each register of its arguments.
template <class Result, class F, class... Arguments>
[[gnu::always_inline]] inline Result each(F f, const Arguments&... arguments) {
  Result result;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < register_count; ++i) result.parts[i] = f(arguments.parts[i]...);
  return result;
}

/// The logarithm of a positive, normal number, as k ln 2 + 2 artanh s. xsimd's own needs 64-bit
/// conversions that AVX2 lacks, which made it a seventh of a whole map.
inline Register normal_log(const Register& x) {
  using Bits = xsimd::batch<std::uint64_t>;
  const auto bits_of = [](double value) { return Bits(std::bit_cast<std::uint64_t>(value)); };
  const Bits lowest = bits_of(1 / std::numbers::sqrt2);
  const Bits shifted = std::bit_cast<Bits>(x) + (bits_of(1) - lowest);
  const Register k = std::bit_cast<Register>((shifted >> 52) | bits_of(0x1p52)) - (0x1p52 + 1023);
  const auto mantissa = std::bit_cast<Register>((shifted & Bits((1ULL << 52) - 1)) + lowest);
  const Register s = (mantissa - 1.0) / (mantissa + 1.0);
  Register series(2.0 / 19);
#pragma GCC unroll 9
  for (int n = 17; n > 0; n -= 2) series = series * (s * s) + 2.0 / n;
  return k * std::numbers::ln2 + s * series;
}

struct Mask {
  std::array<xsimd::batch_bool<double>, register_count> parts;

  Mask() = default;
  Mask(bool value) { parts.fill(xsimd::batch_bool<double>(value)); }

  // Unlike those of bool, these evaluate both sides.
  friend Mask operator&&(const Mask& a, const Mask& b) {
    return each<Mask>([](auto x, auto y) { return x & y; }, a, b);
  }
  friend Mask operator||(const Mask& a, const Mask& b) {
    return each<Mask>([](auto x, auto y) { return x | y; }, a, b);
  }
  friend Mask operator!(const Mask& a) {
    return each<Mask>([](auto x) { return ~x; }, a);
  }
  friend bool any(const Mask& a) {
    auto merged = a.parts[0];
    for (std::size_t i = 1; i < register_count; ++i) merged = merged | a.parts[i];
    return xsimd::any(merged);
  }
};

struct Lanes {
  std::array<Register, register_count> parts;

  Lanes() = default;
  [[gnu::always_inline]] Lanes(double value) {
#pragma GCC unroll 8
    for (Register& part : parts) part = Register(value);
  }
  // Copied register by register, a result can stay out of memory. GCC would move it as a block.
  [[gnu::always_inline]] Lanes(const Lanes& other) { *this = other; }
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): each part is simply kept
  [[gnu::always_inline]] Lanes& operator=(const Lanes& other) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < register_count; ++i)
      parts[i] = Register::register_type(other.parts[i]);
    return *this;
  }

  /// `value` of each lane's number. Registers are filled directly: a load would stall on the
  /// stores.
  template <class F>
  static Lanes from(F value) {
    Lanes lanes;
    const auto fill = [&]<std::size_t... I>(std::size_t first, std::index_sequence<I...>) {
      return Register{value(first + I)...};
    };
    for (std::size_t i = 0; i < register_count; ++i)
      lanes.parts[i] = fill(i * Register::size, std::make_index_sequence<Register::size>());
    return lanes;
  }
  double operator[](std::size_t lane) const {
    double value = 0;
    std::memcpy(&value, reinterpret_cast<const char*>(parts.data()) + (lane * sizeof value),
                sizeof value);
    return value;
  }

  friend Lanes operator-(const Lanes& a) {
    return each<Lanes>([](auto x) { return -x; }, a);
  }
  friend Lanes operator+(const Lanes& a, const Lanes& b) {
    return each<Lanes>([](auto x, auto y) { return x + y; }, a, b);
  }
  friend Lanes operator-(const Lanes& a, const Lanes& b) {
    return each<Lanes>([](auto x, auto y) { return x - y; }, a, b);
  }
  friend Lanes operator*(const Lanes& a, const Lanes& b) {
    return each<Lanes>([](auto x, auto y) { return x * y; }, a, b);
  }
  friend Lanes operator/(const Lanes& a, const Lanes& b) {
    return each<Lanes>([](auto x, auto y) { return x / y; }, a, b);
  }
  friend Mask operator<(const Lanes& a, const Lanes& b) {
    return each<Mask>([](auto x, auto y) { return x < y; }, a, b);
  }
  friend Mask operator>(const Lanes& a, const Lanes& b) { return b < a; }

  friend Lanes select(const Mask& condition, const Lanes& yes, const Lanes& no) {
    return each<Lanes>([](auto c, auto x, auto y) { return xsimd::select(c, x, y); }, condition,
                       yes, no);
  }
  friend Lanes abs(const Lanes& a) {
    return each<Lanes>([](auto x) { return xsimd::abs(x); }, a);
  }
  friend Lanes sqrt(const Lanes& a) {
    return each<Lanes>([](auto x) { return xsimd::sqrt(x); }, a);
  }
  [[gnu::noinline, gnu::flatten]] friend Lanes exp(const Lanes& a) {
    // xsimd converts the argument to an integer, which NaN and huge values must not reach.
    const Mask ordinary = abs(a) < 800.0;
    const Lanes beyond = select(a < 0.0, 0.0, a * infinity);
    return select(ordinary,
                  each<Lanes>([](auto x) { return xsimd::exp(x); }, select(ordinary, a, 0.0)),
                  beyond);
  }
  [[gnu::noinline, gnu::flatten]] friend Lanes log(const Lanes& a) {
    if (!any(!((a > 1e-300) && (a < 1e300))))
      return each<Lanes>([](auto x) { return normal_log(x); }, a);
    return each<Lanes>([](auto x) { return xsimd::log(x); }, a);
  }
  [[gnu::noinline, gnu::flatten]] friend Lanes sin(const Lanes& a) {
    return where(abs(a) < 1e6, a, [](auto x) { return xsimd::sin(x); });
  }
  friend Lanes cos(const Lanes& a) { return sin(0.5 * pi - a); }
  [[gnu::noinline, gnu::flatten]] friend Lanes asin(const Lanes& a) {
    return each<Lanes>([](auto x) { return xsimd::asin(x); }, a);
  }
  // Kahan's form, in which the rounding of the number near 1 cancels.
  friend Lanes log1p(const Lanes& a) {
    const Lanes sum = 1.0 + a;
    return select(abs(sum - 1.0) > 0.0, log(sum) * a / (sum - 1.0), a);
  }
  friend Lanes power(const Lanes& base, const Lanes& exponent) { return exp(exponent * log(base)); }

 private:
  /// `f` where its argument is `ordinary`, and NaN elsewhere.
  template <class F>
  static Lanes where(const Mask& ordinary, const Lanes& a, F f) {
    return select(ordinary, each<Lanes>(f, select(ordinary, a, 0.0)), not_a_number);
  }
};

}  // namespace dptrain::simd
