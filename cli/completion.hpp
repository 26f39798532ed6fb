#pragma once

// Shell completion. Each script only passes the words typed so far to the program, so that it never
// falls behind the commands. Where the program offers nothing, the shell offers files.

#include <CLI/CLI.hpp>

#include "jobs/calls/command.hpp"

namespace dptrain::cli {

/// The first argument with which a script asks.
inline constexpr std::string_view completion_request = "__complete";

/// The command that prints a script.
void add_completion_command(Commands& all, Request& r);

/// What the last of these words, which may be empty, can become.
std::vector<std::string> completions(const CLI::App& app, std::vector<std::string> words);

}  // namespace dptrain::cli
