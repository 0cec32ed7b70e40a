// Folding: a worker adds up the CRT terms of a batch itself, and sends one record for each integer
// in place of k digits for each integer and prime.
//
// Of a folded prime it sends only checksums: for each place of a digit, the sum over the integers
// of that digit times a fixed weight. The same weights on the records must give what the checksums
// add to the sums. So the fold is tied to the checksums, and a second result can test those.
#pragma once

#include <span>
#include <vector>

#include "common/crt/frame.h"
#include "common/work/task.h"

namespace cmcrt {

/// Which primes of a task to fold.
struct FoldOrder {
  CrtFrame frame;
  std::vector<Integer> inverses;  ///< 1 / M_i mod m_i for each prime, or 0 to leave it as it is.
};

/// Whether folding so many primes at least halves their bytes.
inline bool is_worth_folding(const CrtFrame& frame, size_t primes) {
  return primes * frame.power >= 2 * frame.record_words();
}

/// Checks an order from outside against its valid plan. Throws InputError.
void validate(const FoldOrder& order, const Plan& plan, const Task& task);

/// Of one prime's digits: two words for each of the k places, lowest first.
std::vector<uint64_t> checksums(std::span<const uint64_t> digits, size_t power);

/// Replaces the values of the order's primes by their checksums, and sets the result's fold.
void fold(Result& result, const FoldOrder& order, Backend backend);

/// Whether the fold agrees with the checksums. Requires a result of the order's shape.
bool is_consistent(const Result& result, const FoldOrder& order);

}  // namespace cmcrt
