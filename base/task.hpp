#pragma once

// A coroutine that returns a value. It lets a search be written as plain code, and yet pause
// whenever it needs a costly result, so that the needs of many searches can be met together.
//
// GCC 12 destroys a temporary twice if it is an aggregate in a `co_await` expression. So await
// only calls whose arguments are named or are plain numbers, and not inside braces or `?:`.

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace dptrain {

template <class Result>
class [[nodiscard]] Task {
 public:
  struct promise_type {
    std::optional<Result> result;
    std::exception_ptr error;
    std::coroutine_handle<> caller = std::noop_coroutine();

    struct Return : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> own) noexcept {
        return own.promise().caller;
      }
    };

    Task get_return_object() {
      return Task(std::coroutine_handle<promise_type>::from_promise(*this));
    }
    std::suspend_always initial_suspend() { return {}; }
    Return final_suspend() noexcept { return {}; }
    void return_value(Result value) { result = std::move(value); }
    void unhandled_exception() { error = std::current_exception(); }
  };

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (handle_) handle_.destroy();
  }

  /// Runs it up to its first pause.
  void start() { handle_.resume(); }
  [[nodiscard]] bool done() const { return handle_.done(); }
  /// Once it is done: what it returned, or else throws what it threw.
  Result take() {
    promise_type& promise = handle_.promise();
    if (!promise.result) std::rethrow_exception(promise.error);
    return std::move(*promise.result);
  }

  // One task awaits another.
  [[nodiscard]] bool await_ready() const { return false; }
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) {
    handle_.promise().caller = caller;
    return handle_;
  }
  Result await_resume() { return take(); }

 private:
  explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
};

}  // namespace dptrain
