#include "service/store/job_result.h"

#include <grpc/status.h>

#include <algorithm>

#include "api/driver.h"
#include "api/files/claims.h"
#include "common/arith/prime_power.h"
#include "common/error.h"
#include "common/rpc/convert.h"
#include "common/text/message.h"
#include "common/text/message_text.h"
#include "curves/subgroup.h"
#include "service/store/job_record.h"

namespace cmcrt {
namespace {

using Decimals = google::protobuf::RepeatedPtrField<std::string>;

void require_belonging(bool condition) {
  if (!condition) throw InputError("the result does not belong to its job");
}

void add_decimals(Decimals& list, std::span<const Integer> numbers) {
  for (const Integer& number : numbers) list.Add(number.get_str());
}

void set_factors(v1::Factors& message, const Factors& factors) {
  for (const auto& [prime, exponent] : factors.primes) {
    message.add_primes(prime.get_str());
    message.add_exponents(exponent);
  }
  message.set_rest(factors.rest.get_str());
}

void set_curve(v1::Curve& message, const FinishedCurve& finished) {
  const Curve& curve = finished;
  message.set_q(curve.q.get_str());
  message.set_j(curve.j.get_str());
  message.set_a(curve.a.get_str());
  message.set_b(curve.b.get_str());
  message.set_order(curve.order().get_str());
  message.set_trace(curve.trace.get_str());
  message.set_twist_order(curve.twist_order().get_str());
  add_decimals(*message.mutable_field_polynomial(), curve.field_polynomial);
  message.set_discriminant(finished.D.get_str());
  message.set_class_number(finished.class_number.get_str());
  if (finished.model != Model::kWeierstrass)
    add_decimals(*message.mutable_model_coefficients(), finished.coefficients);
  for (const std::string& note : finished.notes) message.add_notes(note);
  for (const std::string& warning : finished.warnings) message.add_warnings(warning);
  message.set_field_only(finished.field_only);
  if (!finished.facts) return;
  const GroupFacts& facts = *finished.facts;
  v1::GroupFacts& group = *message.mutable_group();
  set_factors(*group.mutable_order_factors(), facts.order);
  set_factors(*group.mutable_twist_factors(), facts.twist_order);
  group.set_subgroup_order(facts.subgroup_order().get_str());
  group.set_cofactor(finished.cofactor().get_str());
  add_decimals(*group.mutable_generator(), facts.generator);
  add_decimals(*group.mutable_model_generator(), facts.model_generator);
  group.set_embedding_degree(facts.embedding_degree);
  group.set_embedding_bound(facts.embedding_bound);
}

Integer element_of(const std::string& text, const Integer& q) {
  Integer code = from_decimal(text, "an element of F_q");
  require_belonging(code >= 0 && code < q);
  return code;
}

CodePair pair_of(const Decimals& list, const Integer& q) {
  require_belonging(list.size() == 2);
  return {element_of(list[0], q), element_of(list[1], q)};
}

Factors factors_of(const v1::Factors& message, const Integer& whole) {
  Factors factors{{}, whole};
  for (const std::string& text : message.primes()) {
    const Integer prime = from_decimal(text, "a factor");
    require_belonging(prime > 1 && factors.rest % prime == 0);
    factors.primes.emplace_back(prime, remove_factor(factors.rest, prime));
  }
  require_belonging(whole > 1 && factors.rest == from_decimal(message.rest(), "a factor"));
  return factors;
}

FinishedCurve curve_from(const v1::Curve& message, const FieldRequest& field, const v1::Job& record,
                         Model model) {
  const Integer& q = field.q;
  require_belonging(q > 3 && from_decimal(message.q(), "q") == q &&
                    from_decimal(message.trace(), "the trace") == field.trace);
  FinishedCurve finished{{q, element_of(message.j(), q), element_of(message.a(), q),
                          element_of(message.b(), q), field.trace},
                         int64_t{record.plan().plan().discriminant()},
                         uint64_t{record.plan().plan().class_number()},
                         model};
  Curve& curve = finished;
  for (const std::string& text : message.field_polynomial())
    curve.field_polynomial.push_back(element_of(text, q));
  const unsigned degree = as_power(q).exponent;
  require_belonging(curve.field_polynomial.size() == (degree == 1 ? 0 : degree + 1));
  if (!message.discriminant().empty()) {
    finished.D = from_decimal(message.discriminant(), "D");
    finished.class_number = from_decimal(message.class_number(), "the class number");
  }
  finished.coefficients = model == Model::kWeierstrass ? CodePair{curve.a, curve.b}
                                                       : pair_of(message.model_coefficients(), q);
  for (const std::string& note : message.notes()) finished.notes.push_back(printable(note, 2'000));
  for (const std::string& warning : message.warnings())
    finished.warnings.push_back(printable(warning, 2'000));
  finished.field_only =
      message.field_only() || std::ranges::any_of(finished.notes, tells_of_supersingular_move);
  if (!message.has_group()) return finished;
  const v1::GroupFacts& group = message.group();
  finished.facts = {factors_of(group.order_factors(), curve.order()),
                    factors_of(group.twist_factors(), curve.twist_order()),
                    pair_of(group.generator(), q),
                    pair_of(group.model_generator(), q),
                    group.embedding_degree(),
                    group.embedding_bound(),
                    from_decimal(group.subgroup_order(), "the subgroup order")};
  GroupFacts& facts = *finished.facts;
  require_belonging(facts.subgroup > 1 && curve.order() % facts.subgroup == 0 &&
                    facts.embedding_bound <= kMostEmbeddingBound);
  // State format 1 may hold a degree of the composite as a whole, which says less.
  if (!facts.subgroup_is_prime()) set_embedding_degree(q, facts);
  return finished;
}

void set_form(v1::ClassGroup::Form& message, const FormOfOrder& generator) {
  message.set_a(generator.form.a);
  message.set_b(generator.form.b);
  message.set_c(generator.form.c);
  message.set_order(generator.order);
}

FormOfOrder form_of(const v1::ClassGroup::Form& message) {
  return {{message.a(), message.b(), message.c()}, message.order()};
}

void set_curves(v1::Job& record, const std::vector<FinishedCurve>& curves) {
  record.clear_more_curves();
  for (size_t i = 0; i < curves.size(); ++i)
    set_curve(i == 0 ? *record.mutable_curve() : *record.add_more_curves(), curves[i]);
}

CurveReport curves_of(const v1::Job& record, const Request& request) {
  const std::vector<FieldRequest> fields = fields_of(request);
  require_belonging(std::ssize(fields) == 1 + record.more_curves_size());
  CurveReport report{
      {}, summary_of(record), Timings{from_proto(record.times()), record.crt_bytes()}};
  for (int i = 0; i < std::ssize(fields); ++i) {
    report.curves.push_back(curve_from(i == 0 ? record.curve() : record.more_curves(i - 1),
                                       fields[i], record, style_of(request)->model));
  }
  return report;
}

void set_class_group(v1::Job& record, const ClassGroupStructure& structure) {
  v1::ClassGroup& message = *record.mutable_class_group();
  message.set_class_number(structure.class_number);
  for (const FormOfOrder& generator : structure.generators)
    set_form(*message.add_generators(), generator);
  for (const PresentedPrime& prime : structure.presentation) {
    v1::ClassGroup::Form& form = *message.add_presentation();
    set_form(form, prime.relative);
    form.set_norm(prime.norm);
  }
}

ClassGroupStructure class_group_of(const v1::Job& record, int64_t D) {
  const v1::ClassGroup& message = record.class_group();
  ClassGroupStructure structure{D, message.class_number()};
  for (const v1::ClassGroup::Form& form : message.generators())
    structure.generators.push_back(form_of(form));
  for (const v1::ClassGroup::Form& form : message.presentation())
    structure.presentation.push_back({form.norm(), form_of(form)});
  return structure;
}

/// Earlier releases give only the text.
Message named_cause(const v1::Failure& failure) {
  if (failure.pieces().empty()) return printable(failure.message(), 2'000);
  std::vector<Message::Piece> pieces;
  for (const v1::Failure::Piece& piece : failure.pieces())
    pieces.push_back({printable(piece.text(), 2'000), piece.is_option()});
  return Message(std::move(pieces));
}

void throw_unless_succeeded(const v1::Job& record, const std::string& subject) {
  if (record.state() == v1::Job::CANCELLED) throw std::runtime_error(subject + " was cancelled");
  if (record.has_failure()) {
    const std::string cause = printable(record.failure().message(), 2'000);
    const int code = record.failure().code();
    if (code == GRPC_STATUS_INVALID_ARGUMENT || code == GRPC_STATUS_RESOURCE_EXHAUSTED)
      throw OptionError(named_cause(record.failure()));
    throw std::runtime_error(subject + " failed: " + cause);
  }
  if (record.result_case() == v1::Job::RESULT_NOT_SET)
    throw std::runtime_error(subject + " needs a newer cmcrt to be shown");
}

}  // namespace

void set_failure(v1::Job& record, int code, const Message& cause) {
  v1::Failure& failure = *record.mutable_failure();
  failure.Clear();
  failure.set_code(code);
  failure.set_message(printable(cause.spelled(as_flag), 2'000));
  if (std::ranges::none_of(cause.pieces(), &Message::Piece::is_option)) return;
  for (const auto& [text, is_option] : cause.pieces()) {
    v1::Failure::Piece& piece = *failure.add_pieces();
    piece.set_text(printable(text, 2'000));
    piece.set_is_option(is_option);
  }
}

void set_outcome(v1::Job& record, const Outcome& outcome) {
  if (const auto* const report = std::get_if<CurveReport>(&outcome)) {
    report->roots.empty()
        ? set_curves(record, report->curves)
        : record.mutable_polynomial()->set_coefficient_count(report->roots.size());
  } else if (const auto* const search = std::get_if<SearchReport>(&outcome)) {
    record.mutable_search()->set_row_count(search->rows.size());
    record.mutable_search()->set_complete_to(search->complete_to);
    record.mutable_progress()->set_rows(search->rows.size());
  } else if (const auto* const H = std::get_if<PolynomialReport>(&outcome)) {
    record.mutable_polynomial()->set_coefficient_count(H->coefficients.size());
  } else {
    set_class_group(record, std::get<ClassGroupStructure>(outcome));
  }
  end_record(record, v1::Job::SUCCEEDED);
}

Outcome outcome_of(const v1::Job& record, const std::function<std::vector<Integer>()>& coefficients,
                   const std::function<std::vector<SearchRow>()>& rows,
                   const std::stop_token& stop) {
  const std::string subject = "job " + printable(record.id(), 128);
  throw_unless_succeeded(record, subject);
  Problem problem;
  Plan plan;
  try {
    const Request request = request_of(record);
    if (const auto* const group = std::get_if<ClassGroupRequest>(&request))
      return class_group_of(record, group->D);
    if (const auto* const scan = std::get_if<SearchRequest>(&request)) {
      SearchReport report{{rows(), record.search().complete_to()}, *scan};
      require_belonging(report.rows.size() == record.search().row_count());
      return report;
    }
    if (const CurveStyle* const style = style_of(request)) {
      if (style->root != Root::kAll) return curves_of(record, request);
      CurveReport report = curves_of_roots(request, coefficients(), summary_of(record), stop);
      report.timings = {from_proto(record.times()), record.crt_bytes()};
      return report;
    }
    problem = problem_of(request);
    plan = summary_of(record).plan;
  } catch (const InputError& error) {  // Not the user's fault.
    throw std::runtime_error("the result of " + subject + " is malformed: " + error.what());
  }
  const uint64_t m = plan.tower.front();
  PolynomialReport report{problem, plan.invariant, plan.class_number, coefficients(), m};
  const uint64_t count =
      problem.goal == Goal::kDecomposition ? decomposition_length(plan.tower) : m + 1;
  if (m == 0 || report.coefficients.size() != count)
    throw std::runtime_error(subject + " has the wrong number of coefficients");
  return report;
}

void add_row(v1::Rows& message, const SearchRow& row) {
  v1::Rows::Row& out = *message.add_rows();
  out.set_discriminant(row.D);
  out.set_q(row.q.get_str());
  out.set_trace(row.trace.get_str());
  out.set_subgroup(row.subgroup.get_str());
  if (row.x) out.set_x(row.x->get_str());
  out.set_embedding_degree(row.embedding_degree);
}

std::vector<SearchRow> rows_of(const v1::Rows& message) {
  std::vector<SearchRow> rows;
  for (const v1::Rows::Row& in : message.rows()) {
    const SearchRow& row = rows.emplace_back(SearchRow{
        in.discriminant(), from_decimal(in.q(), "q"), from_decimal(in.trace(), "the trace"),
        from_decimal(in.subgroup(), "the subgroup"),
        in.x().empty() ? std::nullopt : std::optional(from_decimal(in.x(), "x")),
        in.embedding_degree()});
    require_belonging(is_discriminant(row.D) && row.subgroup > 1 &&
                      row.order() % row.subgroup == 0);
  }
  return rows;
}

std::string coefficient_lines(std::span<const Integer> coefficients) {
  size_t size = 0;
  for (const Integer& coefficient : coefficients) size += bit_length(coefficient) / 4 + 3;
  std::string lines;
  lines.reserve(size);
  for (const Integer& coefficient : coefficients)
    lines.append(coefficient.get_str(16)).push_back('\n');
  return lines;
}

Integer from_hexadecimal(const std::string& text) {
  Integer value;
  if (value.set_str(text, 16) != 0) throw InputError("a coefficient is not hexadecimal");
  return value;
}

}  // namespace cmcrt
