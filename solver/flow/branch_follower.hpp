#pragma once

// Follows a choked flow down the ducts of a developing slip, to a stated outlet pressure.
//
// Past the throat, such a flow can be faster than sound is in phases that move together, and yet
// slower than it is in phases that are free of each other. A march is unstable there. One with a
// little less flow turns up, through a smooth shock, and one with a little more dives to the sonic
// point, so no number of digits in the flow reaches far down the branch between them.
//
// So the follower holds two marches: one that leaves above the outlet pressure, and one that does
// not. It finds the last place where they are still alike, starts a new family of marches there
// from blends of their two states, and narrows that. Each such restart gains ten e-folds or so.
//
// The branch may also reach the sonic point, at a corner or inside a diffuser. The follower then
// steps over it, and the next family is in the place of a shock. Should the supersonic flow slow to
// sonic again, it steps back over, into a family of states that are just subsonic.
//
// All of this is written into the reliefs as waypoints, so any engine can march it again.

#include "solver/flow/request_slot.hpp"

namespace dptrain {

/// Two trials next to each other, of which only the first leaves above the outlet pressure.
struct Bracket {
  Trial above;
  Trial below;
};

class BranchFollower {
 public:
  /// `precision` is that of the search which finds the brackets.
  BranchFollower(const Rig& rig, const Plan& plan, RequestSlot& slot, double outlet_pressure,
                 double precision);

  /// Whether this stream meets drag between its phases in any duct of the rig.
  static bool is_needed(const Rig& rig, const Stream<double>& stream);

  [[nodiscard]] bool meets_outlet(const March& march) const;

  /// Narrows a bracket of the members at `above` and `below` to this width. True if `pair.above`
  /// then meets the outlet.
  Task<bool> narrow(const Family& family, double above, double below, double width, Bracket& pair);

  /// Takes a narrow bracket as far as the ducts can. True if `pair.above` is then the answer,
  /// which may leave supersonic. Otherwise what stops `pair.below` needs an ordinary relief.
  Task<bool> follow(Bracket& pair);

 private:
  struct Spot {
    std::size_t segment = 0;
    double position = 0;  ///< As a share of the duct.

    auto operator<=>(const Spot&) const = default;
  };
  /// One trial at one spot.
  struct View {
    Spot spot;
    Sample sample;
    double margin = not_a_number;  ///< 1 − M²; NaN if the march does not get there.
  };
  /// The last place where a bracket's marches are alike.
  struct Agreement {
    std::optional<View> above;
    Station<double> below{};
    double difference = 0;
    bool parts = false;  ///< They then differ, before either is stopped.
  };
  enum class Outcome : std::uint8_t { answered, narrowed, stuck };

  [[nodiscard]] bool develops(std::size_t segment) const;
  [[nodiscard]] std::size_t diffuser_end(std::size_t segment) const;
  [[nodiscard]] Spot stop_of(const March& march) const;
  static Spot last_change(const Trial& trial);
  [[nodiscard]] Family branching_from(const Trial& trial,
                                      std::function<Waypoint(double)> waypoint_at) const;
  void hold_at(std::size_t segment, March& blocked) const;

  Task<View> view(const Trial& trial, Spot spot);
  Task<Agreement> agreement(const Bracket& pair);
  Task<Outcome> restart(const Agreement& alike, Bracket& pair);
  Task<std::optional<Waypoint>> over_corner(const Bracket& pair);
  Task<std::optional<Waypoint>> over_sonic_point(const Trial& trial, View near);
  Task<Outcome> place_shock(Waypoint crossing, Bracket& pair);
  Task<Outcome> leave_node(const Trial& supersonic, Waypoint crossing, Bracket& pair);

  const Rig* rig_;
  const Plan* plan_;
  RequestSlot* slot_;
  double outlet_pressure_;
  double finest_;  // relative difference between two states that is worth narrowing to
};

}  // namespace dptrain
