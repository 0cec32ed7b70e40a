// Cheap checks come first, so that a slip in D never waits for a primality test of a huge q.
#include "common/input/check_request.h"

#include <algorithm>

#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/curve/norm_equation.h"
#include "common/error.h"
#include "common/input/check_field.h"
#include "common/input/find_discriminant.h"
#include "common/input/message_text.h"
#include "common/input/number.h"

namespace cmcrt {
namespace {

constexpr uint64_t kMaxSubgroupOrder = UINT32_MAX;  // Above every h(D) within the limit on D.

void check_presence(const RequestText& text, Purpose purpose) {
  const bool has_size = text.trace || text.order;
  if (text.trace && text.order) throw InputError("give the trace or the order, not both");
  if (!text.q && has_size) throw InputError("q is missing: a trace or an order needs its field");
  if (!text.D && !has_size) {
    throw InputError("D is missing: give it with -D, or give q and the order or the trace");
  }
  if (!text.q && purpose == Purpose::kCurve)
    throw InputError("q is missing: give it with -q, or search for it with --bits");
}

void check_bits(const std::string& name, const Integer& x) {
  if (bit_length(x) <= kMaxFieldBits) return;
  throw InputError(name + " has " + std::to_string(bit_length(x)) + " bits, past the limit of " +
                   std::to_string(kMaxFieldBits));
}

// Speaks of a trace as the user did: as itself, or as an order.
struct SizeWording {
  std::string noun;
  std::optional<Integer> q;  // Set for orders.

