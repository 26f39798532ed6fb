#pragma once

// Many operating points at once.
//
// Each point is tried at up to three levels of accuracy, and stops at the first that can be trusted
// to a millionth: the lanes at a quick tolerance, the lanes at a fine one, and CVODE. An error in a
// march grows as one over the flow's headroom, so each level has a least headroom, and passes up
// the points that have less, or that miss a limit by no more than its own error.
//
// Points with an outlet pressure are searched for side by side, and their marches share the lanes.

#include "solver/flow/march_request.hpp"
#include "solver/flow/solve.hpp"
#include "solver/map/sweep.hpp"

namespace dptrain {

/// A rig, with what solves a point in it. It must stay where it is.
class Train {
 public:
  explicit Train(const Case& c) : rig_(c) {}
  Train(const Train&) = delete;
  Train& operator=(const Train&) = delete;

  /// As `Rig::resize`.
  void resize(const Case& c, std::span<const std::size_t> changed) {
    solver_.reset();
    rig_.resize(c, changed);
  }

  [[nodiscard]] const Rig& rig() const { return rig_; }
  Inlet& inlet() { return inlet_; }
  Solver& solver() { return solver_ ? *solver_ : solver_.emplace(rig_); }

 private:
  Rig rig_;
  Inlet inlet_{rig_};
  std::optional<Solver> solver_;
};

struct OperatingPoint {
  Train* train;
  Boundary boundary;
  std::size_t index;  ///< Of its place in the results.
};

/// One serves one thread.
class BatchSolver {
 public:
  struct Options {
    bool uses_lanes = true;
    bool solves_choked = true;  ///< Otherwise a choked flow to a stated outlet pressure is refused.
    std::span<const std::size_t> varied;  ///< The elements in which the rigs may differ, in order.
  };

  /// The points state the same conditions, and their rigs `has_same_form`. Of a point that has no
  /// answer, only the status is written.
  void solve(std::span<const OperatingPoint> points, const Options& options, SweepResults& results);

  /// A point that CVODE searches for counts as one march.
  [[nodiscard]] const EngineUse& use() const { return use_; }

 private:
  struct AccuracyLevel;
  using Points = std::vector<const OperatingPoint*>;

  void march(std::span<const OperatingPoint> points);
  Points match_outlet(std::span<const OperatingPoint> points);
  Points search(const Points& points, const AccuracyLevel& level);
  void solve_alone(const OperatingPoint& point);
  void deliver(const OperatingPoint& point, const Solution& solution);
  /// `drops` holds each tap's pressure below the inlet's.
  void answer(const OperatingPoint& point, const Stream<double>& stream,
              std::span<const double> drops, double highest_mach);
  void refuse(const OperatingPoint& point, Status status);

  /// The marches of some requests.
  struct Batch {
    std::vector<MarchRequest> requests;
    std::vector<March> marches;
    std::vector<double> drops;
    std::size_t taps = 0;

    std::span<double> drops_of(std::size_t k) { return std::span(drops).subspan(k * taps, taps); }
  };
  void march_in_lanes(Batch& batch, const AccuracyLevel& level);
  /// Adds a request to `batch_`, unless the boundary describes no flow.
  bool add_request(const OperatingPoint& point, const Boundary& boundary);
  /// Marches `batch_` on the first level that can be trusted.
  void march_accurately();

  Options options_;
  SweepResults* results_ = nullptr;
  Batch batch_;
  Batch retried_;
  Points owners_;  // of the requests that `add_request` has made
  EngineUse use_;
};

}  // namespace dptrain
