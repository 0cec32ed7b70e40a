// The norm equation 4q = t^2 - v^2 D, whose solutions t are the traces of the curves over F_q with
// CM by D. Throughout, D < 0 is a discriminant and q is a power of a prime above 3.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/classgroup/form.h"
#include "common/classgroup/orders.h"

namespace cmcrt {

/// The v >= 0 that goes with t, if there is one.
std::optional<Integer> v_for_trace(int64_t D, const Integer& q, const Integer& t);

inline bool solves_norm_equation(int64_t D, const Integer& q, const Integer& t) {
  return v_for_trace(D, q, t).has_value();
}

/// Every solution, increasing, given that t is one: six for D = -3, four for D = -4, else t and -t.
std::vector<Integer> associated_traces(int64_t D, const Integer& q, const Integer& t);

/// Every solution, increasing, by Cornacchia's algorithm. If 0 is a solution it is the only one.
/// For a higher power of a prime, only the solutions that are prime to q.
std::vector<Integer> solve_norm_equation(int64_t D, const Integer& q);

/// The same for a prime q, from a square root of D modulo q in [0, q].
std::vector<Integer> solve_norm_equation(int64_t D, const Integer& q, Integer root);

// A primitive ideal of any norm n is named by a root x of the minimal polynomial of
// (D mod 2 + sqrt D) / 2, modulo n.

/// Such a root modulo ell^k, from a square root of D modulo the prime ell, which is not used for
/// ell = 2. Requires that ell splits, or that it ramifies and `power` is ell.
Integer ideal_root(int64_t D, const Integer& ell, const Integer& power, const Integer& root_of_D);

/// The class of that ideal. Requires D >= -10^17.
Form ideal_class(int64_t D, const Integer& n, const Integer& x);

/// |t| for a generator (t + v sqrt D) / 2 of that ideal, or nullopt if it is not principal.
std::optional<Integer> generator_trace(int64_t D, const Integer& n, const Integer& x);

}  // namespace cmcrt
