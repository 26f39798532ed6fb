#pragma once  // Released: add to it, but remove and reshape nothing.

// Work spread over threads in numbered blocks. Blocks are cut without regard to the number of
// threads, and their results are used in order, so the output is the same for any number.

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <thread>

#include "base/number.hpp"

namespace dptrain {

/// What marches the points: SIMD lanes with CVODE for the hard ones, or CVODE alone.
enum class Engine : std::uint8_t { automatic, cvode };

struct Execution {
  Engine engine = Engine::automatic;
  unsigned threads = 0;  ///< 0 means one for each core.
  /// Called now and then on the calling thread with the share done, or NaN. It may throw to cancel.
  std::function<void(double)> progress = {};

  void report(double share = not_a_number) const {
    if (progress) progress(share);
  }
};

class BlockQueue {
 public:
  /// Runs `worker` once on each thread, and rethrows the first exception when all have stopped.
  /// `blocks` is how many there are, if that is known.
  static void run(const Execution& execution, std::optional<std::size_t> blocks,
                  const std::function<void(BlockQueue&)>& worker);

  /// The number of the next block. `fetch`, which one thread runs at a time, may end the work by
  /// returning false.
  std::optional<std::size_t> take(const std::function<bool()>& fetch = {});

  /// Has `use` run after that of every earlier block, one at a time. Each taken block needs one.
  void deliver(std::size_t block, std::function<void()> use);

 private:
  BlockQueue(const Execution& execution, std::optional<std::size_t> blocks,
             std::size_t most_waiting);

  const Execution* execution_;
  std::optional<std::size_t> blocks_;
  std::size_t most_waiting_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::mutex fetching_;
  std::size_t taken_ = 0;
  bool exhausted_ = false;
  std::mutex mutex_;
  std::condition_variable room_;
  std::map<std::size_t, std::function<void()>> waiting_;
  std::size_t used_ = 0;
  std::exception_ptr failure_;
};

/// Calls `work` for each index below `count`, in no fixed order.
void parallel_for(const Execution& execution, std::size_t count,
                  const std::function<void(std::size_t)>& work);

}  // namespace dptrain
