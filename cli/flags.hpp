#pragma once

// No flag is taken and then ignored. One that asks for another result than the command would give
// is refused; one that merely has nothing to act on gets a warning.

#include <initializer_list>

#include "cli/commands.hpp"

namespace dptrain::cli {

using Flags = std::initializer_list<const char*>;

/// An `InputError` if any of these was given.
void refuse(const Arguments& a, Flags flags, const std::string& reason);
/// A warning for each of these that was given.
void note_idle(Arguments& a, Flags flags, const std::string& reason);
/// The same for the common flags, once the command has run.
void note_idle_common_flags(Arguments& a);

/// Whether one of the files that the command writes is standard output.
bool writes_standard_output(const Arguments& a);

/// Makes every integer flag of every command decimal, where CLI11 would read 010 as 8.
void read_integers_as_decimal(CLI::App& app);

}  // namespace dptrain::cli
