#pragma once

// Where a search leaves a request and pauses, until its driver comes back with the march.

#include "base/task.hpp"
#include "solver/flow/march_request.hpp"

namespace dptrain {

/// Requests that differ in one number.
using Family = std::function<MarchRequest(double)>;

/// The member of a family that is `at` this number, with its march and the reliefs that it took.
struct Trial {
  double at = 0;
  March march;
  std::vector<Relief> reliefs;
};

class RequestSlot {
 public:
  struct Awaiter : std::suspend_always {
    RequestSlot* slot;

    void await_suspend(std::coroutine_handle<> task) const { slot->paused_ = task; }
    [[nodiscard]] March await_resume() const { return std::move(slot->march_); }
  };
  struct TrialAwaiter : Awaiter {
    double at;

    [[nodiscard]] Trial await_resume() const {
      const std::span<const Relief> reliefs = slot->request_.reliefs;
      return {at, Awaiter::await_resume(), {reliefs.begin(), reliefs.end()}};
    }
  };

  /// To be awaited. The request's reliefs must stay where they are until then.
  Awaiter ask(const MarchRequest& request) {
    request_ = request;
    return {{}, this};
  }
  TrialAwaiter trial(const Family& family, double at) { return {ask(family(at)), at}; }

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

inline bool leaves_above(const March& march, double pressure) {
  return march.passed() && march.outlet_pressure() >= pressure;
}

}  // namespace dptrain
