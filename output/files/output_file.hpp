#pragma once  // Released: add to it, but remove and reshape nothing.

// Writing a file so that it appears whole or not at all.

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace dptrain {

struct Destination {
  std::string path;  ///< "-" is standard output.
  bool force = false;
  std::vector<std::string> inputs = {};  ///< Files that must not be replaced, even by force.

  /// In lower case, with its dot.
  [[nodiscard]] std::string extension() const;
  /// Throws the `InputError` that opening it would, so that a long job can fail early.
  void check() const;
  /// Also true of /dev/stdout, and of a link to it.
  [[nodiscard]] bool is_standard_output() const;
};

/// An `InputError` if two of a command's outputs lead to one place. An empty path is no output.
void check_distinct(const std::vector<std::string>& paths);

/// A file that appears under its name only when it is whole and on the disk. Until `commit`, it is
/// a hidden file ending in ".partial", which the destructor removes. A link is followed, not
/// replaced.
class OutputFile {
 public:
  explicit OutputFile(Destination destination);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// For a library that opens the file itself. It is empty for a pipe or a device.
  [[nodiscard]] const std::string& partial_path() const { return partial_; }
  [[nodiscard]] const std::string& name() const { return destination_.path; }
  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  Destination destination_;
  std::string target_;
  std::string partial_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream_;
};

void write_file(const Destination& destination, std::string_view bytes);

}  // namespace dptrain
