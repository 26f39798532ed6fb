#pragma once

#include "cases/memory_files.hpp"
#include "jobs/calls/command.hpp"

namespace dptrain {

/// Sets the command's options from a JSON object, and returns the flags of those that it states.
/// Each case or table that it holds goes into `inputs`, under a name such as "<case>".
std::set<std::string> read_options(const Command& command, const Json& stated, MemoryFiles& inputs);

}  // namespace dptrain
