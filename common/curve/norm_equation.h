// The norm equation 4q = t^2 - v^2 D, whose solutions t are the traces of the curves over F_q with
// CM by D. Throughout, D < 0 is a discriminant and q > 3 is prime.
#pragma once

#include <cstdint>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// Whether some integer v goes with t.
bool solves_norm_equation(int64_t D, const Integer& q, const Integer& t);

/// Every solution, increasing, given that t is one: six for D = -3, four for D = -4, else t and -t.
std::vector<Integer> associated_traces(int64_t D, const Integer& q, const Integer& t);

/// Every solution, increasing, by Cornacchia's algorithm. If 0 is a solution it is the only one.
std::vector<Integer> solve_norm_equation(int64_t D, const Integer& q);

}  // namespace cmcrt
