// Runs gnuplot as a child process, and collects its output.

#include "output/figures/gnuplot.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "output/figures/figure.hpp"

namespace dptrain {
namespace {

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

File scratch_file(const std::string& contents = {}) {
  File file(std::tmpfile(), std::fclose);
  if (!file || std::fwrite(contents.data(), 1, contents.size(), file.get()) != contents.size() ||
      std::fseek(file.get(), 0, SEEK_SET) != 0) {
    throw std::system_error(errno, std::generic_category(), "no temporary file could be written");
  }
  return file;
}

std::string contents_of(const File& file) {
  std::string bytes;
  std::array<char, 65536> block{};
  for (ssize_t count = 0; (count = pread(fileno(file.get()), block.data(), block.size(),
                                         static_cast<off_t>(bytes.size()))) > 0;)
    bytes.append(block.data(), static_cast<std::size_t>(count));
  return bytes;
}

}  // namespace

std::string run_gnuplot(const std::string& script) {
  const std::array streams{scratch_file(script), scratch_file(), scratch_file()};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (std::size_t i = 0; i < streams.size(); ++i)
    posix_spawn_file_actions_adddup2(&actions, fileno(streams.at(i).get()), static_cast<int>(i));
  std::string program = "gnuplot";
  std::string no_start_up_files = "--default-settings";
  const std::array<char*, 3> arguments{program.data(), no_start_up_files.data(), nullptr};
  pid_t child = 0;
  const int refused =
      posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (refused != 0)
    throw MissingProgram(
        "figures need gnuplot; install it (on Debian or Ubuntu: apt install gnuplot-nox). `plot "
        "--data FILE.csv` writes the numbers without it");
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  std::string picture = contents_of(streams[1]);
  if (status != 0 || picture.empty())
    throw std::runtime_error("gnuplot failed: " +
                             printable(contents_of(streams[2]).substr(0, 600)));
  return picture;
}

}  // namespace dptrain
