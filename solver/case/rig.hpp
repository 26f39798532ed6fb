#pragma once  // Released: add to it, but remove and reshape nothing.

#include "closure/fluids/gas.hpp"
#include "closure/fluids/liquid.hpp"
#include "closure/fluids/phase_change.hpp"
#include "solver/case/case.hpp"

namespace dptrain {

struct Tap {
  std::string name;
  std::size_t element = 0;
  double position = 0;  ///< From the train's inlet.
};

/// A sensor, with its taps found.
struct Probe {
  std::size_t from = 0;
  std::optional<std::size_t> to;
  double offset = 0;

  /// `drops` holds each tap's pressure below the inlet's.
  [[nodiscard]] double reading(double inlet_pressure, std::span<const double> drops) const {
    return (to ? drops[*to] : inlet_pressure) - drops[from] + offset;
  }
};

/// The fluids and hardware of a case, checked and ready to march.
struct Rig {
  /// Throws an `InputError` with everything that is wrong.
  explicit Rig(const Case& c);

  /// Follows a change in the `values` of these elements of the case, far quicker than a new rig is
  /// made. If it throws an `InputError`, the rig is left unfit for use.
  void resize(const Case& c, std::span<const std::size_t> changed);

  /// How far the sensor's `to` tap is above its `from`.
  [[nodiscard]] double rise(const Probe& probe) const;

  Gas gas;
  Liquid liquid;
  std::vector<Element> elements;
  std::vector<Tap> taps;  ///< Each element's inlet, throat if it has one, and outlet.
  std::vector<Probe> probes;
  Interval qualities = fraction;  ///< Only 0, or only 1, if the case leaves a phase out.
  /// The vapour pressure, as a limit, fades out towards dry gas. Otherwise it holds to the end.
  bool lets_mist_flash = false;
  bool needs_heat_capacity = false;
  std::string needs_surface_tension;  ///< The objection to two-phase flow without one, if any.
  PhaseChange phase_change;
};

/// Whether the batch engine has every model that this rig uses.
bool is_vectorised(const Rig& rig);

}  // namespace dptrain
