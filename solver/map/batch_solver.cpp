#include "solver/map/batch_solver.hpp"

#include <cstdint>
#include <deque>

#include "base/edge_search.hpp"
#include "base/error.hpp"
#include "solver/flow/boundary_search.hpp"
#include "solver/flow/lanes/batch.hpp"
#include "solver/flow/plan.hpp"

namespace dptrain {

struct BatchSolver::AccuracyLevel {
  double tolerance;       ///< Of each step of a march.
  double least_headroom;  ///< At which the march's error has grown to under a millionth.
  /// The same in a search, whose flow adjusts to take up most of that error.
  double least_searched_headroom;
  double precision;  ///< Of a search.
  std::size_t
      most_chokes;  ///< In one answer. Each is found from the last, and magnifies its error.
  /// The least headroom where a slip develops, whose march is less exact, over the root of the
  /// factor by which it magnifies errors.
  double least_under_drag;
  bool follows_branches;  ///< Of a developing slip, where a march is unstable.

  static const AccuracyLevel quick;
  static const AccuracyLevel fine;

  /// Whether the status of a march that was stopped could be an effect of its error.
  [[nodiscard]] bool doubts_stop(const March& march) const {
    constexpr double error_in_tolerances = 1000;  // at the most, near a choke
    return march.status == Status::failed || march.miss < error_in_tolerances * tolerance;
  }

  [[nodiscard]] bool trusts(const March& march, bool has_drag) const {
    if (!march.passed()) return !doubts_stop(march);
    return march.headroom > least_headroom &&
           (!has_drag || march.headroom * exp(-0.5 * march.growth) > least_under_drag);
  }

  /// Near a choke at the train's end the drops answer steeply to the flow, but the stated outlet
  /// pressure pins them.
  [[nodiscard]] bool trusts(const Solution& solution, double outlet_pressure,
                            double sensitivity) const {
    constexpr double true_match = 1e-7;  // of the drop
    const March& march = solution.march;
    // A flow that has a limit should have an answer behind it, unless a correlation has none.
    if (!march.passed())
      return solution.status == Status::outside_correlation ||
             (!solution.limit && !doubts_stop(march));
    const double excess = march.outlet_pressure() - outlet_pressure;
    const double allowed = true_match * abs(march.stop.station.drop);
    // A choked flow may leave above the stated pressure, and a supersonic one below it too.
    const bool is_supersonic =
        !solution.reliefs.empty() && solution.reliefs.back().amount == Relief::fully_expanded;
    const bool matches =
        abs(excess) <= allowed || (solution.status != Status::ok && excess > 0) || is_supersonic;
    const auto is_waypoint = [](const Relief& relief) { return relief.waypoint.has_value(); };
    return matches && solution.reliefs.size() <= most_chokes &&
           (follows_branches || std::ranges::none_of(solution.reliefs, is_waypoint)) &&
           std::min(march.inner_headroom, sensitivity) > least_searched_headroom;
  }
};

const BatchSolver::AccuracyLevel BatchSolver::AccuracyLevel::quick{1e-8, 0.08, 0.08, 1e-9,
                                                                   1,    0.3,  false};
// With less headroom the answer is at the mercy of CVODE's own error too, so CVODE gives it.
const BatchSolver::AccuracyLevel BatchSolver::AccuracyLevel::fine{1e-11,    0.03, 0.005, 1e-12,
                                                                  SIZE_MAX, 0.03, true};

namespace {

/// A safeguarded secant search for the inlet pressure that gives a stated outlet pressure. It
/// takes fewer marches than a `BoundarySearch`, but finds no choked answer.
struct PressureSearch {
  const OperatingPoint* point;
  Boundary boundary;
  EdgeSearch bracket{infinity, 0};  // a pressure passes if the outlet is then too high
  double last_pressure = not_a_number;
  double last_excess = not_a_number;
  bool low_is_blocked = false;

