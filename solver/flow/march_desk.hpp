#pragma once

// Where a search leaves an errand and pauses, until its driver comes back with the march.

#include "base/task.hpp"
#include "solver/flow/errand.hpp"

namespace dptrain {

class MarchDesk {
 public:
  struct Request : std::suspend_always {
    MarchDesk* desk;

    void await_suspend(std::coroutine_handle<> task) const { desk->paused_ = task; }
    [[nodiscard]] March await_resume() const { return std::move(desk->march_); }
  };

  /// To be awaited. The errand's reliefs must stay where they are until then.
  Request ask(const Errand& errand) {
    errand_ = errand;
    return {{}, this};
  }

  [[nodiscard]] const Errand& errand() const { return errand_; }
  void resume(March march) {
    march_ = std::move(march);
    paused_.resume();
  }

 private:
  Errand errand_;
  March march_;
  std::coroutine_handle<> paused_;
};

/// Errands that differ in one number.
using Family = std::function<Errand(double)>;

inline bool leaves_above(const March& march, double pressure) {
  return march.passed() && march.outlet_pressure() >= pressure;
}

}  // namespace dptrain
