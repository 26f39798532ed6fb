// Keeps the list of partial files in a form that a signal handler may read.

#include "output/files/unfinished.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <memory>
#include <mutex>

namespace dptrain::unfinished {
namespace {

/// A handler cannot lock or allocate, so it reads a fixed row of atomics. A command writes one file
/// at a time; a program that has more than fit here goes without the list for those.
struct List {
  std::array<std::atomic<const std::string*>, 16> paths{};
  std::atomic<bool> abandoned{false};
  std::mutex forgetting;
};

constinit List partial_files;

}  // namespace

void add(const std::string& path) {
  auto copy = std::make_unique<const std::string>(path);
  for (auto& slot : partial_files.paths) {
    if (const std::string* empty = nullptr; slot.compare_exchange_strong(empty, copy.get())) {
      [[maybe_unused]] const std::string* const listed = copy.release();
      return;
    }
  }
}

void forget(const std::string& path) {
  const std::scoped_lock lock(partial_files.forgetting);
  for (auto& slot : partial_files.paths) {
    const std::string* const listed = slot;
    if (listed == nullptr || *listed != path) continue;
    slot = nullptr;
    // Once they are abandoned, a handler on another thread may be reading this one.
    if (partial_files.abandoned) {
      slot = listed;
    } else {
      delete listed;
    }
  }
}

void abandon() {
  partial_files.abandoned = true;
  for (const auto& slot : partial_files.paths) {
    if (const std::string* const listed = slot) unlink(listed->c_str());
  }
}

bool are_abandoned() { return partial_files.abandoned; }

}  // namespace dptrain::unfinished
