#include "solver/map/sweep.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "solver/map/train_pool.hpp"

namespace dptrain {

std::vector<bool> SweepResults::passed() const {
  std::vector<bool> all(points.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = ok(i);
  return all;
}

/// What a sweep keeps between calls.
class Sweep::Work {
 public:
  Work(const Case& c, const std::vector<Parameter>& inputs) : trains(c, inputs) {
    results.sensor_count = c.sensors.size();
  }

  /// Solves the waiting points, those of each form together.
  void solve_waiting(const BatchSolver::Options& options) {
    for (auto first = waiting.begin(); first != waiting.end();) {
      const Train* model = first->train;
      const Train* judged = model;
      bool is_alike = true;
      const auto shares_form = [&](const OperatingPoint& point) {
        if (point.train != judged)
          is_alike = has_same_form(model->rig(), (judged = point.train)->rig());
        return is_alike;
      };
      auto last = std::find_if_not(first, waiting.end(), shares_form);
      if (last != waiting.end()) last = std::stable_partition(last, waiting.end(), shares_form);
      solver.solve({first, last}, options, results);
      first = last;
    }
    waiting.clear();
    trains.release();
  }

  TrainPool trains;
  BatchSolver solver;
  SweepResults results;
  std::vector<std::size_t> order;
  std::vector<OperatingPoint> waiting;
};

Sweep::Sweep(Case c, std::vector<Parameter> inputs, Engine engine)
    : case_(std::move(c)),
      inputs_(std::move(inputs)),
      engine_(engine),
      work_(std::make_unique<Work>(case_, inputs_)) {
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const auto same = [&](const Parameter& other) {
      return other.targets() == inputs_[i].targets();
    };
    if (std::ranges::count_if(inputs_, same) > 1)
      throw InputError(inputs_[i].name(), "is given twice");
    if (const auto condition = inputs_[i].condition()) conditions_.emplace_back(i, *condition);
  }
  case_.boundary.make_room_for(conditions_among(inputs_));
  case_.boundary.check();
}

Sweep::~Sweep() = default;

const Rig& Sweep::rig() const { return work_->trains.last().rig(); }

bool Sweep::is_batched() const { return engine_ == Engine::automatic && is_vectorised(rig()); }

Case Sweep::case_at(std::span<const double> point) const {
  Case c = case_;
  for (std::size_t i = 0; i < inputs_.size(); ++i) inputs_[i].set(c, point[i]);
  return c;
}

Boundary Sweep::boundary_at(std::span<const double> point) const {
  Boundary result = case_.boundary;
  for (const auto& [i, condition] : conditions_) {
    if (!inputs_[i].key().allowed.contains(point[i]))
      throw InputError(inputs_[i].name(), inputs_[i].key().objection(point[i]));
    result[condition] = point[i];
  }
  return result;
}

Stream<double> Sweep::stream_at(std::span<const double> point, double inlet_pressure) {
  work_->trains.release();
  Train& train = work_->trains.take(point);
  Boundary conditions = boundary_at(point);
  if (!conditions.has(Condition::pressure)) conditions[Condition::pressure] = inlet_pressure;
  return train.inlet().stream(conditions);
}

const SweepResults& Sweep::evaluate(std::span<const double> values) {
  Work& work = *work_;
  const std::size_t width = inputs_.size();
  const std::size_t count = width == 0 ? 1 : values.size() / width;
  const auto point = [&](std::size_t index) { return values.subspan(index * width, width); };
  work.results.points.assign(count, {.status = Status::invalid});
  work.results.readings.assign(count * work.results.sensor_count, not_a_number);
  work.order.resize(count);
  std::iota(work.order.begin(), work.order.end(), 0);
  const auto is_before = [&](std::size_t a, std::size_t b) {
    return work.trains.is_before(point(a), point(b));
  };
  if (work.trains.varies() && !std::ranges::is_sorted(work.order, is_before))
    std::ranges::stable_sort(work.order, is_before);

  // Groups fill the lanes of every instruction set. They are small enough to stay in the cache,
  // whatever the length of the train.
  constexpr std::size_t full_lanes = 48;
  constexpr std::size_t taps_in_cache = 1024;
  const std::size_t group =
      full_lanes * std::clamp<std::size_t>(taps_in_cache / rig().taps.size(), 1, 10);
  const BatchSolver::Options options{is_batched(), solves_choked_, work.trains.varied_elements()};
  work.waiting.clear();
  work.trains.release();
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t index = work.order[k];
    const bool needs_room =
        work.trains.is_full() && (k == 0 || is_before(work.order[k - 1], index));
    if (work.waiting.size() == group || needs_room) work.solve_waiting(options);
    try {
      work.waiting.push_back({&work.trains.take(point(index)), boundary_at(point(index)), index});
    } catch (const InputError&) {
      work.results.points[index].status = Status::invalid;
    }
  }
  work.solve_waiting(options);
  use_ = work.solver.use();
  return work.results;
}

}  // namespace dptrain
