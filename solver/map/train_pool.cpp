#include "solver/map/train_pool.hpp"

#include <algorithm>
#include <numeric>

namespace dptrain {
namespace {

/// Enough trains to fill the widest lanes twice, unless they are too long to keep so many.
std::size_t capacity_for(const Rig& rig) {
  constexpr std::size_t most_trains = 48;
  constexpr std::size_t most_elements = 4000;
  return std::clamp<std::size_t>(most_elements / rig.elements.size(), 1, most_trains);
}

}  // namespace

TrainPool::TrainPool(Case c, const std::vector<Parameter>& inputs)
    : case_(std::move(c)), inputs_(&inputs), own_(case_), capacity_(capacity_for(own_.rig())) {
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].condition()) continue;
    const std::span<const std::size_t> elements = inputs[i].elements();
    resized_.insert(resized_.end(), elements.begin(), elements.end());
    shaping_.insert(elements.empty() ? shaping_.begin() + static_cast<std::ptrdiff_t>(rebuilding_++)
                                     : shaping_.end(),
                    i);
  }
  std::ranges::sort(resized_);
  resized_.erase(std::unique(resized_.begin(), resized_.end()), resized_.end());
  varied_ = resized_;
  if (rebuilding_ > 0) {
    varied_.resize(case_.train.size());
    std::iota(varied_.begin(), varied_.end(), 0);
  }
  if (varies()) slots_.resize(capacity_);
}

bool TrainPool::is_before(std::span<const double> a, std::span<const double> b) const {
  for (const std::size_t i : shaping_) {
    if (a[i] != b[i]) {
      const auto order = std::strong_order(a[i], b[i]);
      if (std::is_neq(order)) return std::is_lt(order);
    }
  }
  return false;
}

/// How many of its values, from the first on, are the point's.
std::size_t TrainPool::values_held(const Slot& slot, std::span<const double> point) const {
  std::size_t held = 0;
  while (held < slot.values.size() && slot.values[held] == point[shaping_[held]]) ++held;
  return held;
}

Train& TrainPool::take(std::span<const double> point) {
  if (!varies()) return own_;
  if (taken_ > 0 && values_held(slots_[taken_ - 1], point) == shaping_.size())
    return *(last_ = &slots_[taken_ - 1])->train;
  Slot& slot = slots_.at(taken_);
  const std::size_t held = values_held(slot, point);
  if (held < shaping_.size()) {
    if (last_ == &slot) last_ = nullptr;
    const bool can_resize = !slot.values.empty() && held >= rebuilding_;
    slot.values.clear();
    for (const std::size_t i : shaping_) (*inputs_)[i].set(case_, point[i]);
    if (can_resize) {
      slot.train->resize(case_, resized_);
    } else {
      slot.train = std::make_unique<Train>(case_);
    }
    for (const std::size_t i : shaping_) slot.values.push_back(point[i]);
  }
  ++taken_;
  last_ = &slot;
  return *slot.train;
}

}  // namespace dptrain
