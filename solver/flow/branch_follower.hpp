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

#include "solver/flow/march_desk.hpp"

namespace dptrain {

/// A march, with the reliefs that it took.
struct Course {
  March march;
  std::vector<Relief> reliefs;
};

/// Two courses next to each other, of which only the first leaves above the outlet pressure.
struct Straddle {
  Course above;
  Course below;
};

class BranchFollower {
 public:
  /// `precision` is that of the search which finds the straddles.
  BranchFollower(const Rig& rig, MarchDesk& desk, double outlet_pressure, double precision);

  /// Whether this stream meets drag between its phases in any duct of the rig.
  static bool is_needed(const Rig& rig, const Stream<double>& stream);

  [[nodiscard]] bool meets_outlet(const March& march) const;

  /// Narrows a straddle of the members at `above` and `below` to this width. True if `pair.above`
  /// then meets the outlet.
  Task<bool> narrow(const Family& family, double above, double below, double width, Straddle& pair);

  /// Takes a narrow straddle as far as the ducts can. True if `pair.above` is then the answer,
  /// which may leave supersonic. Otherwise what stops `pair.below` needs an ordinary relief.
  Task<bool> follow(Straddle& pair);

 private:
  /// A duct whose slip develops.
  struct Reach {
    std::size_t segment;
    double start;  ///< From the train's inlet.
    double length;
    std::size_t diffuser_end;  ///< The segment past its run of diffusers; its own if it is none.
  };
  struct Spot {
    std::size_t segment = 0;
    double position = 0;  ///< As a share of the duct.

    auto operator<=>(const Spot&) const = default;
  };
  /// One course at one spot.
  struct View {
    Spot spot;
    Sample sample;
    double margin = not_a_number;  ///< 1 − M²; NaN if the course does not get there.
  };
  /// The last place where a straddle's courses are alike.
  struct Likeness {
    std::optional<View> above;
    Station<double> below{};
    double difference = 0;
    bool parts = false;  ///< They then differ, before either is stopped.
  };
  enum class Outcome : std::uint8_t { answered, narrowed, stuck };

  [[nodiscard]] const Reach* reach_of(std::size_t segment) const;
  [[nodiscard]] Spot stop_of(const March& march) const;
  static Spot last_change(const Course& course);
  static Relief relief_of(const Waypoint& waypoint);
  void hold_at(std::size_t segment, March& blocked) const;

  Task<Course> marched(const Family& family, double at);
  Task<View> view(const Course& course, Spot spot);
  Task<Likeness> likeness(const Straddle& pair);
  Task<Outcome> restart(const Likeness& alike, Straddle& pair);
  Task<std::optional<Waypoint>> over_corner(const Straddle& pair);
  Task<std::optional<Waypoint>> over_sonic_point(const Course& course, View near);
  Task<Outcome> place_shock(Waypoint crossing, Straddle& pair);
  Task<Outcome> leave_node(const Course& supersonic, Waypoint crossing, Straddle& pair);

  const Rig* rig_;
  MarchDesk* desk_;
  double outlet_pressure_;
  double finest_;  // relative difference between two states that is worth narrowing to
  std::vector<const Segment*> segments_;
  std::vector<Reach> reaches_;
};

}  // namespace dptrain
