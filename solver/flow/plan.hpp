#pragma once

// A rig as the walk takes it: one list of typed steps, and how each element treats its slip. It has
// none of the walk's numbers, so the plan of one rig serves the lanes for all that `has_same_form`.

#include "solver/flow/stream.hpp"

namespace dptrain {

struct DuctStep {};
struct FixedJet {};         ///< A contraction to a jet of the size that it has in liquid.
struct SharpJet {};         ///< A contraction to a jet that widens as the fluid expands.
struct RatedValve {};       ///< A contraction and its recovery in one, by IEC 60534.
struct SuddenExpansion {};  ///< Borda and Carnot's.
struct TapStep {};

/// One segment of the train.
struct Step {
  /// What it is to a flow that has choked ahead of it. A wake widens, but holds no shock.
  enum class Role : std::uint8_t { other, throat, diffuser, wake };

  std::variant<DuctStep, FixedJet, SharpJet, RatedValve, SuddenExpansion, TapStep> kind;
  std::size_t element = 0;
  std::size_t segment = 0;  ///< Among the element's own.
  // The rest hold only for the rig that the plan was made from, so the walk reads none of them.
  Role role = Role::other;
  double start = 0;  ///< From the train's inlet.
  double length = 0;
  double flow_scale = 1;
};

enum class SlipMode : std::uint8_t {  // in order of how much of it is marched
  algebraic,
  weighted,    ///< A plate's, as in plate_slip.hpp.
  in_jet,      ///< It is marched, but only as far as a jet.
  developing,  ///< It is marched throughout, from that of developed flow.
  inherited,   ///< Likewise, from what the element ahead has left.
};

struct ElementPlan {
  std::size_t first_step = 0;
  std::size_t end_step = 0;
  /// Places in `Rig::taps`. The low-pressure tap is the throat's, or else the outlet's.
  std::size_t inlet_tap = 0;
  std::size_t low_tap = 0;
  std::size_t outlet_tap = 0;
  SlipMode slip = SlipMode::algebraic;
  bool is_trimmed = false;   ///< Its ducts are marched at the flow that gives the standard's ε.
  bool turns_sonic = false;  ///< Its limit is a station's, and not that of a law for the whole.
};

struct Plan {
  explicit Plan(const Rig& rig);

  std::vector<Step> steps;
  std::vector<ElementPlan> elements;
};

/// Whether drag between the phases acts on the flow in this element.
inline bool has_two_fluids(const Element& element, const Stream<double>& stream) {
  return element.marches_slip() && stream.is_gassy() && stream.quality < 1;
}

}  // namespace dptrain
