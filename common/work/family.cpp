#include "common/work/family.h"

#include <algorithm>

namespace cmcrt {

std::optional<Integer> FamilyPolynomial::operator()(const Integer& x) const {
  Integer value;
  for (const int64_t coefficient : coefficients) value *= x, value += coefficient;
  if (denominator == 1) return value;
  if (mpz_fdiv_q_ui(value.get_mpz_t(), value.get_mpz_t(), denominator) != 0) return std::nullopt;
  return value;
}

std::span<const Family> families() {
  using enum Construction;
  // Never destroyed, as a host may exit while a call runs on another thread.
  static const auto& table = *new std::vector<Family>{
      {"", kOneField},
      // Miyaji, Nakabayashi and Takano, with the cofactors of Scott and Barreto.
      {"mnt3", kMnt, 3, {{1, 1, 1}}},
      {"mnt4", kMnt, 4, {{1, 0, 1}}},
      {"mnt6", kMnt, 6, {{1, -1, 1}}},
      {.name = "freeman",
       .construction = kPell,
       .embedding_degree = 10,
       .r = {{25, 25, 15, 5, 1}},
       .t = {{10, 5, 3}},
       .q = {{25, 25, 25, 10, 3}},
       .pell = {5, 15, 15, -20}},
      {"cocks-pinch", kCocksPinch},
      // Barreto and Naehrig.
      {"bn", kEverySeed, 12, {{36, 36, 18, 6, 1}}, {{6, 0, 1}}, {{36, 36, 24, 6, 1}}, -3},
      // Barreto, Lynn and Scott: r = Phi_k(x), and q = (x - 1)^2 r / 3 + x.
      {.name = "bls12",
       .construction = kEverySeed,
       .embedding_degree = 12,
       .r = {{1, 0, -1, 0, 1}},
       .t = {{1, 1}},
       .q = {{1, -2, 0, 2, 0, 1, 1}, 3},
       .D = -3,
       .seeds = "1 mod 3"},
      {.name = "bls24",
       .construction = kEverySeed,
       .embedding_degree = 24,
       .r = {{1, 0, 0, 0, -1, 0, 0, 0, 1}},
       .t = {{1, 1}},
       .q = {{1, -2, 1, 0, -1, 2, -1, 0, 1, 1, 1}, 3},
       .D = -3,
       .seeds = "1 mod 3"}};
  return table;
}

const Family* find_family(std::string_view name) {
  const auto found = std::ranges::find(families(), name, &Family::name);
  return found == families().end() ? nullptr : &*found;
}

}  // namespace cmcrt
