#pragma once

// Where a search leaves a request and pauses, until its driver comes back with the march.

#include "base/task.hpp"
#include "solver/flow/march_request.hpp"

namespace dptrain {

class RequestSlot {
 public:
  struct Awaiter : std::suspend_always {
    RequestSlot* slot;

    void await_suspend(std::coroutine_handle<> task) const { slot->paused_ = task; }
    [[nodiscard]] March await_resume() const { return std::move(slot->march_); }
  };

  /// To be awaited. The request's reliefs must stay where they are until then.
  Awaiter ask(const MarchRequest& request) {
    request_ = request;
    return {{}, this};
  }

  [[nodiscard]] const MarchRequest& request() const { return request_; }
  void resume(March march) {
    march_ = std::move(march);
    paused_.resume();
  }

 private:
  MarchRequest request_;
  March march_;
  std::coroutine_handle<> paused_;
};

/// Requests that differ in one number.
using Family = std::function<MarchRequest(double)>;

inline bool leaves_above(const March& march, double pressure) {
  return march.passed() && march.outlet_pressure() >= pressure;
}

}  // namespace dptrain
