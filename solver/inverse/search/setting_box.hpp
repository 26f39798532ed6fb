#pragma once

#include "solver/case/parameter.hpp"

namespace dptrain::inverse {

/// A range of each setting. One that must be positive is measured by its logarithm.
class SettingBox {
 public:
  using Settings = std::span<const double>;

  /// The least box that holds these rows, but for those far from the rest.
  SettingBox(const std::vector<Parameter>& parameters, std::span<const Settings> rows);

  /// Widened to round numbers, so that similar blocks of rows come to the same box. Its
  /// steps are `share` of the usual ones.
  [[nodiscard]] SettingBox rounded(double share) const;

  [[nodiscard]] bool contains(Settings row) const;
  /// How many settings have a range of any width. Each gives a coordinate, from −1 to 1.
  [[nodiscard]] std::size_t dimensions() const { return sides_.size(); }
  [[nodiscard]] double coordinate(Settings row, std::size_t dimension) const;
  [[nodiscard]] std::vector<double> settings_at(std::span<const double> coordinates) const;

  bool operator==(const SettingBox&) const = default;

 private:
  struct Side {
    std::size_t setting;
    double least_allowed;
    double most_allowed;
    double low = 0;  ///< Both ends are as `measure` gives them.
    double high = 0;

    [[nodiscard]] bool is_logarithmic() const { return least_allowed > 0; }
    [[nodiscard]] double measure(double value) const {
      return is_logarithmic() ? log(value) : value;
    }
    [[nodiscard]] double finest_step() const;
    bool operator==(const Side&) const = default;
  };

  std::vector<Side> sides_;
  std::vector<std::pair<std::size_t, double>> fixed_;  // the other settings, with their values
};

}  // namespace dptrain::inverse
