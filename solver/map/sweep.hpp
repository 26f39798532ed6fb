#pragma once  // Released: add to it, but remove and reshape nothing.

// The forward model as a function of chosen parameters, evaluated at many points at a time.

#include <memory>

#include "base/threads.hpp"
#include "solver/case/parameter.hpp"
#include "solver/flow/status.hpp"
#include "solver/flow/stream.hpp"

namespace dptrain {

/// How many marches each engine made.
struct EngineUse {
  std::size_t batch = 0;
  std::size_t cvode = 0;

  EngineUse& operator+=(const EngineUse& other) {
    batch += other.batch;
    cvode += other.cvode;
    return *this;
  }
};

struct PointResult {
  Status status = Status::failed;
  double pressure_loss = not_a_number;
  double highest_mach = not_a_number;
  double mass_flow = not_a_number;
  double inlet_pressure = not_a_number;
};

/// Results for a run of points. Those of a point that is not ok are NaN.
struct SweepResults {
  std::size_t sensor_count = 0;
  std::vector<PointResult> points;
  std::vector<double> readings;

  [[nodiscard]] bool ok(std::size_t point) const { return points[point].status == Status::ok; }
  [[nodiscard]] std::vector<bool> passed() const;
  [[nodiscard]] std::span<const double> readings_at(std::size_t point) const {
    return std::span(readings).subspan(point * sensor_count, sensor_count);
  }
};

/// One serves one thread. Points share SIMD lanes even if their hardware differs. Those that differ
/// in form are marched apart: in a closure's constants, the gas's equation of state, the number of
/// segments, or the terms of their balances.
class Sweep {
 public:
  Sweep(Case c, std::vector<Parameter> inputs, Engine engine = Engine::automatic);
  ~Sweep();
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  /// `values` holds one value of each input for the first point, then for the second, and so on.
  /// The results stand until the next call.
  const SweepResults& evaluate(std::span<const double> values);

  /// From now on a choked flow to a stated outlet pressure has no results, which are slow to find.
  void skip_choked() { solves_choked_ = false; }

  /// The case with the inputs of one point set.
  [[nodiscard]] Case case_at(std::span<const double> point) const;

  /// The flow entering at one point, at this pressure unless the point or the case states one.
  Stream<double> stream_at(std::span<const double> point, double inlet_pressure);
  /// The rig of the point last asked for.
  [[nodiscard]] const Rig& rig() const;

  [[nodiscard]] const Boundary& boundary() const { return case_.boundary; }
  [[nodiscard]] const EngineUse& use() const { return use_; }
  /// Whether the batch engine serves this case.
  [[nodiscard]] bool is_batched() const;

 private:
  class Work;

  [[nodiscard]] Boundary boundary_at(std::span<const double> point) const;

  Case case_;
  std::vector<Parameter> inputs_;
  std::vector<std::pair<std::size_t, Condition>>
      conditions_;  // the inputs that are of the boundary
  Engine engine_;
  bool solves_choked_ = true;
  EngineUse use_;
  std::unique_ptr<Work> work_;
};

}  // namespace dptrain