  /// The outlet is still too high just short of choking, so the answer lies behind a choke.
  [[nodiscard]] bool is_choked() const {
    constexpr double just_short = 1e-3;
    return low_is_blocked && bracket.width() < just_short * bracket.failing();
  }

  /// Moves on from a trial whose outlet was too high by `excess`, or that did not pass (NaN).
  void advance(double excess) {
    constexpr double step_up = 1.5;
    double& pressure = boundary[Condition::pressure];
    bracket.take(pressure, excess > 0);
    if (!(excess > 0)) low_is_blocked = std::isnan(excess);
    const double slope =
        std::isnan(last_excess) ? 1 : (excess - last_excess) / (pressure - last_pressure);
    last_pressure = pressure;
    last_excess = excess;
    pressure -= excess / slope;
    if (std::isfinite(bracket.width())) {
      pressure = bracket.next(0, pressure);
    } else if (!(pressure > last_pressure && std::isfinite(pressure))) {
      pressure = step_up * last_pressure;
    }
  }
};

/// A critical flow is so near its limit that rounding, in other company, can stop it there.
bool falls_short(const MarchRequest& request, const March& march) {
  if (request.reliefs.empty() || request.reliefs.front().waypoint || march.passed()) return false;
  const Relief& first = request.reliefs.front();
  return march.next_segment < first.first ||
         (march.next_segment == first.first && (first.end > first.first || !first.has_jump()));
}

/// Whether the smallest error can move a choked answer far. At a plate's last limit the flow has
/// all but stopped answering to the pressure around its jet. And M² jumps at a kink in a slip,
/// which a second choke may sit on. And a branch is followed only to 1e-5, which is then the error
/// of whatever feeds a second one.
bool is_ill_conditioned(const Rig& rig, const Plan& plan, const Solution& solution) {
  if (!solution.march.stream.is_gassy()) return false;
  for (std::size_t i = 0; i < rig.elements.size(); ++i) {
    const Element& element = rig.elements[i];
    const std::size_t start = plan.elements[i].first_step;
    const auto is_here = [&](const Relief& relief) {
      return relief.first > start && relief.first <= plan.elements[i].end_step;
    };
    const auto is_second_branch = [&](const Relief& relief) {
      return relief.waypoint && relief.end > start && solution.reliefs.front().end <= start;
    };
    if (std::ranges::any_of(solution.reliefs, is_second_branch)) return true;
    if (element.edge && std::ranges::any_of(solution.reliefs, is_here)) return true;
    if (element.closures.slip.model->has_kinks && solution.reliefs.size() > 1) return true;
  }
  return false;
}

/// A point's search, and the task that runs it.
struct Searcher {
  const OperatingPoint* point;
  BoundarySearch search;
  Task<Solution> task;

