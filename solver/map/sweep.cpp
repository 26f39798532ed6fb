#include "solver/map/sweep.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "solver/flow/lanes/batch.hpp"
#include "solver/flow/solve.hpp"

namespace dptrain {
namespace {

/// A safeguarded secant search for the inlet pressure that gives a stated outlet pressure.
struct PressureSearch {
  std::size_t index;
  Boundary boundary;
  Interval bracket{0, infinity};
  double last_pressure = not_a_number;
  double last_excess = not_a_number;
  bool low_is_blocked = false;

  /// The outlet is still too high just short of choking, so the answer lies behind a choke.
  [[nodiscard]] bool is_choked() const {
    return low_is_blocked && bracket.width() < 1e-3 * bracket.low;
  }

  /// Moves on from a trial whose outlet was too high by `excess`, or that did not pass (NaN).
  void advance(double excess) {
    double& pressure = boundary[Condition::pressure];
    (excess > 0 ? bracket.high : bracket.low) = pressure;
    if (!(excess > 0)) low_is_blocked = std::isnan(excess);
    const double slope =
        std::isnan(last_excess) ? 1 : (excess - last_excess) / (pressure - last_pressure);
    last_pressure = pressure;
    last_excess = excess;
    pressure -= excess / slope;
    if (pressure > bracket.low && pressure < bracket.high) return;
    pressure = std::isinf(bracket.high) ? 1.5 * bracket.low : 0.5 * (bracket.low + bracket.high);
  }
};

}  // namespace

struct Sweep::Train {
  Rig rig;
  Inlet inlet{rig};
  Solver solver{rig};
  bool vectorised = is_vectorised(rig);

  explicit Train(const Case& c) : rig(c) {}
};

Sweep::Sweep(Case c, std::vector<Parameter> inputs, Engine engine)
    : case_(std::move(c)),
      inputs_(std::move(inputs)),
      engine_(engine),
      train_(std::make_unique<Train>(case_)) {
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const auto same = [&](const Parameter& other) {
      return other.targets() == inputs_[i].targets();
    };
    if (std::ranges::count_if(inputs_, same) > 1)
      throw InputError(inputs_[i].name(), "is given twice");
    if (const auto condition = inputs_[i].condition()) {
      conditions_.emplace_back(i, *condition);
    } else {
      hardware_.push_back(i);
    }
  }
  case_.boundary.make_room_for(conditions_among(inputs_));
  case_.boundary.check();
  train_values_.assign(hardware_.size(), not_a_number);
  results_.sensor_count = case_.sensors.size();
}

Sweep::~Sweep() = default;

const Rig& Sweep::rig() const { return train_->rig; }

bool Sweep::is_batched() const {
  return engine_ == Engine::automatic && train_->vectorised && !boundary().has_both_pressures();
}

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

void Sweep::select_train(std::span<const double> point) {
  if (std::ranges::equal(hardware_, train_values_, {}, [&](std::size_t i) { return point[i]; }))
    return;
  for (const std::size_t i : hardware_) inputs_[i].set(case_, point[i]);
  train_ = std::make_unique<Train>(case_);
  std::ranges::transform(hardware_, train_values_.begin(), [&](std::size_t i) { return point[i]; });
}

Stream<double> Sweep::stream_at(std::span<const double> point, double inlet_pressure) {
  select_train(point);
  Boundary conditions = boundary_at(point);
  if (!conditions.has(Condition::pressure)) conditions[Condition::pressure] = inlet_pressure;
  return train_->inlet.stream(conditions);
}

const SweepResults& Sweep::evaluate(std::span<const double> values) {
  const std::size_t width = inputs_.size();
  const std::size_t count = width == 0 ? 1 : values.size() / width;
  results_.points.assign(count, {.status = Status::invalid});
  results_.readings.assign(count * results_.sensor_count, not_a_number);
  order_.resize(count);
  std::iota(order_.begin(), order_.end(), 0);
  const auto before = [&](std::size_t a, std::size_t b) {
    for (const std::size_t i : hardware_) {
      const auto order = std::strong_order(values[a * width + i], values[b * width + i]);
      if (std::is_neq(order)) return std::is_lt(order);
    }
    return false;
  };
  if (!hardware_.empty()) std::ranges::stable_sort(order_, before);

  // Small groups keep the engine's scratch space in the cache, whatever the length of the train.
  const auto most =
      static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(32768 / rig().taps.size(), 32, 512));
  for (auto first = order_.begin(); first != order_.end();) {
    const auto last =
        std::upper_bound(first, first + std::min(most, order_.end() - first), *first, before);
    try {
      select_train(values.subspan(*first * width, width));
      evaluate_group({first, last}, values);
    } catch (const InputError&) {
      for (; first != last; ++first) results_.points[*first].status = Status::invalid;
    }
    first = last;
  }
  return results_;
}

