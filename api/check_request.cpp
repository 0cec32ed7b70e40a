// Cheap checks come first, so that a slip in D never waits for a primality test of a huge q.
#include "api/check_request.h"

#include <algorithm>

#include "api/joined.h"
#include "common/arith/big_field.h"
#include "common/classgroup/norm_equation.h"
#include "common/text/message_text.h"
#include "curves/check_field.h"
#include "curves/order.h"
#include "curves/supersingular.h"

namespace cmcrt {
namespace {

void refuse_any(const RequestOptions& asked, std::initializer_list<const char*> keywords,
                const Message& because) {
  for (const char* const keyword : keywords) {
    if (asked.has(keyword)) throw OptionError(Message::option(keyword) + " " + because);
  }
}

void require_field_size(const Integer& q) {
  if (within_bits("q", q, kMaxFieldBits) <= 3)
    throw InputError("q must be a prime above 3, not " + abbreviated(q));
}

void require_one_field(const CurveStyle& style, bool has_several) {
  if (style.root == Root::kAll && has_several)
    throw OptionError("{root} all takes one field, and no cycle"_message);
}

void require_conditions(const OrderConditions& conditions, const FieldRequest& field) {
  if (meets(conditions, field)) return;
  throw InputError("a curve of order " + abbreviated(field.order()) + " does not have " +
                   describe(conditions));
}

/// What the options of the style say of each other.
void check_style_options(const RequestOptions& asked) {
  const CurveStyle& style = asked.style;
  if (asked.has("a") && style.model == Model::kMontgomery) {
    throw OptionError(
        "{a} is for the Weierstrass and Edwards models: j fixes a Montgomery curve's A"_message);
  }
  if (style.model != Model::kWeierstrass) refuse_any(asked, {"b"}, "is for the Weierstrass model");
  if (asked.has("a") && asked.has("b") && (style.small_a || style.small_b)) {
    throw OptionError(
        "{a} and {b} go together only as numbers: rescaling can choose one of them"_message);
  }
  for (const Integer& r : style.subgroups) {
    if (r < 2)
      throw OptionError("{subgroup} must be prime, and "_message + abbreviated(r) + " is not");
  }
  if (style.effort == 0U)
    refuse_any(asked, {"subgroup"}, "needs a generator, and {effort} 0 has none"_message);
}

void require_room_for_model(Model model, const Integer& order, const Message& remark) {
  if (model == Model::kWeierstrass || residue(order, 4) == 0) return;
  throw OptionError(std::string("no ") +
                    (model == Model::kEdwards ? "twisted Edwards" : "Montgomery") +
                    " model exists: its order is always a multiple of 4, " + remark);
}

void require_model_for_order(Model model, const Integer& order) {
  require_room_for_model(model, order, "and " + abbreviated(order) + " is not");
}

void require_divisors(const std::vector<Integer>& factors, const Integer& multiple) {
  for (const Integer& factor : factors) {
    if (multiple % factor != 0)
      throw OptionError("{factors}: the factor "_message + abbreviated(factor) +
                        " does not divide the order");
  }
}

void require_subgroups(const CurveStyle& style, const Integer& multiple) {
  for (const Integer& r : style.subgroups) {
    if (multiple % r != 0)
      throw OptionError("{subgroup} "_message + abbreviated(r) + " does not divide the order");
    if (!is_probable_prime(r))
      throw OptionError("{subgroup} must be prime, and "_message + abbreviated(r) + " is not");
  }
}

/// Beside a subgroup, the cofactor may have any size.
void require_cofactor(const RequestOptions& asked, const Integer& order) {
  if (!asked.has("subgroup") || !asked.has("cofactor") ||
      asked.cofactor * asked.style.subgroups.front() == order)
    return;
  throw OptionError("the cofactor times {subgroup} is not the order, which is "_message +
                    abbreviated(order));
}

/// Checks the style against the orders, and adds what the conditions tell of their factors.
CurveStyle settled_style(const RequestOptions& asked, int64_t D,
                         std::span<const FieldRequest> fields) {
  CurveStyle style = asked.style;
  check_style(style, D, fields);
  Integer orders = 1, twist_orders = 1;
  for (const auto& [q, trace] : fields) orders *= q + 1 - trace, twist_orders *= q + 1 + trace;
  require_divisors(style.factors, orders * twist_orders);
  require_subgroups(style, orders);
  require_cofactor(asked, fields.front().order());
  hint_cofactors(curve_conditions(asked), style);
  return style;
}

/// The field, with the trace that was asked for or else the default.
FieldRequest supersingular_field(const RequestOptions& asked) {
  const Integer& q = asked.q.front();
  require_field_size(q);
  check_field(q);
  const std::optional<Integer> trace = single_value(asked.trace, "trace"),
                               order = single_value(asked.order, "order");
  const std::vector<Integer> traces = supersingular_traces(q);
  for (const Integer& t : traces) {
    if (trace.value_or(t) == t && (!order || *order == q + 1 - t)) return {q, t};
  }
  if (traces.size() == 1)
    throw InputError("a supersingular curve over this field has trace 0 and q + 1 points");
  throw InputError("the orders of the supersingular curves over this field are " +
                   joined(traces, ", ", [&](const Integer& t) { return abbreviated(q + 1 - t); }));
}

SupersingularRequest check_supersingular(const RequestOptions& asked) {
  refuse_any(asked,
             {"bits", "algorithm", "invariant", "class_subgroup_order", "root", "prime_twist",
              "twist_cofactor", "cycle"},
             "does not go with {supersingular}"_message);
  if (asked.q.size() != 1)
    throw OptionError("{supersingular} needs one q: give it with {q}"_message);
  const FieldRequest field = supersingular_field(asked);
  require_conditions(curve_conditions(asked), field);
  const int64_t D = asked.D ? *asked.D : supersingular_discriminant(field);
  if (const Integer p = as_power(field.q).base; legendre(fundamental_discriminant(D), p) == 1) {
    const std::string name = p == field.q ? "q" : "p";
    throw InputError(name + " splits in the field of D = " + std::to_string(D) +
                     ", so those curves are ordinary modulo " + name);
  }
  return {D, field, settled_style(asked, D, {&field, 1})};
}

void check_search_by_bits(int64_t D, const FieldSearch& search, Model model) {
  if (bit_length(Integer(D)) > search.bits + 2)
    throw InputError("q has too few bits: the norm equation needs 4q > |D|");
  require_room_for_model(model, std::max(search.conditions.cofactor, 1U),
                         "so give a {cofactor} such as 4 or 8"_message);
  if (const auto cause = why_no_field(D, search)) throw OptionError(*cause);
}

void check_search_by_order(const FieldSearch& search, const CurveStyle& style) {
  require_model_for_order(style.model, search.order);
  require_divisors(style.factors, search.order);
  require_subgroups(style, search.order);
  require_conditions({search.conditions.cofactor, 0, search.conditions.cycle}, {search.order, 1});
}

UnresolvedRequest check_search_for_field(const RequestOptions& asked) {
  for (const OptionRow& row : option_rows(RequestKind::kCurve)) {
    constexpr std::array kWithoutField{"cofactor", "prime_twist", "twist_cofactor", "cycle"};
    if (row.is_condition && std::ranges::count(kWithoutField, row.keyword) == 0)
      refuse_any(asked, {row.keyword.c_str()}, "needs {q}"_message);
  }
  require_one_field(asked.style, asked.conditions.cycle);
  if (asked.bits != 0) {
    refuse_any(asked, {"q", "order", "factors", "subgroup"},
               "does not go with {bits}, which searches for q"_message);
    if (!asked.D) throw OptionError("D is missing: {bits} needs {D}"_message);
  }
  if (asked.D) check_invariant(asked.method, *asked.D);
  UnresolvedRequest request = unresolved_request(asked);
  asked.bits != 0 ? check_search_by_bits(asked.D.value(), request.search, asked.style.model)
                  : check_search_by_order(request.search, asked.style);
  require_cofactor(asked, request.search.order);
  return request;
}

/// For an order that is not stated: the twist of least |t| that meets the conditions, t > 0 first.
/// One that suits the style goes before the others.
FieldRequest twist_meeting(const OrderConditions& conditions, const CurveStyle& style, int64_t D,
                           const FieldRequest& field) {
  std::vector<Integer> traces = associated_traces(D, field.q, field.trace);
  std::ranges::sort(traces, {}, [](const Integer& t) { return Integer(2 * abs(t) - sgn(t)); });
  std::stable_partition(traces.begin(), traces.end(), [&](const Integer& t) {
    return suits_style(style, D, {field.q, t});
  });
  for (const Integer& t : traces) {
    if (meets(conditions, {field.q, t})) return {field.q, t};
  }
  throw InputError("no curve over F_q with CM by D = " + std::to_string(D) + " has " +
                   describe(conditions));
}

void check_presence(const RequestOptions& asked, bool needs_field) {
  const bool has_size = !asked.trace.empty() || !asked.order.empty();
  if (asked.q.empty() && has_size)
    throw InputError("q is missing: a trace or an order needs its field");
  if (!asked.D && !has_size)
    throw OptionError(
        "D is missing: give it with {D}, or give q and the order, the trace or a condition"_message);
  if (asked.q.empty() && needs_field)
    throw OptionError("q is missing: give it with {q}, or search for it with {bits}"_message);
}

/// The limits on the fields together.
void check_field_sizes(const std::vector<Integer>& sizes, bool cycle) {
  if (cycle && sizes.size() > 1) throw OptionError("{cycle} takes one q"_message);
  size_t bits = 0;
  for (const Integer& q : sizes) {
    require_field_size(q);
    bits += bit_length(q) * (cycle ? 2 : 1);
  }
  if (bits > kMaxFieldBits) {
    throw InputError("the fields have more than " + std::to_string(kMaxFieldBits) +
                     " bits together, which is the limit");
  }
  if (cycle && as_power(sizes.at(0)).exponent > 1)
    throw OptionError("{cycle} needs a prime q"_message);
}

/// Of the field at that place, if both are given.
void require_agreement(const RequestOptions& asked, size_t i) {
  if (asked.order.empty() || asked.trace.empty()) return;
  if (asked.trace.size() != asked.q.size() || asked.order[i] + asked.trace[i] != asked.q[i] + 1)
    throw InputError(
        "the trace and the order disagree, as they must add up to q + 1; give one, and not both");
}

UnresolvedRequest check_scan_for_curve(const RequestOptions& asked) {
  const CurveStyle& style = asked.style;
  refuse_any(asked, {"factors", "subgroup"}, "does not go with a search for D");
  if (asked.q.size() > 1) throw InputError("a search for D takes one q");
  UnresolvedRequest request = unresolved_request(asked);
  OrderConditions& conditions = request.search.conditions;
  if (request.search.limit > kMostScanned) throw InputError("the search limit is past |D| = 10^15");
  if (request.search.limit == 1 || request.search.limit == 2)
    throw InputError("the search limit is below |D| = 3");
  if (conditions.max_cofactor != 0 && conditions.modulus == 0 && style.model != Model::kWeierstrass)
    conditions.modulus = 4, conditions.residues = {0};  // The other models need that.
  const SearchRequest scan = search_for_discriminant(request.search);
  validate(scan.scan, scan.range);
  if (const auto cause = why_no_order(conditions, request.search.q)) throw OptionError(*cause);
  if (conditions.max_cofactor == 0)
    require_room_for_model(style.model, conditions.cofactor,
                           "so give a {cofactor} such as 4 or 8"_message);
  require_one_field(style, conditions.cycle);
  return request;
}

CurveRequest check_curves(const RequestOptions& asked, bool needs_field, const NoteTaker& note) {
  check_presence(asked, needs_field);
  std::optional<int64_t> D = asked.D;
  if (D) check_invariant(asked.method, *D);
  if (asked.q.empty()) return {D.value(), {}, asked.method};

  check_field_sizes(asked.q, asked.conditions.cycle);
  const bool is_order = !asked.order.empty();
  const std::vector<Integer>& stated = is_order ? asked.order : asked.trace;
  if (!stated.empty() && stated.size() != asked.q.size())
    throw InputError("give one order or trace for each q, or none");
  const OrderConditions conditions = curve_conditions(asked);
  std::vector<FieldRequest> fields;
  for (size_t i = 0; i < asked.q.size(); ++i) {
    try {
      require_agreement(asked, i);
      const auto own = stated.empty() ? std::nullopt : std::optional(stated[i]);
      const FieldRequest field = check_trace(asked.q[i], own, is_order, D, note);
      check_invariant(asked.method, D.value());
      if (own) require_conditions(conditions, field);
      fields.push_back(own ? field : twist_meeting(conditions, asked.style, *D, field));
    } catch (const InputError& error) {
      if (asked.q.size() == 1) throw;
      throw OptionError("for q = " + abbreviated(asked.q[i]) + ": " + message_of(error));
    }
  }
  if (conditions.cycle) fields.push_back(cycle_partner(fields.front()));
  return {D.value(), fields, asked.method, settled_style(asked, D.value(), fields)};
}

Request check_curve_options(RequestOptions asked, bool needs_field, const NoteTaker& note) {
  check_style_options(asked);
  if (asked.bits == 0) refuse_any(asked, {"seed"}, "needs {bits}"_message);
  if (!asked.order.empty() && !asked.trace.empty() && asked.q.empty() && asked.bits == 0) {
    asked.q = {single_value(asked.order, "order").value() - 1 +
               single_value(std::exchange(asked.trace, {}), "trace").value()};  // The two fix q.
  }
  if (!asked.supersingular && (asked.bits != 0 || (!asked.order.empty() && asked.q.empty())))
    return check_search_for_field(asked);
  if (asked.asks_for_scan()) return check_scan_for_curve(asked);
  refuse_any(asked, {"search_limit"},
             "needs a search: {bits}, {order} without {q}, or a condition without {D}"_message);
  if (asked.supersingular) return check_supersingular(asked);
  return check_curves(asked, needs_field, note);
}

PolynomialRequest check_polynomial(const RequestOptions& asked, Goal goal) {
  if (asked.method.class_subgroup_order && goal != Goal::kDecomposition)
    throw InputError("a class polynomial has no subgroup order; its decomposition has");
  Problem problem{asked.D.value(), {}, asked.method, goal, asked.modulus};
  problem.method.algorithm = 1;
  if (!asked.has("invariant")) problem.method.invariant = kJ;
  check_invariant(problem.method, problem.D);
  if (problem.modulus && *problem.modulus < 2) {
    throw OptionError("{mod} must be at least 2, not "_message + abbreviated(*problem.modulus) +
                      "; leave it out to work over Z");
  }
  if (!asked.padic) return {problem};
  if (goal == Goal::kDecomposition) throw InputError("the p-adic method gives no decomposition");
  if (problem.method.invariant.value_or(kJ) != kJ)
    throw InputError("the p-adic method is for j only");
  problem.method.invariant = kJ;
  return {problem, true};
}

}  // namespace

bool suits_style(const CurveStyle& style, int64_t D, const FieldRequest& field) {
  const auto divides = [&](const Integer& r) { return field.order() % r == 0; };
  if (!style.subgroups.empty() && std::ranges::none_of(style.subgroups, divides)) return false;
  if (D != -3 || !style.b || style.a.value_or(0) != 0) return true;
  const FiniteField F(field.q, field_polynomial(field.q));
  return !F(*style.b).is_zero() && has_trace(F, {F(0), F(*style.b)}, field.trace, {});
}

void check_invariant(const Method& method, int64_t D) {
  if (!method.invariant) return;
  if (const auto cause = why_unsuitable(*method.invariant, D)) throw InputError(*cause);
}

void check_style(const CurveStyle& style, int64_t D, std::span<const FieldRequest> fields) {
  require_one_field(style, fields.size() > 1);
  for (const FieldRequest& field : fields) {
    if (style.root != Root::kPlanned && as_power(field.q).exponent > 1)
      throw OptionError("{root} needs a prime q"_message);
    require_model_for_order(style.model, field.order());
    if (style.b && D != -4 && *style.b % as_power(field.q).base == 0)
      throw InputError("b = 0 in F_q means j = 1728, which needs D = -4");
    if (!style.a || residue(Integer(*style.a), as_power(field.q).base) != 0) continue;
    if (style.model == Model::kEdwards)
      throw InputError("an Edwards curve with a = 0 in F_q is singular");
    if (D != -3) throw InputError("a = 0 in F_q means j = 0, which needs D = -3");
  }
}

Request check_request(RequestKind kind, const OptionTexts& texts, const NoteTaker& note) {
  const RequestOptions asked = read_options(kind, texts);
  if (note) std::ranges::for_each(asked.notes, note);
  if (kind <= RequestKind::kPlan)
    return check_curve_options(asked, kind == RequestKind::kCurve, note);
  if (kind == RequestKind::kSearch) return check_search(asked);
  if (!asked.D) throw OptionError("D is missing: give it with {D}"_message);
  if (kind == RequestKind::kClassGroup) return ClassGroupRequest{*asked.D};
  return check_polynomial(
      asked, kind == RequestKind::kDecomposition ? Goal::kDecomposition : Goal::kClassPolynomial);
}

}  // namespace cmcrt
