#pragma once

// The partial files of this process, listed so that a signal handler can remove them.

#include <string>

namespace dptrain::unfinished {

void add(const std::string& path);
void forget(const std::string& path);

/// Removes every listed file, and forbids finishing any other. It is safe in a signal handler.
void abandon();
bool are_abandoned();

}  // namespace dptrain::unfinished
