#include "common/rpc/convert.h"

#include <algorithm>

#include "common/error.h"

namespace cmcrt {
namespace {

template <class Message>
void add_generators(Message& message, const std::vector<Generator>& generators) {
  for (const Generator& generator : generators) {
    v1::Plan::Generator& out = *message.add_generators();
    out.set_ell(generator.ell);
    out.mutable_element()->Add(generator.element.begin(), generator.element.end());
    out.set_steps(generator.steps);
  }
}

}  // namespace

Integer from_decimal(const std::string& text, std::string_view field) {
  const size_t first = text.starts_with('-') ? 1 : 0;
  if (text.size() == first || text.size() > 100'000 ||
      text.find_first_not_of("0123456789", first) != std::string::npos) {
    throw InputError(std::string(field) + " is not a decimal integer");
  }
  return Integer(text, 10);
}

std::string to_bytes(const Integer& x) {
  std::string bytes((bit_length(x) + 7) / 8, '\0');
  mpz_export(bytes.data(), nullptr, 1, 1, 0, 0, x.get_mpz_t());
  return bytes;
}

Integer from_bytes(const std::string& bytes) {
  Integer x;
  mpz_import(x.get_mpz_t(), bytes.size(), 1, 1, 0, 0, bytes.data());
  return x;
}

v1::Plan to_proto(const Plan& plan) {
  v1::Plan message;
  message.set_discriminant(plan.D);
  message.set_class_number(plan.class_number);
  message.set_invariant(to_string(plan.invariant));
  message.set_weber_trace(plan.weber_trace.get_str());
  message.mutable_group()->Add(plan.group.begin(), plan.group.end());
  add_generators(message, plan.generators);
  if (plan.lift != Lift{}) {
    v1::Plan::Lift& lift = *message.mutable_lift();
    lift.set_power(plan.lift.power);
    add_generators(lift, plan.lift.generators);
    lift.mutable_loop()->Add(plan.lift.loop.begin(), plan.lift.loop.end());
    lift.set_streams(plan.lift.streams);
  }
  v1::Plan::Tile& tile = *message.mutable_tile();
  tile.set_width(plan.tile.width);
  tile.set_rise(plan.tile.rise);
  tile.set_height(plan.tile.height);
  tile.set_notch(plan.tile.notch);
  tile.set_wraps(plan.tile.wraps);
  for (const Digit& digit : plan.digits) {
    v1::Plan::Digit& out = *message.add_digits();
    out.mutable_element()->Add(digit.element.begin(), digit.element.end());
    out.set_radix(digit.radix);
  }
  message.mutable_tower()->Add(plan.tower.begin(), plan.tower.end());
  message.set_split(plan.split);
  message.set_subfield_levels(plan.subfield_levels);
  message.set_stage(static_cast<uint32_t>(plan.stage));
  for (const Integer& weight : plan.weights) message.add_weights(to_bytes(weight));
  return message;
}

Plan from_proto(const v1::Plan& message) {
  const auto words = [](const auto& field) { return Element(field.begin(), field.end()); };
  Plan plan;
  plan.D = message.discriminant();
  plan.class_number = message.class_number();
  plan.invariant = parse_invariant(message.invariant());
  plan.weber_trace = from_decimal(message.weber_trace(), "the plan's Weber trace");
  plan.group = words(message.group());
  const auto generators_of = [&](const auto& owner) {
    std::vector<Generator> generators;
    for (const v1::Plan::Generator& generator : owner.generators())
      generators.push_back({generator.ell(), words(generator.element()), generator.steps()});
    return generators;
  };
  plan.generators = generators_of(message);
  const v1::Plan::Lift& lift = message.lift();
  plan.lift = {std::max(lift.power(), 1U), generators_of(lift), words(lift.loop()), lift.streams()};
  const v1::Plan::Tile& tile = message.tile();
  plan.tile = {tile.width(), tile.rise(), tile.height(), tile.notch(), tile.wraps()};
  for (const v1::Plan::Digit& digit : message.digits()) {
    plan.digits.push_back({words(digit.element()), digit.radix()});
  }
  plan.tower = words(message.tower());
  plan.split = message.split();
  plan.subfield_levels = message.subfield_levels();
  if (message.stage() < 1 || message.stage() > 3)
    throw InputError("the plan's stage is not 1, 2 or 3");
  plan.stage = static_cast<Stage>(message.stage());
  for (const std::string& bytes : message.weights()) plan.weights.push_back(from_bytes(bytes));
  return plan;
}

Plan parse_plan(const std::string& bytes) {
  v1::Plan message;
  if (!message.ParseFromString(bytes)) throw InputError("the plan is not a Plan message");
  return from_proto(message);
}

v1::Scan to_proto(const Scan& scan) {
  const OrderConditions& conditions = scan.conditions;
  v1::Scan message;
  message.set_family(scan.family->name);
  message.set_q(scan.q.get_str());
  message.set_min_bits(scan.min_bits);
  message.set_max_bits(scan.max_bits);
  message.set_cofactor(conditions.cofactor);
  message.set_max_cofactor(conditions.max_cofactor);
  message.set_twist_cofactor(conditions.twist_cofactor);
  message.set_max_twist_cofactor(conditions.max_twist_cofactor);
  message.set_cycle(conditions.cycle);
  message.set_partner_twist(conditions.partner_twist);
  message.set_min_order(conditions.min_order.get_str());
  message.set_max_order(conditions.max_order.get_str());
  message.set_modulus(conditions.modulus);
  message.mutable_residues()->Add(conditions.residues.begin(), conditions.residues.end());
  return message;
}

Scan from_proto(const v1::Scan& message) {
  const Family* const family = find_family(message.family());
  if (family == nullptr || !v1::Scan::GetReflection()->GetUnknownFields(message).empty())
    throw InputError("the scan has a family or a condition that this release does not know");
  return {family,
          from_decimal(message.q(), "q"),
          message.min_bits(),
          message.max_bits(),
          {message.cofactor(),
           message.twist_cofactor(),
           message.cycle(),
           message.max_cofactor(),
           message.max_twist_cofactor(),
           from_decimal(message.min_order(), "the least order"),
           from_decimal(message.max_order(), "the greatest order"),
           message.modulus(),
           {message.residues().begin(), message.residues().end()},
           message.partner_twist()}};
}

v1::Interval to_proto(const Interval& interval) {
  v1::Interval message;
  message.set_first(interval.first);
  message.set_last(interval.last);
  return message;
}

v1::PhaseSeconds to_proto(const PhaseSeconds& times) {
  v1::PhaseSeconds message;
  message.set_planning(times[Phase::kPlanning]);
  message.set_finding(times[Phase::kCurveSearch]);
  message.set_axes(times[Phase::kAxes]);
  message.set_grid(times[Phase::kGrid]);
  message.set_lift(times[Phase::kLift]);
  message.set_products(times[Phase::kProducts]);
  message.set_crt(times[Phase::kCrt]);
  message.set_roots(times[Phase::kRoots]);
  message.set_subfield(times[Phase::kSubfield]);
  return message;
}

PhaseSeconds from_proto(const v1::PhaseSeconds& message) {
  return {{message.planning(), message.finding(), message.axes(), message.grid(), message.lift(),
           message.products(), message.crt(), message.roots(), message.subfield()}};
}

}  // namespace cmcrt
