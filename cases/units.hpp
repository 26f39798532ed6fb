#pragma once  // Released: add to it, but remove and reshape nothing.

// Numbers with units, as people write them.

#include <optional>

#include "base/key.hpp"

namespace dptrain {

/// SI = scale · value + offset.
struct Unit {
  std::string symbol;
  double scale = 1;
  double offset = 0;

  [[nodiscard]] double to_si(double value) const { return scale * value + offset; }
  [[nodiscard]] double from_si(double value) const { return (value - offset) / scale; }
};

/// Every unit of a dimension, with the SI one first.
const std::vector<Unit>& units_of(Dimension dimension);

std::string_view name_of(Dimension dimension);

/// Whether a number means the same in both.
bool same_size(const Unit& a, const Unit& b);

/// The unit that `symbol` names, if it has this dimension and its size is in no doubt. No symbol
/// means SI.
std::optional<Unit> find_unit(std::string_view symbol, Dimension dimension);

/// Every dimension that `symbol` names a unit of.
std::vector<Dimension> dimensions_of(std::string_view symbol);

/// For a symbol that is no unit because it could be one of two sizes, the question; else nothing.
std::string doubt_about(std::string_view symbol);

/// Whether `symbol` names a unit of any dimension.
bool is_unit(std::string_view symbol);

/// As `find_unit`, with an `InputError` at `place` that says what is wrong.
Unit parse_unit(std::string_view symbol, Dimension dimension, const std::string& place);

/// The finite number that is the whole of `text`, or NaN.
double parse_number(std::string_view text);

/// "3 bar" as 3 and "bar". The number is NaN if there is none.
std::pair<double, std::string_view> split_quantity(std::string_view text);

/// A value of `key` in SI, from a number and a unit that may be empty. Refuses a value that the key
/// does not allow, and a bare number so unusual that its unit was probably left out.
double checked_value(double number, std::string_view symbol, const Key& key,
                     const std::string& place);

double parse_quantity(std::string_view text, const Key& key, const std::string& place);

}  // namespace dptrain
