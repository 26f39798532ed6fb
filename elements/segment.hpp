#pragma once  // Released: add to it, but remove and reshape nothing.

// The few primitives that all hardware is described in. Solvers know these and nothing else.

#include <algorithm>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "closure/meters/restriction.hpp"

namespace dptrain {

/// A passage whose bore, and the core inside it if any, change linearly along it.
struct Duct {
  double inlet_diameter = 0;
  double outlet_diameter = 0;
  double length = 0;
  double inlet_core = 0;
  double outlet_core = 0;
  double darcy_friction = 0;  ///< NaN leaves friction to the closure.
  double efficiency = 1;  ///< The share of a loss-free change of area that reaches the pressure.
  double flow_scale = 1;  ///< The duct is marched at this multiple of the mass flow.

  [[nodiscard]] bool has_core() const { return inlet_core > 0 || outlet_core > 0; }
  [[nodiscard]] bool is_uniform() const {
    return inlet_diameter == outlet_diameter && inlet_core == outlet_core;
  }
  [[nodiscard]] bool has_friction() const { return length > 0 && darcy_friction != 0; }
  /// The diameter of a circle with the outlet's open area.
  [[nodiscard]] double open_outlet() const {
    return sqrt(square(outlet_diameter) - square(outlet_core));
  }
};

/// A loss-free contraction, with no length, from this bore to a vena contracta.
struct Contraction {
  double diameter = 0;
  Throat throat;
  /// Over which a developing slip is marched, if the hardware sets that. It adds none to the train.
  double drag_length = not_a_number;
};

/// An abrupt enlargement to this bore.
struct Enlargement {
  double diameter = 0;
};

/// Where a meter's low-pressure tap is.
struct ThroatTap {};

using Segment = std::variant<Duct, Contraction, Enlargement, ThroatTap>;

/// A differential taken from a correlation. The element's segments then serve only to find choking.
struct Correlated {
  Choice correlation;
  Meter meter = Meter::none;  ///< Whose expansibility applies; none for a valve.
  double beta = not_a_number;
  double loss_coefficient = 0;  ///< Of the differential in liquid, at a discharge coefficient of 1.
  double discharge = 1;
  double loss_ratio = 1;       ///< Permanent loss over differential; an orifice's follows from C.
  Throat law = {};             ///< A mixer's line, or a plate that sets the discharge coefficient.
  double wet_loss_factor = 1;  ///< On what the correlation adds to the loss ratio.
};

struct Closures {
  Choice slip;
  Choice friction;
  Choice wall;
  bool adiabatic = false;
  bool slip_follows_bore = false;  ///< The slip changes with the mass flux or the diameter.
  bool recommended_slip = false;
  bool recommended_thermal = false;
  bool widening_jets = false;
  /// A pipe that is isothermal in a long run of them, and adiabatic in a short one.
  bool takes_wall_heat = false;
  /// The developing slip, if the element has one. It is `slip` too, unless it is only averaged.
  Choice drag = {};
  bool takes_over_slip = false;  ///< From a duct ahead of it, in which that has developed.
  bool bounds_head = false;   ///< Where its slip is a formula, as `recommended_slip` does downhill.
  bool has_wet_loss = false;  ///< It loses at least what ISO/TR 11583 gives a Venturi.
};

/// The element's contraction is a sharp-edged hole, whose jet widens as the fluid expands.
struct SharpEdge {
  double diameter = 0;
};

/// The element's contraction and its recovery are one step, by IEC 60534.
struct ValveRating {
  double loss_coefficient = 0;
  double recovery_factor = 1;  ///< F_L
  double xt = 1;
};

struct Element {
  std::string name;
  Closures closures;
  std::vector<Segment> segments;
  std::optional<Correlated> correlated;
  double inlet_diameter = 0;
  double outlet_diameter = 0;
  double sine = 0;  ///< Of the inclination, upward positive.
  double roughness = 0;

  // For a standard meter: its diameter ratio, and the range in which the standard describes it.
  double beta = not_a_number;
  std::string_view standard;
  std::vector<Validity> validity;

  // Worked out from the segments.
  double length = 0;
  double throat_position = not_a_number;  ///< Distance of the low-pressure tap from the inlet.

  // How its jet answers to the fluid's expansion. Without any of these it keeps its size in liquid.
  std::optional<SharpEdge> edge = {};
  std::optional<ValveRating> rating = {};
  Meter expansibility = Meter::none;  ///< The standard meter whose ε it has in dry gas.

  /// Liquid passes it below the vapour pressure, down to F_F times that.
  bool superheats = false;

  [[nodiscard]] bool has_throat() const { return !std::isnan(throat_position); }

  [[nodiscard]] bool uses_friction_closure() const {
    return std::ranges::any_of(segments, [](const Segment& segment) {
      const auto* duct = std::get_if<Duct>(&segment);
      return duct != nullptr && std::isnan(duct->darcy_friction);
    });
  }

  /// Whether its slip is a state that is marched.
  [[nodiscard]] bool marches_slip() const {
    return closures.drag.model == closures.slip.model && !correlated && !superheats;
  }
  /// Whether that is so from its inlet to its outlet, and not only in a jet.
  [[nodiscard]] bool develops_throughout() const {
    return marches_slip() && std::holds_alternative<Duct>(segments.back());
  }
  /// Whether it is a plate that has the mean of a developing slip, all the way through.
  [[nodiscard]] bool averages_slip() const {
    return closures.drag.model != nullptr && closures.drag.model != closures.slip.model &&
           !correlated;
  }
};

}  // namespace dptrain
