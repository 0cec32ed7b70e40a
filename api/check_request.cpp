// Cheap checks come first, so that a slip in D never waits for a primality test of a huge q.
#include "api/check_request.h"

#include <algorithm>

#include "api/check_trace.h"
#include "common/arith/big_field.h"
#include "common/classgroup/norm_equation.h"
#include "common/text/message_text.h"
#include "common/text/number.h"
#include "curves/check_field.h"
#include "curves/order.h"
#include "curves/supersingular.h"

namespace cmcrt {
namespace {

void refuse_any(const CurveSpec& spec, std::initializer_list<Value CurveSpec::*> members,
                const char* because) {
  for (const SpecField& field : spec_fields()) {
    if (spec.*field.text && std::ranges::find(members, field.text) != members.end())
      throw InputError(std::string(field.option) + " " + because);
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

void require_subgroups(const CurveStyle& style, const Integer& multiple) {
  for (const Integer& r : style.subgroups) {
    if (multiple % r != 0)
      throw InputError("--subgroup " + abbreviated(r) + " does not divide the order");
    if (!is_probable_prime(r))
      throw InputError("--subgroup must be prime, and " + abbreviated(r) + " is not");
  }
}

/// Beside a subgroup, the cofactor may have any size.
void require_cofactor(const CurveSpec& spec, const CurveStyle& style, const Integer& order) {
  if (!spec.subgroup || !spec.cofactor ||
      parse_number("the cofactor", *spec.cofactor) * style.subgroups.front() == order)
    return;
  throw InputError("the cofactor times --subgroup is not the order, which is " +
                   abbreviated(order));
}

/// D, if it is given, and suits the method.
std::optional<int64_t> given_discriminant(const CurveSpec& spec, const Method& method,
                                          const NoteTaker& note) {
  if (!spec.D) return std::nullopt;
  const int64_t D = read_discriminant(spec.D, note);
  check_invariant(method, D);
  return D;
}

/// Checks the style against the orders, and adds what the conditions tell of their factors.
void settle_style(const CurveSpec& spec, int64_t D, std::span<const FieldRequest> fields,
                  CurveStyle& style) {
  check_style(style, D, fields);
  Integer orders = 1, twist_orders = 1;
  for (const auto& [q, trace] : fields) orders *= q + 1 - trace, twist_orders *= q + 1 + trace;
  require_divisors(style.factors, orders * twist_orders);
  require_subgroups(style, orders);
  require_cofactor(spec, style, fields.front().order());
  hint_cofactors(read_conditions(spec), style);
}

/// The field, with the trace that was asked for or else the default.
FieldRequest supersingular_field(const CurveSpec& spec) {
  const Integer q = read_field_size(spec.q.value());
  check_field(q);
  const std::vector<Integer> traces = supersingular_traces(q);
  std::string orders;
  for (const Integer& t : traces) {
    if ((!spec.trace || parse_number("the trace", *spec.trace) == t) &&
        (!spec.order || parse_number("the order", *spec.order) == q + 1 - t))
      return {q, t};
    orders += (orders.empty() ? "" : ", ") + abbreviated(q + 1 - t);
  }
  throw InputError(traces.size() == 1
                       ? "a supersingular curve over this field has trace 0 and q + 1 points"
                       : "the orders of the supersingular curves over this field are " + orders);
}

SupersingularRequest check_supersingular(const CurveSpec& spec, CurveStyle style,
                                         const NoteTaker& note) {
  refuse_any(
      spec,
      {&CurveSpec::bits, &CurveSpec::cycle, &CurveSpec::prime_twist, &CurveSpec::twist_cofactor,
       &CurveSpec::algorithm, &CurveSpec::invariant, &CurveSpec::subgroup_order, &CurveSpec::root},
      "does not go with --supersingular");
  if (list_items(spec.q).size() != 1)
    throw InputError("--supersingular needs one q: give it with -q");
  const std::optional<int64_t> given = given_discriminant(spec, {}, note);
  const FieldRequest field = supersingular_field(spec);
  if (const OrderConditions conditions = read_conditions(spec); !meets(conditions, field))
    throw InputError("a curve of order " + abbreviated(field.order()) + " does not have " +
                     describe(conditions));
  const int64_t D = given ? *given : supersingular_discriminant(field);
  if (const Integer p = as_power(field.q).base; legendre(fundamental_discriminant(D), p) == 1) {
    const std::string name = p == field.q ? "q" : "p";
    throw InputError(name + " splits in the field of D = " + std::to_string(D) +
                     ", so those curves are ordinary modulo " + name);
  }
  settle_style(spec, D, {&field, 1}, style);
  return {D, field, std::move(style)};
}

void check_search_by_bits(int64_t D, const FieldSearch& search, Model model) {
  if (bit_length(Integer(D)) > search.bits + 2)
    throw InputError("q has too few bits: the norm equation needs 4q > |D|");
  require_room_for_model(model, std::max(search.conditions.cofactor, 1U),
                         "so give a --cofactor such as 4 or 8");
  if (const auto cause = why_no_field(D, search)) throw InputError(*cause);
}

void check_search_by_order(const FieldSearch& search, const CurveStyle& style) {
  require_model_for_order(style.model, search.order);
  require_divisors(style.factors, search.order);
  require_subgroups(style, search.order);
  const OrderConditions own{search.conditions.cofactor, 0, search.conditions.cycle};
  if (meets(own, {search.order, 1})) return;
  throw InputError("a curve of order " + abbreviated(search.order) + " does not have " +
                   describe(own));
}

SearchRequest check_search(const CurveSpec& spec, const CurveStyle& style, const NoteTaker& note) {
  refuse_any(spec,
             {&CurveSpec::max_cofactor, &CurveSpec::max_twist_cofactor, &CurveSpec::min_order,
              &CurveSpec::max_order, &CurveSpec::order_mod},
             "needs -q");
  if (style.root == Root::kAll && spec.cycle)
    throw InputError("--root all takes one field, and no cycle");
  if (spec.bits) {
    refuse_any(spec, {&CurveSpec::q, &CurveSpec::order, &CurveSpec::factors, &CurveSpec::subgroup},
               "does not go with --bits, which searches for q");
    if (!spec.D) throw InputError("D is missing: --bits needs -D");
  }
  if (list_items(spec.order).size() > 1) throw InputError("several orders need a -q for each");
  const Method method = read_method(spec);
  SearchRequest request{given_discriminant(spec, method, note), read_search(spec), method, style};
  spec.bits ? check_search_by_bits(request.D.value(), request.search, style.model)
            : check_search_by_order(request.search, style);
  require_cofactor(spec, style, request.search.order);
  return request;
}

/// Without a stated order, takes the twist of least |t| that meets the conditions, t > 0 first. One
/// that suits the style goes before the others.
FieldRequest meeting(const OrderConditions& conditions, const CurveStyle& style, int64_t D,
                     const FieldRequest& field, bool stated) {
  std::vector<Integer> traces{field.trace};
  if (!stated) traces = associated_traces(D, field.q, field.trace);
  std::ranges::sort(traces, {}, [](const Integer& t) { return Integer(2 * abs(t) - sgn(t)); });
  if (!stated)
    std::stable_partition(traces.begin(), traces.end(), [&](const Integer& t) {
      return suits_style(style, D, {field.q, t});
    });
  for (const Integer& t : traces) {
    if (meets(conditions, {field.q, t})) return {field.q, t};
  }
  throw InputError((stated ? "a curve of order " + abbreviated(field.order()) + " does not have "
                           : "no curve over F_q with CM by D = " + std::to_string(D) + " has ") +
                   describe(conditions));
}

void check_presence(const CurveSpec& spec, Purpose purpose) {
  const bool has_size = spec.trace || spec.order;
  if (!spec.q && has_size) throw InputError("q is missing: a trace or an order needs its field");
  if (!spec.D && !has_size)
    throw InputError(
        "D is missing: give it with -D, or give q and the order, the trace or a condition");
  if (!spec.q && purpose == Purpose::kCurve)
    throw InputError("q is missing: give it with -q, or search for it with --bits");
}

/// The sizes of the fields that are given, within the limits on them together.
std::vector<Integer> read_field_sizes(const CurveSpec& spec) {
  const std::vector<std::string> texts = list_items(spec.q);
  if (texts.size() > kMostFields)
    throw InputError("a request has at most " + std::to_string(kMostFields) + " fields");
  if (spec.cycle && texts.size() > 1) throw InputError("--cycle takes one q");
  std::vector<Integer> sizes;
  size_t bits = 0;
  for (const std::string& text : texts)
    bits += bit_length(sizes.emplace_back(read_field_size(text))) * (spec.cycle ? 2 : 1);
  if (bits > kMaxFieldBits) {
    throw InputError("the fields have more than " + std::to_string(kMaxFieldBits) +
                     " bits together, which is the limit");
  }
  if (spec.cycle && as_power(sizes.at(0)).exponent > 1) throw InputError("--cycle needs a prime q");
  return sizes;
}

void require_agreement(const Integer& q, const std::string& order,
                       const std::vector<std::string>& traces, size_t i, size_t count) {
  if (traces.size() != count ||
      parse_number("the order", order) + parse_number("the trace", traces[i]) != q + 1)
    throw InputError(
        "the trace and the order disagree, as they must add up to q + 1; give one, and not both");
}

SearchRequest check_scan_for_curve(const CurveSpec& spec, const CurveStyle& style) {
  refuse_any(spec, {&CurveSpec::subgroup, &CurveSpec::factors}, "does not go with a search for D");
  if (list_items(spec.q).size() > 1) throw InputError("a search for D takes one q");
  SearchRequest request{std::nullopt, read_search(spec), read_method(spec), style};
  OrderConditions& conditions = request.search.conditions;
  if (request.search.limit > kMostScanned) throw InputError("the search limit is past |D| = 10^15");
  if (request.search.limit == 1 || request.search.limit == 2)
    throw InputError("the search limit is below |D| = 3");
  if (conditions.max_cofactor != 0 && conditions.modulus == 0 && style.model != Model::kWeierstrass)
    conditions.modulus = 4, conditions.residues = {0};  // The other models need that.
  const ScanRequest scan = scan_of(request.search);
  validate(scan.scan, scan.range);
  if (const auto cause = why_no_order(conditions, request.search.q)) throw InputError(*cause);
  if (conditions.max_cofactor == 0)
    require_room_for_model(style.model, conditions.cofactor, "so give a --cofactor such as 4 or 8");
  if (style.root == Root::kAll && conditions.cycle)
    throw InputError("--root all takes one field, and no cycle");
  return request;
}

CurveRequest check_curves(const CurveSpec& spec, Purpose purpose, CurveStyle style,
                          const NoteTaker& note) {
  check_presence(spec, purpose);
  const Method method = read_method(spec);
  std::optional<int64_t> D = given_discriminant(spec, method, note);
  if (!spec.q) return {D.value(), {}, method};

  const std::vector<Integer> sizes = read_field_sizes(spec);
  const std::vector<std::string> stated = list_items(spec.order ? spec.order : spec.trace);
  if (!stated.empty() && stated.size() != sizes.size())
    throw InputError("give one order or trace for each q, or none");
  const OrderConditions conditions = read_conditions(spec);
  std::vector<FieldRequest> fields;
  for (size_t i = 0; i < sizes.size(); ++i) {
    try {
      const Value own = stated.empty() ? Value() : stated[i];
      if (spec.order && spec.trace)
        require_agreement(sizes[i], stated[i], list_items(spec.trace), i, sizes.size());
      const FieldRequest field = check_trace(sizes[i], own, spec.order.has_value(), D, note);
      check_invariant(method, D.value());
      fields.push_back(meeting(conditions, style, *D, field, own.has_value()));
    } catch (const InputError& error) {
      if (sizes.size() == 1) throw;
      throw InputError("for q = " + abbreviated(sizes[i]) + ": " + error.what());
    }
  }
  if (spec.cycle) fields.push_back(cycle_partner(fields.front()));
  settle_style(spec, D.value(), fields, style);
  return {*D, std::move(fields), method, std::move(style)};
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
  if (style.root == Root::kAll && fields.size() > 1)
    throw InputError("--root all takes one field, and no cycle");
  for (const FieldRequest& field : fields) {
    if (style.root != Root::kPlanned && as_power(field.q).exponent > 1)
      throw InputError("--root needs a prime q");
    require_model_for_order(style.model, field.order());
    if (style.b && D != -4 && *style.b % as_power(field.q).base == 0)
      throw InputError("b = 0 in F_q means j = 1728, which needs D = -4");
    if (!style.a || residue(Integer(*style.a), as_power(field.q).base) != 0) continue;
    if (style.model == Model::kEdwards)
      throw InputError("an Edwards curve with a = 0 in F_q is singular");
    if (D != -3) throw InputError("a = 0 in F_q means j = 0, which needs D = -3");
  }
}

Request check_request(const CurveSpec& spec, Purpose purpose, const NoteTaker& note) {
  const CurveStyle style = read_style(spec);
  if (!spec.bits) refuse_any(spec, {&CurveSpec::seed}, "needs --bits");
  if (spec.order && spec.trace && !spec.q && !spec.bits) {  // The two fix q.
    CurveSpec whole = spec;
    whole.q = parse_number("the order", *spec.order) - 1 + parse_number("the trace", *spec.trace);
    whole.trace.reset();
    return check_request(whole, purpose, note);
  }
  if (!spec.supersingular && (spec.bits || (spec.order && !spec.q)))
    return check_search(spec, style, note);
  if (asks_for_scan(spec)) return check_scan_for_curve(spec, style);
  refuse_any(spec, {&CurveSpec::search_limit},
             "needs a search: --bits, --order without -q, or a condition without -D");
  if (spec.supersingular) return check_supersingular(spec, style, note);
  return check_curves(spec, purpose, style, note);
}

Request check_request(const PolynomialSpec& spec, Goal goal, const NoteTaker& note) {
  CMCRT_REQUIRE(goal != Goal::kCurve);
  const int64_t D = read_discriminant(spec.D, note);
  if (spec.subgroup_order && goal != Goal::kDecomposition)
    throw InputError("a class polynomial has no subgroup order; its decomposition has");
  Problem problem{D, {}, read_method(1, spec.invariant.value_or("j"), spec.subgroup_order), goal};
  check_invariant(problem.method, D);
  if (spec.mod) problem.modulus = parse_bounded("the modulus", *spec.mod, kMaxFieldBits);
  if (problem.modulus && *problem.modulus < 2) {
    throw InputError("the modulus must be at least 2, not " + abbreviated(*problem.modulus) +
                     "; leave it out to work over Z");
  }
  const std::string method = spec.method.value_or("crt");
  if (method == "crt") return PolynomialRequest{problem};
  if (method != "padic")
    throw InputError("unknown method " + excerpt(method) + "; the choices are crt, padic");
  if (goal == Goal::kDecomposition) throw InputError("the p-adic method gives no decomposition");
  if (problem.method.invariant.value_or(kJ) != kJ)
    throw InputError("the p-adic method is for j only");
  problem.method.invariant = kJ;
  return PolynomialRequest{problem, true};
}

Request check_class_group(const Value& D, const NoteTaker& note) {
  return ClassGroupRequest{read_discriminant(D, note)};
}

}  // namespace cmcrt
