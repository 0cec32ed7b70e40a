// What `cmcrt batch` does wherever its rows are computed.
#pragma once

#include "cli/command.h"

namespace cmcrt {

/// Prints each row's result in order. A row that is refused or fails is reported by its line, and
/// the rest go on; at the end that throws, an InputError if there were only refusals.
void run_batch(const Arguments& arguments, const std::stop_token& stop);

}  // namespace cmcrt
