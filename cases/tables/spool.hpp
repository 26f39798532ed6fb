#pragma once

// Keeps what must be read again on the disk, so that a table of any length takes little memory.

#include <cstdio>
#include <memory>
#include <string>
#include <vector>

namespace dptrain {

/// Lists of texts in a temporary file, which has no name and so cannot be left behind.
class Spool {
 public:
  /// Where the next list will start.
  [[nodiscard]] std::size_t size() const { return size_; }
  void append(std::size_t label, const std::vector<std::string>& texts);
  /// Reads the list at `place`, moves that on to the next, and returns the label.
  std::size_t read(std::size_t& place, std::vector<std::string>& texts);

 private:
  void go_to(std::size_t place, bool to_write);

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::string bytes_;
  std::size_t size_ = 0;
  std::size_t position_ = 0;
  bool is_writing_ = true;
};

}  // namespace dptrain
