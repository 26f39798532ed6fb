#pragma once

// The curves of one case's measurement space, which form a carpet plot.

#include "output/figures/plots.hpp"
#include "output/figures/space/fold.hpp"

namespace dptrain::space {

class Net {
 public:
  /// An overlaid net has fewer curves, and no ellipses.
  Net(const Case& c, const SpaceOptions& options, const Display& display, Engine engine,
      bool is_overlaid);

  [[nodiscard]] const std::vector<Sensor>& sensors() const { return case_.sensors; }
  [[nodiscard]] bool is_pair() const { return case_.sensors.size() == 2; }
  [[nodiscard]] const Display& display() const { return display_; }
  /// Of constant gas fraction and of constant flow.
  [[nodiscard]] const std::vector<Curve>& families() const { return families_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Everything that it draws.
  [[nodiscard]] std::vector<Series> series_in(const View& view) const;
  /// Against the curve with the least gas, or failing that against the liquid alone.
  std::optional<View> excess(const SensorNames& names);

 private:
  [[nodiscard]] Dimension flow_dimension() const {
    return normalised_ ? Dimension::none : Dimension::mass_flow;
  }
  [[nodiscard]] const char* gas_name() const { return normalised_ ? "α₀" : "gas fraction"; }
  void choose_levels(const SpaceOptions& options, bool is_overlaid);
  bool add(std::vector<Curve>& curves, Series style, const std::vector<State>& states);
  bool add_constant_gas(const State& limit);
  /// The composition between these two at which this flow just passes.
  double last_passing(double flow, double passing, double choked);
  bool add_constant_flow(double flow);
  void add_choking_limit(const std::vector<State>& limits);
  void add_ellipses();

  Case case_;
  bool normalised_;
  SpaceModel model_;
  std::array<Interval, 2> ranges_;
  Display display_;
  std::vector<double> gas_levels_;
  std::vector<double> flow_levels_;
  std::vector<Curve> families_;
  std::vector<Curve> others_;
  std::optional<FoldMesh> fold_;
  std::vector<std::string> warnings_;
};

}  // namespace dptrain::space
