#pragma once

// A command's declared options as CLI11's, and back as a JSON request.

#include <CLI/CLI.hpp>

#include "jobs/calls/command.hpp"

namespace dptrain::cli {

void add_subcommand(CLI::App& app, const Command& command);

/// The options that the parsed line gave.
Json request_of(const CLI::App& subcommand, const Command& command);

}  // namespace dptrain::cli
