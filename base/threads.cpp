#include "base/threads.hpp"

#include <algorithm>

namespace dptrain {

BlockQueue::BlockQueue(const Execution& execution, std::optional<std::size_t> blocks,
                       std::size_t most_waiting)
    : execution_(&execution), blocks_(blocks), most_waiting_(most_waiting) {}

void BlockQueue::run(const Execution& execution, std::optional<std::size_t> blocks,
                     const std::function<void(BlockQueue&)>& worker) {
  const std::size_t asked =
      execution.threads > 0 ? execution.threads : std::thread::hardware_concurrency();
  const std::size_t threads = std::max<std::size_t>(1, std::min(asked, blocks.value_or(asked)));
  // The other threads may take every block, and the caller must still have its chance to cancel.
  if (threads > 1) execution.report(blocks ? 0 : not_a_number);
  BlockQueue queue(execution, blocks, 3 * threads);
  const auto guarded = [&] {
    try {
      worker(queue);
    } catch (...) {
      const std::scoped_lock lock(queue.mutex_);
      if (!queue.failure_) queue.failure_ = std::current_exception();
      queue.room_.notify_all();
    }
  };
  {
    std::vector<std::jthread> others;
    for (std::size_t i = 1; i < threads; ++i) others.emplace_back(guarded);
    guarded();
  }
  if (queue.failure_) std::rethrow_exception(queue.failure_);
}

std::optional<std::size_t> BlockQueue::take(const std::function<bool()>& fetch) {
  std::size_t block = 0;
  {
    const std::scoped_lock one_at_a_time(fetching_);
    std::unique_lock lock(mutex_);
    room_.wait(lock, [&] { return failure_ || taken_ < used_ + most_waiting_; });
    if (failure_) return std::nullopt;
    lock.unlock();
    exhausted_ = exhausted_ || taken_ == blocks_ || (fetch && !fetch());
    if (exhausted_) return std::nullopt;
    block = taken_++;
  }
  if (std::this_thread::get_id() == caller_)
    execution_->report(blocks_ ? static_cast<double>(block) / static_cast<double>(*blocks_)
                               : not_a_number);
  return block;
}

void BlockQueue::deliver(std::size_t block, std::function<void()> use) {
  std::unique_lock lock(mutex_);
  waiting_.emplace(block, std::move(use));
  while (!failure_ && waiting_.contains(used_)) {
    const auto next = waiting_.extract(used_);
    lock.unlock();
    next.mapped()();
    lock.lock();
    ++used_;
    room_.notify_all();
  }
}

void parallel_for(const Execution& execution, std::size_t count,
                  const std::function<void(std::size_t)>& work) {
  BlockQueue::run(execution, count, [&](BlockQueue& queue) {
    while (const auto index = queue.take()) {
      work(*index);
      queue.deliver(*index, [] {});
    }
  });
}

}  // namespace dptrain
