#pragma once  // Released: add to it, but remove and reshape nothing.

// The reference engine: one stream through a whole train, segment by segment, with CVODE
// along its ducts.

#include "closure/meters/meter_flow.hpp"
#include "closure/mixture.hpp"
#include "solver/flow/cvode/integrator.hpp"

namespace dptrain {

/// A station, with what is needed to describe the flow at it.
struct Sample {
  Station<double> station{};
  std::size_t element = 0;
  double position = 0;  ///< From the train's inlet.
  double flow_scale = 1;
  double slip_share = 1;
};

/// The balances as they stood at this sample.
Passage<double> passage_at(const Rig& rig, const Stream<double>& stream, const Sample& sample);

/// The mixture at a station of an element whose gas enters at `temperature`, for code that needs no
/// other formula.
Mixture<double> mixture_at(const Rig& rig, const Element& element, const Stream<double>& stream,
                           double temperature, const Station<double>& station);

struct March {
  Status status = Status::failed;
  Stream<double> stream{};
  std::vector<Sample> taps;      ///< Those that were reached.
  std::vector<Sample> profile;   ///< If it was asked for.
  Sample stop;                   ///< Where the march ended.
  std::size_t next_segment = 0;  ///< If it ended early, the first segment past the obstacle.
  double highest_mach = 0;
  std::optional<Sample> shock;
  std::vector<std::pair<std::size_t, MeterFlow<double>>> meters;  ///< For each correlated element.
  /// The pressure that is lost at each choke beyond the element's own law, by element.
  std::vector<std::pair<std::size_t, double>> choke_losses;
  std::vector<std::size_t> sonic_plates;  ///< Elements whose jet is sonic, but can still widen.
  /// How far the flow is from its nearest limit, other than those that reliefs hold it at. It falls
  /// to 0 as the root of the distance to the critical flow; at a sonic point it is 1 − M².
  double headroom = 1;
  double inner_headroom = 1;  ///< The same without the train's last segment.
  /// If it ended early: roughly what relative error could have changed its status, where known.
  double miss = infinity;
  /// Roughly the logarithm of the factor by which a developing slip has magnified a disturbance.
  double growth = 0;
  /// By element, the pressure that a developing slip would recover, and that is not allowed it.
  std::vector<std::pair<std::size_t, double>> recovery_losses;

  [[nodiscard]] bool passed() const { return status == Status::ok; }
  [[nodiscard]] double outlet_pressure() const { return stream.pressure - stop.station.drop; }
  /// Each tap's pressure below the inlet's.
  [[nodiscard]] std::vector<double> drops() const;
};

/// A place in a duct whose slip develops, at which a march is acted on.
struct Waypoint {
  enum class Action : std::uint8_t {
    resume,  ///< It goes on from `station`, at the position `onward`.
    shock,
    halt  ///< It ends, and has passed.
  };
  Action action = Action::halt;
  std::size_t segment = 0;
  double position = 0;  ///< As a share of the duct.
  double onward = position;
  Station<double> station{};
};

/// How the pressure falls behind a choke, over the widening segments from `first` up to `end`.
///
/// As `amount` goes from 0 to 1, a shock moves down the diffuser. From 1 to 2 a dissipative jump at
/// the end takes away more and more of the pressure, or, if the diffuser ends the train, the flow
/// leaves it supersonic. The jump is in an element that chokes, or whose inlet is sonic.
struct Relief {
  std::size_t first = 0;
  std::size_t diffuser = 0;  ///< The diffuser's ducts run from here up to `diffuser_end`.
  std::size_t diffuser_end = 0;
  std::size_t end = 0;
  double amount = 0;
  /// The shock goes no further than this, where the liquid ahead of it would cavitate.
  double last_shock = 1;
  /// Behind a choke of a developing slip, these keep the march on its branch. A relief that has one
  /// does nothing else.
  std::optional<Waypoint> waypoint = {};

  // The amounts that part the regimes.
  static constexpr double shock_at_throat = 0;
  static constexpr double shock_at_end = 1;
  static constexpr double fully_expanded = 2;

  [[nodiscard]] bool has_diffuser() const { return diffuser_end > diffuser; }
  [[nodiscard]] bool turns_supersonic() const { return has_diffuser() && amount > shock_at_throat; }
  [[nodiscard]] bool has_jump() const { return amount > shock_at_end; }
  /// The share of the pressure that the jump takes.
  [[nodiscard]] double jump() const { return amount - shock_at_end; }
};

/// A station counts as sonic if 1 − M² is under this. The critical flow is known to eight digits or
/// more, which fixes the sonic pressure to only half as many.
inline constexpr double sonic_within = 1e-3;

struct Plan;

class Marcher {
 public:
  explicit Marcher(const Rig& rig);

  March march(const Stream<double>& stream, std::span<const Relief> reliefs = {},
              bool with_profile = false);

  /// The relief behind the place where `choked` stopped, past any `earlier` one, with no amount
  /// yet.
  [[nodiscard]] Relief relief_behind(const March& choked, std::span<const Relief> earlier) const;

  /// The relief whose shock goes no further than this share of its diffuser, which is under 1. Its
  /// jump moves to the element that holds the shock.
  [[nodiscard]] Relief with_shock_held(Relief relief, double shock) const;

  [[nodiscard]] std::size_t segment_count() const;
  [[nodiscard]] const Plan& plan() const { return *plan_; }

 private:
  const Rig* rig_;
  std::shared_ptr<const Plan> plan_;
  Integrator integrator_;
};

}  // namespace dptrain
