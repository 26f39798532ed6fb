#pragma once  // Released: add to it, but remove and reshape nothing.

// The kinds of figure.

#include "base/threads.hpp"
#include "output/figures/figure.hpp"
#include "output/files/hdf5.hpp"

namespace dptrain {

struct SpaceOptions {
  /// Two, or one to plot against the flow. By default, the first two differentials.
  std::vector<std::string> sensors = {};
  bool ratio = false;       ///< The second over the first, on the vertical axis.
  bool normalised = false;  ///< Davis and Wang's form, by α₀ and D₀ at the first nozzle's exit.
  Frame measured = {};      ///< Readings to lay over it.
  /// Gives those error bars: from their columns `NAME_sd`, or else from the sensors.
  bool has_bars = false;
  /// Whether a second panel opens the space up. By default one does if the space is thin.
  std::optional<bool> opened = {};
  /// Of the curves: gas fractions or α₀, and mass flows or D₀. By default, round ones.
  std::vector<double> gas_levels = {};
  std::vector<double> flow_levels = {};
};

/// One of several cases that are drawn together.
struct OverlaidCase {
  std::string name;  ///< For the key.
  Case value;
};

Figure space_figure(const Case& c, const SpaceOptions& options, const Display& display,
                    Engine engine = Engine::automatic);
/// The measured points are read by the sensors of the first.
Figure overlaid_spaces(const std::vector<OverlaidCase>& cases, const SpaceOptions& options,
                       const Display& display, Engine engine = Engine::automatic);

/// `profile` and `taps` have the columns of a run's profile.
Figure profile_figure(const Frame& profile, const Frame& taps, const Display& display);

struct OverlaidProfile {
  std::string name;
  Frame profile;
  Frame taps = {};
};

/// The elements and taps are those of the first. `measured` has a `position`, any other columns of
/// a profile, and perhaps their deviations as `NAME_sd`.
Figure overlaid_profiles(std::vector<OverlaidProfile> profiles, const Frame& measured,
                         const Display& display);

/// Contours over two axes, or a line along one.
Figure map_figure(const GridSlice& slice, std::string_view quantity, const Display& display);

Figure resolution_figure(const Case& c, const Display& display, Engine engine = Engine::automatic);

/// K_L against gas fraction, or over-reading against X, at the conditions of the case's first
/// meter. With no `models`, all that were made for that meter.
Figure correlation_figure(const Case& c, std::vector<std::string> models, bool over_reading,
                          const Display& display);

struct Comparison {
  std::string name;
  std::vector<double> measured;
  std::vector<double> predicted;
};

/// `band` is the relative error that the dashed lines mark.
Figure parity_figure(const std::vector<Comparison>& sets, const FigureAxis& quantity, double band,
                     const Display& display);

/// Error bars for one of its sets, from the standard deviations. Either may be empty.
void add_parity_bars(Figure& parity, std::size_t set, const std::vector<double>& measured_sd,
                     const std::vector<double>& predicted_sd);

/// Of the first two columns of `trade_off`.
Figure trade_off_figure(const Frame& curve, const Display& display);

}  // namespace dptrain
