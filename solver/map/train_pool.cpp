#include "solver/map/train_pool.hpp"

#include <algorithm>
#include <set>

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
    if (!inputs[i].condition() && inputs[i].elements().empty()) shaping_.push_back(i);
  }
  rebuilding_ = shaping_.size();
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (!inputs[i].elements().empty()) shaping_.push_back(i);
  }
  reached_.resize(shaping_.size() + 1);
  std::set<std::size_t> reached;
  for (std::size_t k = shaping_.size(); k-- > 0;) {
    const std::span<const std::size_t> elements = inputs[shaping_[k]].elements();
    reached.insert(elements.begin(), elements.end());
    for (std::size_t i = 0; k + 1 == rebuilding_ && i < case_.train.size(); ++i) reached.insert(i);
    reached_[k].assign(reached.begin(), reached.end());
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

/// How many of these values of `shaping_`, from the first on, are the point's.
std::size_t TrainPool::held(const std::vector<double>& values,
                            std::span<const double> point) const {
  std::size_t count = 0;
  while (count < values.size() && values[count] == point[shaping_[count]]) ++count;
  return count;
}

void TrainPool::set_case(std::span<const double> point) {
  case_values_.resize(held(case_values_, point));
  for (const std::size_t i : std::span(shaping_).subspan(case_values_.size())) {
    (*inputs_)[i].set(case_, point[i]);
    case_values_.push_back(point[i]);
  }
}

Train& TrainPool::take(std::span<const double> point) {
  if (!varies()) return own_;
  if (taken_ > 0 && held(slots_[taken_ - 1].values, point) == shaping_.size())
    return *(last_ = &slots_[taken_ - 1])->train;
  Slot& slot = slots_.at(taken_);
  const std::size_t unchanged = held(slot.values, point);
  if (unchanged < shaping_.size()) {
    if (last_ == &slot) last_ = nullptr;
    const bool can_resize = !slot.values.empty() && unchanged >= rebuilding_;
    slot.values.clear();
    set_case(point);
    if (can_resize) {
      slot.train->resize(case_, reached_[unchanged]);
    } else {
      slot.train = std::make_unique<Train>(case_);
    }
    slot.values = case_values_;
  }
  ++taken_;
  last_ = &slot;
  return *slot.train;
}

}  // namespace dptrain
