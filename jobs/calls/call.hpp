#pragma once

// A command by name, from a JSON object of its options:
//
//     call("invert", {{"case", meter}, {"readings", {{"dp1", {10620}}, {"dp2", {12770}}}}})
//
// In place of an input's path may stand a case as an object, or a table as an object of columns.
// Nothing is read or written but the paths that the request names. An unknown command or option, a
// missing one, or a value that it cannot take is an `InputError`. What then goes wrong in the
// command is in the answer, under "status" and "message".

#include "jobs/calls/command.hpp"

namespace dptrain {

/// What the command line prints with --json.
Json call(std::string_view name, Json options);

struct Reply {
  Report report;
  std::string document = {};  ///< As the `Request` has it, and the notes too.
  std::vector<std::string> notes = {};
  bool wrote_standard_output = false;
};

/// All that the command has to say. `progress` is that of `Execution`; a face with commands of its
/// own gives its own `commands`.
Reply call(std::string_view name, const Json& options, std::function<void(double)> progress,
           Commands (*commands)(Request&) = commands_for);

Report failure(const char* status, const std::string& message, int exit_code);
/// Moves its JSON out, which may hold many rows, and adds its warnings and its refusal.
Json take_answer(Report& report);

}  // namespace dptrain
