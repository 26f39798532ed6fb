#pragma once  // Released: add to it, but remove and reshape nothing.

// The case file's JSON Schema.

#include "cases/document.hpp"

namespace dptrain {

/// A JSON Schema of the case file, for editors. It checks names and shapes; the reader checks more.
Json case_schema();

}  // namespace dptrain
