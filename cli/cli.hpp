#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace dptrain::cli {

struct Streams {
  std::ostream& out;
  std::ostream& err;
  bool colour = false;    ///< Standard output is a terminal.
  bool progress = false;  ///< Standard error is one.
};

/// Runs one command line, without the program's name, and returns its exit code.
int run(std::vector<std::string> arguments, const Streams& streams);

/// The same on the standard streams, with this process's signals taken over.
int run_process(const std::vector<std::string>& arguments);

}  // namespace dptrain::cli