  Searcher(const OperatingPoint& stated, double precision)
      : point(&stated),
        search(stated.train->rig(), stated.train->inlet(), stated.train->solver().marcher(),
               {.precision = precision, .is_thorough = false}),
        task(search.solve(stated.boundary)) {
    task.start();
  }
};

}  // namespace

void BatchSolver::solve(std::span<const OperatingPoint> points, const Options& options,
                        SweepResults& results) {
  if (points.empty()) return;
  options_ = options;
  results_ = &results;
  const Boundary& stated = points.front().boundary;
  if (options.uses_lanes && !stated.has(Condition::outlet_pressure)) return march(points);
  Points left;
  if (options.uses_lanes && !stated.has_both_pressures()) {
    left = match_outlet(points);
  } else {
    for (const OperatingPoint& point : points) left.push_back(&point);
  }
  if (options.uses_lanes) left = search(search(left, AccuracyLevel::quick), AccuracyLevel::fine);
  for (const OperatingPoint* point : left) solve_alone(*point);
}

void BatchSolver::march_in_lanes(Batch& batch, const AccuracyLevel& level) {
  const std::size_t count = batch.requests.size();
  if (count == 0) return;
  batch.taps = batch.requests.front().rig->taps.size();
  batch.marches.resize(std::max(count, batch.marches.size()));
  batch.drops.resize(count * batch.taps);
  const Plan plan(*batch.requests.front().rig);
  march_batch(
      {&plan, batch.requests, options_.varied, level.tolerance, batch.marches, batch.drops});
}

bool BatchSolver::add_request(const OperatingPoint& point, const Boundary& boundary) {
  try {
    batch_.requests.push_back({&point.train->rig(), point.train->inlet().stream(boundary)});
  } catch (const InputError&) {
    return false;
  }
  owners_.push_back(&point);
  return true;
}

void BatchSolver::march_accurately() {
  march_in_lanes(batch_, AccuracyLevel::quick);
  const auto drags = [](const Element& element) { return element.closures.drag.model != nullptr; };
  const bool has_drag =
      !batch_.requests.empty() && std::ranges::any_of(batch_.requests.front().rig->elements, drags);
  std::vector<std::size_t> doubted;
  retried_.requests.clear();
  for (std::size_t k = 0; k < batch_.requests.size(); ++k) {
    if (AccuracyLevel::quick.trusts(batch_.marches[k], has_drag)) continue;
    doubted.push_back(k);
    retried_.requests.push_back(batch_.requests[k]);
  }
  march_in_lanes(retried_, AccuracyLevel::fine);
  use_.batch += batch_.requests.size() - doubted.size();
  for (std::size_t i = 0; i < doubted.size(); ++i) {
    const std::size_t k = doubted[i];
    March& march = batch_.marches[k];
    if (AccuracyLevel::fine.trusts(retried_.marches[i], has_drag)) {
      ++use_.batch;
      march = retried_.marches[i];
      std::ranges::copy(retried_.drops_of(i), batch_.drops_of(k).begin());
    } else {
      ++use_.cvode;
      march = owners_[k]->train->solver().marcher().march(batch_.requests[k].stream);
      std::ranges::copy(march.drops(), batch_.drops_of(k).begin());
    }
  }
}

void BatchSolver::march(std::span<const OperatingPoint> points) {
  batch_.requests.clear();
  owners_.clear();
  for (const OperatingPoint& point : points) {
    if (!add_request(point, point.boundary)) refuse(point, Status::invalid);
  }
  march_accurately();
  for (std::size_t k = 0; k < owners_.size(); ++k) {
    const March& march = batch_.marches[k];
    if (march.passed()) {
      answer(*owners_[k], batch_.requests[k].stream, batch_.drops_of(k), march.highest_mach);
    } else {
      refuse(*owners_[k], march.status);
    }
  }
}

/// Returns the points that it leaves to a full search.
BatchSolver::Points BatchSolver::match_outlet(std::span<const OperatingPoint> points) {
  constexpr int most_rounds = 25;
  constexpr double first_ratio = 1.2;  // of the inlet's pressure to the outlet's
  constexpr double precision = 1e-11;  // of the inlet's pressure
  Points left;
  std::vector<PressureSearch> searches;
  std::vector<PressureSearch> unsettled;
  for (const OperatingPoint& point : points) {
    Boundary& boundary = searches.emplace_back(PressureSearch{&point, point.boundary}).boundary;
    boundary[Condition::pressure] = first_ratio * boundary[Condition::outlet_pressure];
  }
  for (int round = 0; round < most_rounds && !searches.empty(); ++round) {
    batch_.requests.clear();
    owners_.clear();
    std::erase_if(searches, [&](const PressureSearch& search) {
      if (add_request(*search.point, search.boundary)) return false;
      left.push_back(search.point);  // the trial pressure may be to blame
      return true;
    });
    march_accurately();
    unsettled.clear();
    for (std::size_t k = 0; k < searches.size(); ++k) {
      PressureSearch& search = searches[k];
      const Stream<double>& stream = batch_.requests[k].stream;
      const double excess = batch_.marches[k].passed()
                                ? stream.pressure - batch_.drops_of(k).back() -
                                      search.boundary[Condition::outlet_pressure]
                                : not_a_number;
      if (abs(excess) < precision * stream.pressure) {
        answer(*search.point, stream, batch_.drops_of(k), batch_.marches[k].highest_mach);
        continue;
      }
      search.advance(excess);
      if (!search.is_choked()) {
        unsettled.push_back(search);
      } else if (options_.solves_choked) {
        left.push_back(search.point);
      } else {
        refuse(*search.point, Status::choked);
      }
    }
    searches.swap(unsettled);
  }
  for (const PressureSearch& search : searches) left.push_back(search.point);
  return left;
}

/// Returns the points whose answers this level does not trust.
BatchSolver::Points BatchSolver::search(const Points& points, const AccuracyLevel& level) {
  Points left;
  std::deque<Searcher> searchers;
  std::vector<Searcher*> open;
  for (const OperatingPoint* point : points)
    open.push_back(&searchers.emplace_back(*point, level.precision));
  const auto conclude = [&](Searcher* searcher) {
    if (!searcher->task.done()) return false;
    const OperatingPoint& point = *searcher->point;
    try {
      const Solution solution = searcher->task.take();
      if (!is_ill_conditioned(point.train->rig(), point.train->solver().marcher().plan(),
                              solution) &&
          level.trusts(solution, point.boundary[Condition::outlet_pressure],
                       searcher->search.sensitivity())) {
        deliver(point, solution);
      } else {
        left.push_back(&point);
      }
    } catch (const InputError&) {
      refuse(point, Status::invalid);
    }
    return true;
  };
  for (std::erase_if(open, conclude); !open.empty(); std::erase_if(open, conclude)) {
    batch_.requests.clear();
    for (const Searcher* searcher : open) batch_.requests.push_back(searcher->search.request());
    march_in_lanes(batch_, level);
    use_.batch += open.size();
    for (std::size_t k = 0; k < open.size(); ++k) {
      March march = batch_.marches[k];
      if (march.status == Status::failed || falls_short(batch_.requests[k], march)) {
        left.push_back(std::exchange(open[k], nullptr)->point);
        continue;
      }
      march.stream = batch_.requests[k].stream;
      march.taps.resize(march.passed() ? batch_.taps : 0);
      for (std::size_t i = 0; i < march.taps.size(); ++i)
        march.taps[i].station.drop = batch_.drops_of(k)[i];
      open[k]->search.resume(std::move(march));
    }
    std::erase(open, nullptr);
  }
  return left;
}

void BatchSolver::solve_alone(const OperatingPoint& point) {
  ++use_.cvode;
  try {
    deliver(point, point.train->solver().solve(point.boundary));
  } catch (const InputError&) {
    refuse(point, Status::invalid);
  }
}

void BatchSolver::deliver(const OperatingPoint& point, const Solution& solution) {
  const March& march = solution.march;
  if (march.passed() && (options_.solves_choked || solution.status == Status::ok)) {
    answer(point, march.stream, march.drops(), march.highest_mach);
  } else {
    refuse(point, solution.status);
  }
}

void BatchSolver::answer(const OperatingPoint& point, const Stream<double>& stream,
                         std::span<const double> drops, double highest_mach) {
  results_->points[point.index] = {Status::ok, drops.back(), highest_mach, stream.mass_flow,
                                   stream.pressure};
  double* reading = results_->readings.data() + (point.index * results_->sensor_count);
  for (const Probe& probe : point.train->rig().probes)
    *reading++ = probe.reading(stream.pressure, drops);
}

void BatchSolver::refuse(const OperatingPoint& point, Status status) {
  results_->points[point.index].status = status;
}

}  // namespace dptrain
