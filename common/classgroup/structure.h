// The class group as a number theorist wants it written down.
#pragma once

#include <cstdint>
#include <stop_token>
#include <vector>

#include "common/classgroup/form.h"

namespace cmcrt {

struct FormOfOrder {
  Form form;  ///< Reduced.
  uint64_t order = 1;
};

struct PresentedPrime {
  uint64_t norm = 0;
  FormOfOrder relative;  ///< Its class, and the order of that modulo the primes before it.
};

struct ClassGroupStructure {
  int64_t D = 0;
  uint64_t class_number = 1;
  /// Independent generators, whose orders are the invariant factors, largest first.
  std::vector<FormOfOrder> generators{};
  /// The polycyclic presentation by the least primes that add something.
  std::vector<PresentedPrime> presentation{};
};

/// Requires a discriminant with -10^17 <= D < 0. Throws Cancelled.
ClassGroupStructure describe_class_group(int64_t D, const std::stop_token& stop = {});

}  // namespace cmcrt
