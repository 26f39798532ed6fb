#pragma once

// Restrictions whose jets answer to the fluid's expansion. docs/theory.md has the equations.

#include "solver/flow/passage.hpp"
#include "solver/flow/status.hpp"

namespace dptrain {

/// The vena contracta behind a sharp edge.
struct Jet {
  Status status = Status::ok;
  Station<double> station{};
  double suction = 0;  ///< How far the pressure around a sonic jet is below its own.
};

/// By Jobson's momentum balance. The element has an `edge`, and `inlet` is just ahead of it.
Jet sharp_jet(const Passage<double>& passage, const Contraction& contraction,
              const Station<double>& inlet);

/// The share of its ln S that an element keeps. `recommended` has slip in a plate's jet, as wet-gas
/// meters show, but none in a sonic jet of dense gas, as choked plates do.
double slip_share_of(Passage<double> passage, const Station<double>& inlet);

/// The multiple of the flow at which a Venturi or cone is marched, so that dry gas has the
/// standard's expansibility. It is 1 in liquid, and for any other element.
double throat_flow_scale(const Passage<double>& passage, const Station<double>& inlet);

struct ValveDrop {
  Status status = Status::ok;
  double drop = 0;
  double mach = 0;  ///< An estimate for the vena contracta: 1 where dry gas chokes.
};

/// By IEC 60534. The element has a `rating`, and the stream's lowest pressure is F_F p_v.
ValveDrop rated_drop(const Passage<double>& passage, const Station<double>& inlet);

/// For a profile: an estimate of the vena contracta, in a rated valve that takes this drop.
Station<double> valve_jet(const Passage<double>& passage, const Station<double>& inlet,
                          double drop);

}  // namespace dptrain
