// Curves that other people built by the CM method: tests/data/published_curves.tsv.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

struct PublishedCurve {
  std::string name;
  int64_t D = 0;
  uint64_t class_number = 0;
  Integer q, order;
  Integer a, b;  ///< y^2 = x^3 + ax + b.
};

std::vector<PublishedCurve> published_curves();

}  // namespace cmcrt
