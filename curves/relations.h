// Short relations in a class group, and the cycles of isogenies that they predict.
//
// Phi_ell does not tell an ideal of norm ell from its conjugate, so a relation is kept without its
// signs, and the signs that close a cycle are found by walking from both of its ends.
#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>
#include <vector>

#include "common/arith/finite_field.h"
#include "common/classgroup/class_group.h"

namespace cmcrt {

struct IdealPower {
  uint32_t ell;
  uint32_t exponent;  ///< Positive.
};

/// Powers of split prime ideals whose product is principal for some choice of conjugates.
using Relation = std::vector<IdealPower>;

/// The least odd prime above `after`, prime to q, that splits in Z[pi], where pi has norm q and
/// the discriminant given. A curve with that Frobenius has exactly two such isogenies over F_q.
uint32_t next_walking_prime(uint32_t after, const Integer& frobenius_discriminant,
                            const Integer& q);

/// How many primes make the cycles of a class group of this order the cheapest to find.
size_t walking_prime_count(uint64_t class_number);

/// A basis of the relations between these split primes, the cheapest to walk first.
std::vector<Relation> short_relations(ClassGroup& group, const std::vector<uint32_t>& primes);

/// The conductor of Z[alpha], for every generator alpha of every choice of conjugates that is
/// principal in the maximal order, whose discriminant is D_K.
std::vector<Integer> generator_conductors(const Relation& relation, int64_t D_K);

struct IsogenyStep {
  uint32_t ell;
  Integer j;  ///< The code of where it arrives.
};

/// A path from j back to j that follows the relation, or nullopt if the relation does not hold in
/// the endomorphism ring. Requires an ordinary j other than 0 and 1728, and walking primes.
/// Throws Cancelled.
std::optional<std::vector<IsogenyStep>> find_cycle(const Relation& relation, const Integer& j,
                                                   const FiniteField& F,
                                                   const std::stop_token& stop);

}  // namespace cmcrt