  [[nodiscard]] std::string number(const Integer& t) const {
    return abbreviated(q ? Integer(*q + 1 - t) : t);
  }
};

void check_hasse_bound(const Integer& q, const Integer& t, const SizeWording& wording) {
  if (t == 0)
    throw InputError("a curve with trace 0 and q + 1 points is supersingular; see --supersingular");
  const Integer bound = Integer(sqrt(4 * q)) * (wording.q ? 1 : -1);
  if (abs(t) <= abs(bound)) return;
  throw InputError("no curve over F_q has the " + wording.noun + " " + wording.number(t) +
                   ": by Hasse's bound it lies from " + wording.number(bound) + " to " +
                   wording.number(-bound));
}

std::vector<Integer> ordinary_traces(int64_t D, const Integer& q) {
  std::vector<Integer> traces = solve_norm_equation(D, q);
  const std::string equation = "the norm equation 4q = t^2 - v^2 D for D = " + std::to_string(D);
  if (traces.empty()) {
    throw InputError("q fails " + equation + ": " +
                     (4 * q < -D                    ? "4q is less than |D|"
                      : legendre(Integer(D), q) < 0 ? "D is not a square mod q"
                      : legendre(Integer(D), as_power(q).base) <= 0
                          ? "the characteristic does not split"
                          : "the primes above q are not principal"));
  }
  if (traces.front() == 0) {
    throw InputError("only t = 0 solves " + equation +
                     ", and that curve is supersingular; see --supersingular");
  }
  return traces;
}

void check_trace(const Request& request, const SizeWording& wording) {
  if (solves_norm_equation(request.D, request.q, request.trace)) return;
  std::string choices;
  for (const Integer& t : ordinary_traces(request.D, request.q)) {
    choices += (choices.empty() ? "" : ", ") + wording.number(t);
  }
  throw InputError("no curve over F_q with CM by D = " + std::to_string(request.D) + " has the " +
                   wording.noun + " " + wording.number(request.trace) + "; the possible " +
                   wording.noun + "s are " + choices);
}

std::optional<Invariant> read_invariant(const std::string& text) {
  return text == "best" ? std::nullopt : std::optional(parse_invariant(text));
}

std::optional<uint64_t> read_subgroup_order(const std::optional<std::string>& text) {
  if (!text) return std::nullopt;
  return parse_count("the subgroup order", *text, 1, kMaxSubgroupOrder);
}

}  // namespace

Integer read_field_size(const std::string& text) {
  Integer q = parse_number("q", text);
  if (q <= 3) throw InputError("q must be a prime above 3, not " + abbreviated(q));
  check_bits("q", q);
  return q;
}

void check_invariant(const Request& request) {
  if (!request.invariant) return;
  if (const auto cause = why_unsuitable(*request.invariant, request.D)) throw InputError(*cause);
}

Request read_method(const RequestText& text) {
  Request request;
  if (text.algorithm) request.algorithm = parse_count("the algorithm", *text.algorithm, 1, 2);
  if (text.invariant) request.invariant = read_invariant(*text.invariant);
  request.subgroup_order = read_subgroup_order(text.subgroup_order);
  return request;
}

int64_t read_discriminant(const std::string& text, std::vector<std::string>& notes) {
  const Integer value = parse_number("D", text);
  if (value == 0) throw InputError("D must be negative, not 0");
  if (abs(value) > kMaxDiscriminant) {
    throw InputError("D = " + abbreviated(value) + " is past the limit |D| <= 10^17");
  }
  const int64_t D = -std::abs(value.get_si());
  if ((D & 3) > 1) {
    throw InputError("D = " + std::to_string(D) + " is not a discriminant, as it is not 0 or 1 " +
                     "mod 4; did you mean " + std::to_string(4 * D) + "?");
  }
  if (value > 0) notes.push_back("D must be negative: using D = " + std::to_string(D));
  return D;
}

CheckedRequest check_polynomial_request(const PolynomialText& text, Goal goal) {
  if (!text.D) throw InputError("D is missing: give it with -D");
  if (text.subgroup_order && goal != Goal::kDecomposition) {
    throw InputError("a class polynomial has no subgroup order; its decomposition has");
  }
  CheckedRequest checked;
  auto& [request, notes] = checked;
  request.goal = goal;
  request.algorithm = 1;
  request.D = read_discriminant(*text.D, notes);
  request.invariant = read_invariant(text.invariant.value_or("j"));
  request.subgroup_order = read_subgroup_order(text.subgroup_order);
  check_invariant(request);
  if (!text.modulus) return checked;
  request.q = parse_number("the modulus", *text.modulus);
  if (request.q < 2) {
    throw InputError("the modulus must be at least 2, not " + abbreviated(request.q) +
                     "; leave it out to work over Z");
  }
  check_bits("the modulus", request.q);
  return checked;
}

CheckedRequest check_request(const RequestText& text, Purpose purpose) {
  check_presence(text, purpose);
  CheckedRequest checked{read_method(text), {}};
  auto& [request, notes] = checked;
  if (text.D) {
    request.D = read_discriminant(*text.D, notes);
    check_invariant(request);
  }
  if (!text.q) return checked;

  const Integer& q = request.q = read_field_size(*text.q);
  const SizeWording wording = text.order ? SizeWording{"order", q} : SizeWording{"trace", {}};
  if (text.order) request.trace = q + 1 - parse_number("the order", *text.order);
  if (text.trace) request.trace = parse_number("the trace", *text.trace);
  if (text.order || text.trace) check_hasse_bound(q, request.trace, wording);
  if (const Integer p = check_field(q); request.trace != 0 && request.trace % p == 0) {
    throw InputError("the characteristic divides the trace, so no ordinary curve has that " +
                     wording.noun);
  }

  if (!text.D) {
    request.D = find_discriminant(q, request.trace);
    notes.push_back("that " + wording.noun + " needs D = " + std::to_string(request.D));
    check_invariant(request);
  } else if (request.trace == 0) {
    const std::vector<Integer> traces = ordinary_traces(request.D, q);
    request.trace = traces[traces.size() / 2];  // They are sorted, and come in opposite pairs.
  } else {
    check_trace(request, wording);
  }
  return checked;
}

}  // namespace cmcrt
