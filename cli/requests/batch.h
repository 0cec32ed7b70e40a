// What `cmcrt batch` does wherever its rows are computed.
#pragma once

#include <functional>
#include <span>
#include <stop_token>

#include "cli/command.h"
#include "cli/output/report.h"

namespace cmcrt {

/// The curves of the first query. Those that follow it in the file come with it, in case they can
/// share its work. Throws InputError to refuse the row.
using RowRunner = std::function<CurveReport(std::span<const Query>)>;

/// Prints each row's result in order. A row that is refused or fails is reported by its line, and
/// the rest go on; at the end that throws, an InputError if there were only refusals.
void run_batch(const Arguments& arguments, const RowRunner& run_row, const std::stop_token& stop);

}  // namespace cmcrt
