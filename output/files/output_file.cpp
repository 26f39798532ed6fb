// Checks a destination, writes a partial file beside it, and renames that when it is whole.

#include "output/files/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <filesystem>
#include <optional>
#include <random>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "output/files/unfinished.hpp"

namespace dptrain {

namespace fs = std::filesystem;

namespace {

/// Where a name leads: a descriptor that this process holds, or a file that need not exist yet.
struct Target {
  std::optional<int> descriptor = {};
  fs::path file = {};

  auto operator<=>(const Target& other) const = default;
};

/// Links are followed one by one, since /dev/stdout would otherwise lead to the file that standard
/// output is appended to, and a dangling link to nothing.
Target target_of(const std::string& name) {
  constexpr int most_links = 40;
  if (name == "-") return {STDOUT_FILENO};
  std::error_code ignored;
  fs::path path = fs::absolute(name, ignored);
  for (int links = 0; links <= most_links; ++links) {
    const fs::path folder = fs::canonical(path.parent_path(), ignored);
    if (!fs::is_directory(folder, ignored))
      throw InputError(name, links == 0 ? "its folder does not exist"
                                        : "is a link into a folder that does not exist");
    const std::string last = path.filename().string();
    if (int number = 0; folder == fs::canonical("/dev/fd", ignored) &&
                        std::from_chars(last.data(), last.data() + last.size(), number).ptr ==
                            last.data() + last.size())
      return {number};
    if (!fs::is_symlink(path, ignored)) return {.file = folder / last};
    path = folder / fs::read_symlink(path, ignored);
  }
  throw InputError(name, "is a loop of links");
}

/// A stream that writes where the descriptor does, without emptying or replacing its file.
std::FILE* share(int descriptor) {
  const int copy = dup(descriptor);
  std::FILE* const stream = copy < 0 ? nullptr : fdopen(copy, "wb");
  if (stream == nullptr && copy >= 0) close(copy);
  return stream;
}

/// Some file systems cannot sync at all, which is no failure of the write.
bool synced(int descriptor) {
  return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

/// Makes a rename last. If it does not, the old file is still whole.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  synced(descriptor);
  close(descriptor);
}

}  // namespace

std::string Destination::extension() const { return folded(fs::path(path).extension().string()); }

bool Destination::is_standard_output() const {
  try {
    return !path.empty() && target_of(path).descriptor == STDOUT_FILENO;
  } catch (const InputError&) {
    return false;
  }
}

void Destination::check() const {
  if (path == "-") return;
  std::error_code ignored;
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, input == "-" ? "/dev/stdin" : input, ignored) &&
        fs::is_regular_file(path, ignored))
      throw InputError(path, "is an input of this command; write to another file");
  }
  if (path.empty() || fs::is_directory(path, ignored)) throw InputError(path, "is not a file name");
  if (const Target target = target_of(path); !force && fs::is_regular_file(target.file, ignored))
    throw InputError(path, "exists; give --force to replace it");
}

void check_distinct(const std::vector<std::string>& paths) {
  std::set<Target> taken;
  for (const std::string& path : paths) {
    if (path.empty()) continue;
    const Target target = target_of(path);
    if (target.file != "/dev/null" && !taken.insert(target).second)
      throw InputError(path, "would get two outputs; give each its own file");
  }
}

OutputFile::OutputFile(Destination destination)
    : destination_(std::move(destination)), stream_(stdout, std::fflush) {
  destination_.check();
  const auto [descriptor, file] = target_of(name());
  if (descriptor == STDOUT_FILENO) return;
  std::FILE* opened = nullptr;
  if (descriptor) {
    opened = share(*descriptor);
  } else if (std::error_code ignored; fs::is_other(name(), ignored)) {
    opened = std::fopen(name().c_str(), "wb");
  } else {
    target_ = file.string();
    partial_ = (file.parent_path() / fmt::format(".{}.{:08x}.partial",
                                                 file.filename().string().substr(0, 200),
                                                 std::random_device()()))
                   .string();
    unfinished::add(partial_);
    opened = std::fopen(partial_.c_str(), "wbx");
  }
  if (opened == nullptr) {
    const std::string reason = std::generic_category().message(errno);
    unfinished::forget(partial_);
    throw InputError(name(), "cannot be written: " + reason);
  }
  stream_ = {opened, std::fclose};
}

OutputFile::~OutputFile() {
  if (partial_.empty()) return;
  std::error_code ignored;
  fs::remove(partial_, ignored);
  unfinished::forget(partial_);
}

void OutputFile::fail() const {
  throw std::system_error(errno, std::generic_category(), name() + ": could not be written");
}

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stream_.get()) != bytes.size())
    fail();
}

void OutputFile::commit() {
  if (unfinished::are_abandoned()) throw std::runtime_error(name() + ": interrupted");
  // Without this, a loss of power could keep the new name and lose the contents of both files.
  if (!partial_.empty() && (std::fflush(stream_.get()) != 0 || !synced(fileno(stream_.get()))))
    fail();
  if (stream_.get_deleter()(stream_.release()) != 0) fail();
  if (partial_.empty()) return;
  destination_.check();
  if (std::error_code ignored; fs::exists(target_, ignored))
    fs::permissions(partial_, fs::status(target_, ignored).permissions(), ignored);
  fs::rename(partial_, target_);
  unfinished::forget(std::exchange(partial_, {}));
  sync_folder(fs::path(target_).parent_path());
}

void write_file(const Destination& destination, std::string_view bytes) {
  OutputFile file(destination);
  file.write(bytes);
  file.commit();
}

}  // namespace dptrain
