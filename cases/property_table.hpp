#pragma once

// A fluid's table of properties. docs/fluids.md gives the format.

#include "cases/document.hpp"
#include "solver/case/case.hpp"

namespace dptrain {

/// Puts the contents of each table that the case names in the place of its path, so that whatever
/// is written from the case is whole. A path is from the case's folder, or else the current one.
void embed_tables(Document& document);

std::shared_ptr<const GasTable> read_gas_table(const Field& field);
std::shared_ptr<const Saturation> read_liquid_table(const Field& field);

}  // namespace dptrain
