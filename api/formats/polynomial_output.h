// Writes a class polynomial or its decomposition, a coefficient at a time: the text, which is 2.4
// times the size of the numbers, is never held whole.
#pragma once

#include "api/formats/format.h"
#include "api/outcome.h"

namespace cmcrt {

using TextSink = std::function<void(std::string_view)>;

/// Throws what the sink does, and Cancelled.
void write_polynomials(const PolynomialReport& report, Format format, const TextSink& sink,
                       const std::stop_token& stop);

}  // namespace cmcrt
