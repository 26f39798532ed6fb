#pragma once

// What the definitions of the commands share.

#include "cli/commands.hpp"

namespace dptrain::cli {

/// A subcommand, with the flags that all of them share.
CLI::App& command(CLI::App& app, Arguments& a, const char* name, const char* summary,
                  const char* example, std::function<Report()> action);

void add_table_flags(CLI::App& sub, Arguments& a);
/// The table that those flags describe, which is then one of the command's inputs.
TableRequest table(Arguments& a);

CLI::Validator count_up_to(double most);

void add_plot_command(CLI::App& app, Arguments& a);

}  // namespace dptrain::cli
