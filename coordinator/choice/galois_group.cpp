#include "coordinator/choice/galois_group.h"

#include "common/arith/word.h"

namespace cmcrt {
namespace {

std::vector<ClassGroup::Exponents> ramified_classes(ClassGroup& classes, Invariant invariant) {
  CMCRT_REQUIRE(!why_unsuitable(invariant, classes.discriminant()));
  std::vector<ClassGroup::Exponents> ramified;
  for (const auto& [ell, exponent] : factor(invariant.level)) {
    if (kronecker(classes.discriminant(), ell) == 0)
      ramified.push_back(classes.prime_log(ell).value());
  }
  return ramified;
}

}  // namespace

GaloisGroup::GaloisGroup(ClassGroup& classes, Invariant invariant)
    : classes_(classes),
      invariant_(invariant),
      quotient_(classes.quotient(ramified_classes(classes, invariant))) {}

std::optional<Element> GaloisGroup::prime_element(uint64_t ell) const {
  const auto& exponents = classes_.prime_log(ell);
  if (!exponents) return std::nullopt;
  return quotient_.image(*exponents);
}

double height_factor(Invariant invariant) {
  if (invariant.is_weber()) return 72;
  double result = 1;
  for (const auto& [ell, exponent] : factor(invariant.level))
    result *= static_cast<double>(ell + 1) / 2;
  return result;
}

}  // namespace cmcrt
