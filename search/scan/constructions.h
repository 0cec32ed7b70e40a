// The families with one D: those that are polynomials in a seed x, and that of Cocks and Pinch. The
// order of their members is frozen; docs/search.md gives it.
#pragma once

#include "search/scan/scan_job.h"

namespace cmcrt {
/// Throws InputError if the request can have no row.
void check_construction(const SearchRequest& request);

/// The first `count` rows, or as many as there are. Throws Cancelled, and InputError if it gives
/// up.
SearchResult construct_rows(const SearchRequest& request, const RowTaker& on_row,
                            const std::stop_token& stop);

/// A rough forecast of its processor time, from the time that some candidates take here.
double construction_seconds(const SearchRequest& request, const std::stop_token& stop);

}  // namespace cmcrt
