// Checks one field of a request against its D, and fills in D or the trace.
#include "api/check_request.h"
#include "api/joined.h"
#include "common/arith/big_field.h"
#include "common/classgroup/norm_equation.h"
#include "common/text/message_text.h"
#include "curves/check_field.h"
#include "search/find_discriminant.h"

namespace cmcrt {
namespace {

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
    throw OptionError(
        "a curve with trace 0 and q + 1 points is supersingular; see {supersingular}"_message);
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
    throw OptionError("only t = 0 solves " + equation +
                      ", and that curve is supersingular; see {supersingular}"_message);
  }
  return traces;
}

[[noreturn]] void refuse_trace(int64_t D, const FieldRequest& field, const SizeWording& wording) {
  const std::string choices = joined(ordinary_traces(D, field.q), ", ",
                                     [&](const Integer& t) { return wording.number(t); });
  throw InputError("no curve over F_q with CM by D = " + std::to_string(D) + " has the " +
                   wording.noun + " " + wording.number(field.trace) + "; the possible " +
                   wording.noun + "s are " + choices);
}

}  // namespace

FieldRequest check_trace(const Integer& q, const std::optional<Integer>& stated, bool is_order,
                         std::optional<int64_t>& D, const NoteTaker& note) {
  CMCRT_REQUIRE(stated || D);
  const SizeWording wording = is_order ? SizeWording{"order", q} : SizeWording{"trace", {}};
  FieldRequest field{q, 0};
  if (stated) {
    field.trace = is_order ? Integer(q + 1 - *stated) : *stated;
    check_hasse_bound(q, field.trace, wording);
  }
  if (const Integer p = check_field(q); stated && field.trace % p == 0) {
    throw InputError("the characteristic divides the trace, so no ordinary curve has that " +
                     wording.noun);
  }
  if (!D) {
    D = find_discriminant(q, field.trace);
    if (note) note("that " + wording.noun + " needs D = " + std::to_string(*D));
  } else if (!stated) {
    const std::vector<Integer> traces = ordinary_traces(*D, q);
    field.trace = traces[traces.size() / 2];  // They are sorted, and come in opposite pairs.
  } else if (!solves_norm_equation(*D, q, field.trace)) {
    refuse_trace(*D, field, wording);
  }
  return field;
}

}  // namespace cmcrt
