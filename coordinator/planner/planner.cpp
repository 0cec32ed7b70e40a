#include "coordinator/planner/planner.h"

#include <algorithm>
#include <map>

#include "common/arith/prime_power.h"
#include "common/arith/word.h"
#include "common/error.h"
#include "common/modular/weber_trace.h"
#include "coordinator/crt/crt.h"
#include "coordinator/planner/primes.h"
#include "coordinator/planner/repeatable_math.h"

namespace cmcrt {
namespace {

/// Every choice is priced for this back end, whichever runs it.
CostModel reference_model(int64_t D, Invariant invariant) {
  return {Backend::kAvx512, lg(static_cast<double>(4096 - D)), invariant};
}

/// A first look at an invariant, from its level alone.
struct Prospect {
  Invariant invariant;
  double bits;
  double seconds;
};

Prospect prospect(const ClassGroup& classes, Invariant invariant, const Request& request) {
  const int64_t D = classes.discriminant();
  const auto size = static_cast<double>(-D);
  const auto h = static_cast<double>(classes.order());
  double merged = 1;
  for (const auto& [ell, exponent] : factor(invariant.level))
    merged *= kronecker(D, ell) == 0 ? 2 : 1;
  const double degree = std::max(1.0, h / merged);
  std::vector<Generator> generators;
  for (uint32_t ell = 3; generators.size() < (degree > 1 ? 2 : 0); ell += 2) {
    if (is_prime(ell) && invariant.level % ell != 0 && kronecker(D, ell) > 0)
      generators.push_back({ell, {}, 1});
  }
  const CostModel model = reference_model(D, invariant);
  const double bits = 100 + 9 * std::sqrt(size) / (height_factor(invariant) * merged);
  double each = model.finding(100 * size / h, 1);
  if (degree > 1)
    each += (degree + 20 * std::sqrt(degree)) * 1.5 *
            model.grid_point(generators[0].ell, generators[1].ell);
  const std::array<uint32_t, 1> no_tower{1};
  return {invariant, bits,
          each * bits / lg(4096 + size) + model.preparation(generators) +
              model.descent(no_tower, 0, request)};
}

std::vector<Prospect> prospects(const ClassGroup& classes, const Request& request) {
  std::vector<Prospect> list;
  for (const Invariant invariant : all_invariants()) {
    if (invariant != request.invariant.value_or(invariant) || why_unsuitable(invariant, request.D))
      continue;
    list.push_back(prospect(classes, invariant, request));
  }
  std::ranges::stable_sort(list, {}, &Prospect::seconds);
  return list;
}

struct Draft {
  Schedule schedule;  ///< Without primes.
  double seconds;
};

/// The best plan with one invariant; nullopt if it has no subgroup of the requested order.
std::optional<Draft> draft(ClassGroup& classes, const Request& request, const Prospect& prospect,
                           bool flat, const std::stop_token& stop) {
  const Torsor torsor(classes, prospect.invariant);
  if (!flat && torsor.group().order() % request.subgroup_order.value_or(1) != 0)
    return std::nullopt;
  const CostModel model = reference_model(request.D, prospect.invariant);
  const ClassSizes sizes = class_sizes(torsor, stop);
  Plan plan;
  plan.D = request.D;
  plan.class_number = classes.order();
  plan.invariant = prospect.invariant;
  plan.group = torsor.group().orders();
  const double prime_bits = lg(static_cast<double>(4096 - request.D));
  for (const Presentation& presentation :
       presentations(torsor, model, 1.3 * prospect.bits / prime_bits, request.subgroup_order)) {
    plan.generators = presentation.generators;
    plan.tile = presentation.tile;
    PrimeEstimate primes{prime_bits, model.finding(100 * static_cast<double>(-request.D) /
                                                       static_cast<double>(classes.order()),
                                                   1)};
    if (prospect.seconds > 0.02) {
      const double fixed = 1.5 * model.enumeration(plan.generators, plan.tile).total();
      const auto sample_size =
          static_cast<unsigned>(std::clamp(prospect.seconds * 40, 16.0, 400.0));
      primes = estimate_primes({plan, request.modulus(), model, fixed, prospect.bits}, sample_size,
                               stop);
    }
    auto tower =
        choose_tower({request, torsor.group(), sizes, presentation, model, primes, flat}, stop);
    if (!tower) continue;
    plan.digits = std::move(tower->digits);
    plan.tower = std::move(tower->degrees);
    plan.split = tower->split;
    return Draft{{std::move(plan), tower->height_bits, {}, 0}, tower->seconds};
  }
  return std::nullopt;
}

/// Enough primes for the bound, the spare bits, and the loss of any one of them.
void add_primes(Schedule& schedule, const Integer& q, const std::stop_token& stop) {
  const Plan& plan = schedule.plan;
  const CostModel model = reference_model(plan.D, plan.invariant);
  const double enumeration = model.enumeration(plan.generators, plan.tile).total();
  const double fixed =
      enumeration * (1 + schedule.height_bits[0] / schedule.height_bits[1]) +
      model.reduction(plan.tower, plan.split, Stage::kOrbitRows, bit_length(q)).total();
  const double most = std::max(schedule.height_bits[0], schedule.height_bits[1]) + kSpareBits + 1;
  schedule.primes = choose_primes({plan, q, model, fixed, most + 62}, stop);
  const auto count_for = [&](double bits) {
    double total = 0;
    double largest = 0;
    size_t count = 0;
    for (; total - largest < bits && count < schedule.primes.size(); ++count) {
      const double size = lg(static_cast<double>(schedule.primes[count].p));
      total += size;
      largest = std::max(largest, size);
    }
    return count;
  };
  schedule.first_stage_primes =
      plan.split == 0 ? 0 : count_for(schedule.height_bits[0] + kSpareBits + 1);
  schedule.primes.resize(count_for(most));
}

[[noreturn]] void refuse(const Request& request, uint64_t class_number, bool flat) {
  if (request.subgroup_order && !flat) {
    throw InputError(
        "no usable subgroup has order " + std::to_string(*request.subgroup_order) +
        "; it must divide the class number, " + std::to_string(class_number) +
        ", less a factor 2 for each ramified prime of the invariant's level, and have" +
        " generators of norm up to " + std::to_string(kMaxGenerator));
  }
  throw InputError("the primes up to " + std::to_string(kMaxGenerator) +
                   " do not generate the class group");
}

void refuse_if_too_high(const Request& request, const Schedule& schedule) {
  constexpr double kMostHeightBits = 1e9;
  constexpr double kMostPolynomialBytes = 1e12;
  const double bits = schedule.height_bits[1];
  const std::string start = "with the invariant " + to_string(schedule.plan.invariant);
  if (bits > kMostHeightBits)
    throw InputError(start + " the integers would pass the limit of 10^9 bits");
  if (request.q == 0 &&
      bits / 8 * static_cast<double>(schedule.plan.degree()) > kMostPolynomialBytes) {
    throw InputError(start + " the polynomial over Z would pass the limit of 1 TB");
  }
}

Schedule plan_request(Request request, bool flat, const std::stop_token& stop) {
  request = with_typical_field(std::move(request));
  flat = flat || request.goal == Goal::kClassPolynomial;
  // The weights of a second stage would have to lie in the extension field.
  const auto is_extension = [](const FieldRequest& field) {
    return as_power(field.q).exponent > 1;
  };
  if (request.goal != Goal::kCurve || std::ranges::any_of(request.fields(), is_extension))
    request.algorithm = 1;
  if (request.invariant) {
    if (const auto cause = why_unsuitable(*request.invariant, request.D)) throw InputError(*cause);
  }
  ClassGroup classes(request.D, stop);
  std::vector<Prospect> waiting = prospects(classes, request);
  while (true) {
    // A closer look takes a millisecond or so, and a first look can be wrong by a factor of 2.
    std::optional<Draft> best;
    double first_guess = 0;
    unsigned looks = 0;
    for (const Prospect& next : waiting) {
      if (best && (next.seconds > 2 * first_guess || looks >= std::min(8.0, best->seconds * 25)))
        break;
      auto current = draft(classes, request, next, flat, stop);
      if (!current) continue;
      if (looks++ == 0) first_guess = next.seconds;
      if (!best || current->seconds < best->seconds) best = std::move(current);
    }
    if (!best) refuse(request, classes.order(), flat);
    refuse_if_too_high(request, best->schedule);
    Plan& plan = best->schedule.plan;
    if (plan.invariant.is_weber() && (plan.weber_trace = weber_trace(classes, stop)) == 0) {
      if (request.invariant) {
        throw InputError(
            "the invariant weber does not suit D: its trace is 0, which leaves its sign open");
      }
      std::erase_if(waiting, [](const Prospect& other) { return other.invariant.is_weber(); });
      continue;
    }
    add_primes(best->schedule, request.modulus(), stop);
    return std::move(best->schedule);
  }
}

}  // namespace

Schedule make_schedule(const Request& request, const std::stop_token& stop) {
  return plan_request(request, false, stop);
}

Schedule make_flat_schedule(const Request& request, const std::stop_token& stop) {
  return plan_request(request, true, stop);
}

Schedule with_higher_bounds(const Request& request, const Schedule& schedule,
                            const std::stop_token& stop) {
  Schedule raised{schedule.plan, schedule.height_bits, {}, 0};
  for (double& bits : raised.height_bits) bits = bits > 0 ? std::ceil(1.5 * bits) + 32 : 0;
  add_primes(raised, request.modulus(), stop);
  return raised;
}

Schedule with_more_fields(const Request& request, const Request& wider, const Schedule& schedule,
                          const std::stop_token& stop) {
  Schedule widened{schedule.plan, schedule.height_bits, {}, 0};
  const size_t more_bits = bit_length(wider.modulus()) - bit_length(request.modulus());
  if (schedule.plan.split != 0) widened.height_bits[1] += static_cast<double>(more_bits);
  add_primes(widened, wider.modulus(), stop);
  return widened;
}

std::vector<uint64_t> class_group_structure(int64_t D) {
  const Quotient whole = ClassGroup(D).quotient();
  std::vector<uint64_t> factors;
  std::map<uint64_t, size_t> placed;  // How many powers of each prime, from the largest down.
  for (size_t i = whole.group.orders().size(); i-- > 0;) {
    const uint32_t order = whole.group.orders()[i];
    const size_t position = placed[factor(order).front().first]++;
    if (position == factors.size()) factors.push_back(1);
    factors[position] *= order;
  }
  return factors;
}

}  // namespace cmcrt
