// Prints a class polynomial or its decomposition, a coefficient at a time: the text, which is 2.4
// times the size of the numbers, is never held whole.
#pragma once

#include <cstdint>
#include <span>
#include <stop_token>

#include "cli/output/format.h"
#include "common/work/request.h"

namespace cmcrt {

struct PolynomialReport {
  Request request;
  Invariant invariant;
  uint64_t class_number = 0;
  std::span<const Integer> coefficients;  ///< As JobState holds them.
  uint64_t m = 1;                         ///< The degree of V, for a decomposition.
};

/// Writes to standard output. Throws as write_output does, and Cancelled.
void print_polynomials(const PolynomialReport& report, Format format, const std::stop_token& stop);

}  // namespace cmcrt
