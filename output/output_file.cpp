#include "output/output_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <filesystem>
#include <random>

#include "closure/error.hpp"

namespace dptrain {

namespace fs = std::filesystem;

std::string Destination::extension() const { return folded(fs::path(path).extension().string()); }

void Destination::check() const {
  if (path == "-") return;
  std::error_code ignored;
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, input == "-" ? "/dev/stdin" : input, ignored) &&
        fs::is_regular_file(path, ignored))
      throw InputError(path, "is an input of this command; write to another file");
  }
  const fs::path folder = fs::path(path).parent_path();
  if (path.empty() || fs::is_directory(path, ignored)) throw InputError(path, "is not a file name");
  if (!folder.empty() && !fs::is_directory(folder, ignored))
    throw InputError(path, "its folder does not exist");
  if (!force && fs::is_regular_file(path, ignored))
    throw InputError(path, "exists; give --force to replace it");
}

OutputFile::OutputFile(Destination destination)
    : destination_(std::move(destination)), stream_(stdout, std::fflush) {
  destination_.check();
  if (name() == "-") return;
  std::error_code ignored;
  const bool is_special = fs::is_other(name(), ignored);
  if (!is_special) {
    const fs::path target =
        fs::is_symlink(name(), ignored) ? fs::weakly_canonical(name()) : fs::path(name());
    target_ = target.string();
    partial_ = (target.parent_path() / fmt::format(".{}.{:08x}.partial",
                                                   target.filename().string().substr(0, 200),
                                                   std::random_device()()))
                   .string();
  }
  std::FILE* opened =
      is_special ? std::fopen(name().c_str(), "wb") : std::fopen(partial_.c_str(), "wbx");
  if (opened == nullptr)
    throw InputError(name(), "cannot be written: " + std::generic_category().message(errno));
  stream_ = {opened, std::fclose};
}

OutputFile::~OutputFile() {
  if (std::error_code ignored; !partial_.empty()) fs::remove(partial_, ignored);
}

void OutputFile::fail() const {
  throw std::system_error(errno, std::generic_category(), name() + ": could not be written");
}

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stream_.get()) != bytes.size())
    fail();
}

void OutputFile::commit() {
  if (stream_.get_deleter()(stream_.release()) != 0) fail();
  if (partial_.empty()) return;
  destination_.check();
  if (std::error_code ignored; fs::exists(target_, ignored))
    fs::permissions(partial_, fs::status(target_, ignored).permissions(), ignored);
  fs::rename(partial_, target_);
  partial_.clear();
}

void write_file(const Destination& destination, std::string_view bytes) {
  OutputFile file(destination);
  file.write(bytes);
  file.commit();
}

}  // namespace dptrain
