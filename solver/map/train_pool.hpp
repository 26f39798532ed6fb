#pragma once

// The trains of the points that are being solved together. A new rig costs as much as ten marches,
// so the pool keeps its rigs, and resizes only the elements that a point's parameters reach.

#include <memory>

#include "solver/case/parameter.hpp"
#include "solver/map/batch_solver.hpp"

namespace dptrain {

class TrainPool {
 public:
  /// Those of `inputs` that are not boundary conditions make a train. They must outlive the pool.
  TrainPool(Case c, const std::vector<Parameter>& inputs);

  /// Whether the first point's train comes before the second's. Those that cost most to tell apart
  /// end up furthest apart.
  [[nodiscard]] bool is_before(std::span<const double> a, std::span<const double> b) const;
  [[nodiscard]] bool varies() const { return !shaping_.empty(); }
  /// The elements in which trains may differ, in order.
  [[nodiscard]] std::span<const std::size_t> varied_elements() const { return reached_.front(); }

  /// The train of a point. It stands until `release`. Throws an `InputError` if there is none.
  Train& take(std::span<const double> point);
  /// Whether `take` may have no room for a new train.
  [[nodiscard]] bool is_full() const { return taken_ == capacity_; }
  void release() { taken_ = 0; }

  /// The train that was last taken, or else the case's own.
  [[nodiscard]] const Train& last() const { return last_ != nullptr ? *last_->train : own_; }

 private:
  struct Slot {
    std::unique_ptr<Train> train;
    std::vector<double> values;  // of `shaping_`
  };

  [[nodiscard]] std::size_t held(const std::vector<double>& values,
                                 std::span<const double> point) const;
  void set_case(std::span<const double> point);

  Case case_;
  std::vector<double> case_values_;  // those of `shaping_` that it is known to hold
  const std::vector<Parameter>* inputs_;
  std::vector<std::size_t> shaping_;  // inputs: first those that need a new rig, then the others
  std::size_t rebuilding_ = 0;        // how many need one
  std::vector<std::vector<std::size_t>> reached_;  // elements, by the inputs from each place on
  Train own_;
  std::size_t capacity_;
  std::vector<Slot> slots_;
  std::size_t taken_ = 0;
  Slot* last_ = nullptr;
};

}  // namespace dptrain
