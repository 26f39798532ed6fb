#pragma once  // Released: add to it, but remove and reshape nothing.

// Numbers and names as they are shown to people.

#include <atomic>
#include <map>
#include <memory>

#include "base/key.hpp"

namespace dptrain {

/// SI = scale · value + offset.
struct DisplayUnit {
  std::string symbol;
  double scale = 1;
  double offset = 0;

  [[nodiscard]] double operator()(double si) const { return (si - offset) / scale; }
};

/// The units that results are shown in: the user's choice, or else one that reads well.
struct Display {
  std::map<Dimension, DisplayUnit> chosen;
  /// If it is set, it gets a bit for each dimension that this display or a copy has shown.
  std::shared_ptr<std::atomic<std::uint64_t>> shown = {};

  [[nodiscard]] bool has_shown(Dimension dimension) const;
  [[nodiscard]] DisplayUnit unit(Dimension dimension) const;
  /// With kg/h for mass flows, if none is chosen and flows of this size would be tiny in kg/s.
  [[nodiscard]] Display for_flow(double mass_flow) const;

  [[nodiscard]] std::string number(double si, Dimension dimension = Dimension::none,
                                   int digits = 4) const;
  /// The number with its unit.
  [[nodiscard]] std::string show(double si, Dimension dimension, int digits = 4) const;
  /// "low to high unit"
  [[nodiscard]] std::string show_range(Interval si, Dimension dimension, int digits = 4) const;
  /// "name [unit]"
  [[nodiscard]] std::string heading(std::string_view name, Dimension dimension) const;
};

std::string percent(double share, int digits = 3);

/// A name with spaces for its underscores, unless it is a parameter's.
std::string in_words(std::string_view name);

/// Characters, not bytes.
std::size_t text_length(std::string_view text);

/// With a space for each control character.
std::string printable(std::string_view text);

}  // namespace dptrain
