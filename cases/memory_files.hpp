#pragma once

// Inputs that were never on disk, for the readers that take a path.

#include <map>
#include <string>

namespace dptrain {

/// While it lives, `open_input` on its thread finds these before any file.
class MemoryFiles {
 public:
  MemoryFiles() { current = this; }
  MemoryFiles(const MemoryFiles&) = delete;
  MemoryFiles& operator=(const MemoryFiles&) = delete;
  ~MemoryFiles() { current = outer_; }

  void add(const std::string& path, std::string text) { texts_[path] = std::move(text); }

  /// Null if there is none.
  static const std::string* find(const std::string& path) {
    return current != nullptr && current->texts_.contains(path) ? &current->texts_.at(path)
                                                                : nullptr;
  }

 private:
  static inline thread_local const MemoryFiles* current = nullptr;

  const MemoryFiles* outer_ = current;
  std::map<std::string, std::string> texts_;
};

}  // namespace dptrain
