#include "common/input/check_query.h"

#include <algorithm>

#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/arith/word.h"
#include "common/curve/norm_equation.h"
#include "common/curve/order_conditions.h"
#include "common/error.h"
#include "common/input/message_text.h"
#include "common/input/number.h"

namespace cmcrt {
namespace {

using TextMember = std::optional<std::string> QueryText::*;

void refuse_fields(const QueryText& text, std::initializer_list<TextMember> members,
                   const char* because) {
  for (const QueryField& field : query_fields()) {
    if (text.*field.text && std::ranges::find(members, field.text) != members.end()) {
      throw InputError(std::string(field.option) + " " + because);
    }
  }
}

void require_room_for_model(Model model, const Integer& order, const std::string& remark) {
  if (model == Model::kWeierstrass || residue(order, 4) == 0) return;
  throw InputError(std::string("no ") +
                   (model == Model::kEdwards ? "twisted Edwards" : "Montgomery") +
                   " model exists: its order is always a multiple of 4, " + remark);
}

void require_model_for_order(Model model, const Integer& order) {
  require_room_for_model(model, order, "and " + abbreviated(order) + " is not");
}

void require_divisors(const std::vector<Integer>& factors, const Integer& multiple) {
  for (const Integer& factor : factors) {
    if (multiple % factor != 0)
      throw InputError("the factor " + abbreviated(factor) + " does not divide the order");
  }
}

void require_total_bits(const std::vector<Integer>& sizes) {
  size_t bits = 0;
  for (const Integer& q : sizes) bits += bit_length(q);
  if (sizes.size() == 1 || bits <= kMaxFieldBits) return;
  throw InputError("the fields have more than " + std::to_string(kMaxFieldBits) +
                   " bits together, which is the limit");
}

/// Broeker's choice. For a prime -D the class number is odd, which gives H_D a root modulo q.
int64_t supersingular_discriminant(const Integer& q) {
  if (residue(q, 4) == 3) return -4;
  int64_t D = -3;
  while (!is_prime(-D) || legendre(Integer(D), q) != -1) D -= 4;
  return D;
}

void check_supersingular(const QueryText& text, CheckedQuery& checked) {
  refuse_fields(
      text,
      {&QueryText::bits, &QueryText::cycle, &QueryText::prime_twist, &QueryText::twist_cofactor,
       &QueryText::algorithm, &QueryText::invariant, &QueryText::subgroup_order},
      "does not go with --supersingular");
  if (list_items(text.q).size() != 1)
    throw InputError("--supersingular needs one prime q: give it with -q");
  int64_t D = text.D ? read_discriminant(*text.D, checked.notes) : 0;
  const Integer q = read_field_size(*text.q);
  if ((text.trace && parse_number("the trace", *text.trace) != 0) ||
      (text.order && parse_number("the order", *text.order) != q + 1)) {
    throw InputError("a supersingular curve over a prime field has trace 0 and q + 1 points");
  }
  if (!is_probable_prime(q))
    throw InputError("--supersingular needs a prime q, and " + abbreviated(q) + " is not prime");
  if (const OrderConditions conditions = read_conditions(text); !meets(conditions, {q, 0})) {
    throw InputError("a curve with q + 1 points does not have " + describe(conditions));
  }
  if (D == 0) D = supersingular_discriminant(q);
  if (mpz_si_kronecker(fundamental_discriminant(D), q.get_mpz_t()) == 1) {
    throw InputError("q splits in the field of D = " + std::to_string(D) +
                     ", so those curves are ordinary modulo q");
  }
  checked.query.request = {D, q, 0, 1, kJ, {}, Goal::kClassPolynomial};
  checked.query.supersingular = true;
}

void check_search(const QueryText& text, CheckedQuery& checked) {
  refuse_fields(text, {&QueryText::trace}, "needs its field, and q is missing");
  if (text.bits) {
    refuse_fields(text, {&QueryText::q, &QueryText::order, &QueryText::factors},
                  "does not go with --bits, which searches for q");
    if (!text.D) throw InputError("D is missing: --bits needs -D");
  }
  if (list_items(text.order).size() > 1) throw InputError("several orders need a -q for each");
  Query& query = checked.query;
  query.request = read_method(text);
  if (text.D) {
    query.request.D = read_discriminant(*text.D, checked.notes);
    check_invariant(query.request);
  }
  const FieldSearch& search = query.search.emplace(read_search(text));
  const OrderConditions& conditions = search.conditions;
  if (text.bits) {
    if (bit_length(Integer(query.request.D)) > search.bits + 2) {
      throw InputError("q has too few bits: the norm equation needs 4q > |D|");
    }
    require_room_for_model(query.style.model, conditions.cofactor,
                           "so give a --cofactor such as 4 or 8");
    if (const auto cause = why_never_met(conditions, query.request.D)) throw InputError(*cause);
    return;
  }
  require_model_for_order(query.style.model, search.order);
  require_divisors(query.style.factors, search.order);
  if (const OrderConditions own{conditions.cofactor, 0, conditions.cycle};
      !meets(own, {search.order, 1})) {
    throw InputError("a curve of order " + abbreviated(search.order) + " does not have " +
                     describe(own));
  }
}

/// Without a stated order, takes the twist of least |t| that meets the conditions, t > 0 first.
void apply_conditions(const OrderConditions& conditions, bool stated, Request& request) {
  std::vector<Integer> traces{request.trace};
  if (!stated) traces = associated_traces(request.D, request.q, request.trace);
  std::ranges::sort(traces, {}, [](const Integer& t) { return Integer(2 * abs(t) - sgn(t)); });
  for (const Integer& t : traces) {
    request.trace = t;
    if (meets(conditions, {request.q, t})) return;
  }
  throw InputError(
      (stated ? "a curve of order " + abbreviated(request.q + 1 - request.trace) + " does not have "
              : "no curve over F_q with CM by D = " + std::to_string(request.D) + " has ") +
      describe(conditions));
}

void check_fields(const QueryText& text, CheckedQuery& checked) {
  const std::vector<std::string> sizes = list_items(text.q);
  const std::vector<std::string> stated = list_items(text.order ? text.order : text.trace);
  if (sizes.size() > kMostFields)
    throw InputError("a request has at most " + std::to_string(kMostFields) + " fields");
  if (!stated.empty() && stated.size() != sizes.size())
    throw InputError("give one order or trace for each q, or none");
  if (text.cycle && sizes.size() > 1) throw InputError("--cycle takes one q");
  std::vector<Integer> values(sizes.size());
  std::ranges::transform(sizes, values.begin(), read_field_size);
  if (text.cycle) values.push_back(values[0]);
  require_total_bits(values);
  if (text.cycle && as_power(values[0]).exponent > 1) throw InputError("--cycle needs a prime q");

  const OrderConditions conditions = read_conditions(text);
  Request& request = checked.query.request;
  RequestText one = text;
  for (size_t i = 0; i < sizes.size(); ++i) {
    one.q = sizes[i];
    if (!stated.empty()) (text.order ? one.order : one.trace) = stated[i];
    try {
      auto [own, notes] = check_request(one);
      apply_conditions(conditions, !stated.empty(), own);
      i == 0 ? void(request = own) : request.more.push_back({own.q, own.trace});
      checked.notes.insert(checked.notes.end(), notes.begin(), notes.end());
    } catch (const InputError& error) {
      if (sizes.size() == 1) throw;
      throw InputError("for q = " + abbreviated(values[i]) + ": " + error.what());
    }
    one.D = std::to_string(request.D);
  }
  if (text.cycle) request.more.push_back(cycle_partner({request.q, request.trace}));
}

}  // namespace

void check_style(const Query& query) {
  const CurveStyle& style = query.style;
  for (const auto& [q, trace] : query.request.fields()) {
    require_model_for_order(style.model, q + 1 - trace);
    if (!style.a || residue(Integer(*style.a), as_power(q).base) != 0) continue;
    if (style.model == Model::kEdwards)
      throw InputError("an Edwards curve with a = 0 in F_q is singular");
    if (query.request.D != -3) throw InputError("a = 0 in F_q means j = 0, which needs D = -3");
  }
}

CheckedQuery check_query(const QueryText& text, Purpose purpose) {
  CheckedQuery checked;
  Query& query = checked.query;
  query.style = read_style(text);
  if (!text.bits) refuse_fields(text, {&QueryText::seed}, "needs --bits");
  if (!text.supersingular && (text.bits || (text.order && !text.q))) {
    check_search(text, checked);
    return checked;
  }
  refuse_fields(text, {&QueryText::search_limit}, "needs a search: --bits, or --order without -q");
  if (text.supersingular) {
    check_supersingular(text, checked);
  } else if (text.q) {
    check_fields(text, checked);
  } else {
    auto [request, notes] = check_request(text, purpose);
    return {{request}, notes};
  }
  check_style(query);
  Integer orders = 1;
  for (const auto& [q, trace] : query.request.fields()) orders *= (q + 1 - trace) * (q + 1 + trace);
  require_divisors(query.style.factors, orders);
  hint_cofactors(read_conditions(text), query.style);
  return checked;
}

CheckedQuery check_class_group_query(const std::optional<std::string>& D) {
  if (!D) throw InputError("D is missing: give it with -D");
  CheckedQuery checked;
  checked.query.request.D = read_discriminant(*D, checked.notes);
  checked.query.class_group = true;
  return checked;
}

}  // namespace cmcrt