void Sweep::evaluate_group(std::span<const std::size_t> group, std::span<const double> values) {
  if (is_batched() && boundary().has(Condition::outlet_pressure))
    return match_outlet(group, values);
  const auto point = [&](std::size_t index) {
    return values.subspan(index * inputs_.size(), inputs_.size());
  };
  const bool batched = is_batched();
  streams_.clear();
  owners_.clear();
  for (const std::size_t index : group) {
    try {
      if (batched) {
        streams_.push_back(train_->inlet.stream(boundary_at(point(index))));
        owners_.push_back(index);
      } else {
        solve_alone(index, boundary_at(point(index)));
      }
    } catch (const InputError&) {
      results_.points[index].status = Status::invalid;
    }
  }
  march_streams();
  const std::size_t taps = rig().taps.size();
  for (std::size_t k = 0; k < owners_.size(); ++k) {
    results_.points[owners_[k]].status = statuses_[k];
    if (statuses_[k] == Status::ok)
      store(owners_[k], streams_[k], std::span(drops_).subspan(k * taps, taps), mach_[k]);
  }
}

void Sweep::march_streams() {
  const std::size_t taps = rig().taps.size();
  statuses_.resize(streams_.size());
  mach_.resize(streams_.size());
  drops_.resize(streams_.size() * taps);
  march_batch({&rig(), streams_, statuses_, drops_, mach_});
  for (std::size_t k = 0; k < streams_.size(); ++k) {
    ++(statuses_[k] == Status::failed ? use_.cvode : use_.batch);
    if (statuses_[k] != Status::failed) continue;
    const March march = train_->solver.marcher().march(streams_[k]);
    statuses_[k] = march.status;
    mach_[k] = march.highest_mach;
    std::ranges::copy(march.drops(), &drops_[k * taps]);
  }
}

void Sweep::match_outlet(std::span<const std::size_t> group, std::span<const double> values) {
  std::vector<PressureSearch> searches;
  std::vector<PressureSearch> unsettled;
  for (const std::size_t index : group) searches.push_back({index, {}});
  const std::size_t taps = rig().taps.size();
  const auto stated = [&](std::size_t index) {
    return boundary_at(values.subspan(index * inputs_.size(), inputs_.size()));
  };
  for (int round = 0; round < 25 && !searches.empty(); ++round) {
    streams_.clear();
    std::erase_if(searches, [&](PressureSearch& search) {
      try {
        if (round == 0) {
          search.boundary = stated(search.index);
          search.boundary[Condition::pressure] = 1.2 * search.boundary[Condition::outlet_pressure];
        }
        streams_.push_back(train_->inlet.stream(search.boundary));
        return false;
      } catch (const InputError&) {
        return true;
      }
    });
    march_streams();
    unsettled.clear();
    for (std::size_t k = 0; k < searches.size(); ++k) {
      const auto drops = std::span(drops_).subspan(k * taps, taps);
      const double excess = statuses_[k] == Status::ok
                                ? streams_[k].pressure - drops.back() -
                                      searches[k].boundary[Condition::outlet_pressure]
                                : not_a_number;
      if (abs(excess) < 1e-11 * streams_[k].pressure) {
        store(searches[k].index, streams_[k], drops, mach_[k]);
        continue;
      }
      searches[k].advance(excess);
      if (!searches[k].is_choked()) {
        unsettled.push_back(searches[k]);
      } else if (solves_choked_) {
        solve_alone(searches[k].index, stated(searches[k].index));
      } else {
        results_.points[searches[k].index].status = Status::choked;
      }
    }
    searches.swap(unsettled);
  }
  for (const PressureSearch& search : searches) solve_alone(search.index, stated(search.index));
}

void Sweep::solve_alone(std::size_t index, const Boundary& conditions) {
  ++use_.cvode;
  const Solution solution = train_->solver.solve(conditions);
  results_.points[index].status = solution.status;
  if (solution.march.passed() && (solves_choked_ || solution.status == Status::ok))
    store(index, solution.march.stream, solution.march.drops(), solution.march.highest_mach);
}

void Sweep::store(std::size_t index, const Stream<double>& stream, std::span<const double> drops,
                  double mach) {
  results_.points[index] = {Status::ok, drops.back(), mach, stream.mass_flow, stream.pressure};
  double* reading = results_.readings.data() + index * results_.sensor_count;
  for (const Probe& probe : train_->rig.probes) *reading++ = probe.reading(stream.pressure, drops);
}

}  // namespace dptrain
