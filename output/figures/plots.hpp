#pragma once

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
};

Figure space_figure(const Case& c, const SpaceOptions& options, const Display& display,
                    Engine engine = Engine::automatic);

/// `profile` and `taps` have the columns of a run's profile.
Figure profile_figure(const Frame& profile, const Frame& taps, const Display& display);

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

/// Of the first two columns of `trade_off`.
Figure trade_off_figure(const Frame& curve, const Display& display);

}  // namespace dptrain
