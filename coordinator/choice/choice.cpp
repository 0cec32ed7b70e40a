#include "coordinator/choice/choice.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <future>

#include "common/arith/word.h"
#include "common/modular/weber_trace.h"
#include "common/text/message.h"
#include "common/work/team.h"
#include "coordinator/choice/prime_estimate.h"
#include "coordinator/choice/repeatable_math.h"

namespace cmcrt {
namespace {

CostModel reference_model(int64_t D, Invariant invariant) {
  return {typical_prime_bits(D), invariant};
}

/// A first look at an invariant, from its level alone.
struct Prospect {
  Invariant invariant;
  double bits;
  double seconds;
};

Prospect prospect(const ClassGroup& classes, Invariant invariant, const Problem& problem) {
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
  double each = model.curve_search(100 * size / h, 1);
  if (degree > 1)
    each += (degree + 20 * std::sqrt(degree)) * 1.5 *
            model.grid_point(generators[0].ell, generators[1].ell);
  const std::array<uint32_t, 1> no_tower{1};
  return {invariant, bits,
          each * bits / lg(4096 + size) + model.preparation(generators) +
              model.descent(no_tower, 0, problem)};
}

std::vector<Prospect> prospects(const ClassGroup& classes, const Problem& problem) {
  if (problem.method.invariant) return {prospect(classes, *problem.method.invariant, problem)};
  std::vector<Prospect> list;
  const auto consider = [&](Invariant invariant) {
    if (!why_unsuitable(invariant, problem.D))
      list.push_back(prospect(classes, invariant, problem));
  };
  for (const uint32_t level : frozen::kLevels) consider({.level = level});
  consider(kWeber);
  std::ranges::stable_sort(list, {}, &Prospect::seconds);
  return list;
}

struct Draft {
  Choice choice;
  double seconds;
};

/// The best plan with one invariant; nullopt if it has no subgroup of the requested order.
std::optional<Draft> draft(ClassGroup& classes, const Problem& problem, const Prospect& prospect,
                           bool flat, const std::stop_token& stop) {
  const GaloisGroup galois(classes, prospect.invariant);
  if (!flat && galois.group().order() % problem.method.class_subgroup_order.value_or(1) != 0)
    return std::nullopt;
  const CostModel model = reference_model(problem.D, prospect.invariant);
  const ClassSizes sizes = class_sizes(galois, stop);
  Plan plan;
  plan.D = problem.D;
  plan.class_number = classes.order();
  plan.invariant = prospect.invariant;
  plan.group = galois.group().orders();
  const double prime_bits = typical_prime_bits(problem.D);
  const double passes = 1.3 * prospect.bits / prime_bits;
  const PresentationRules rules{
      [&](uint32_t ell) { return ell != 2 && plan.invariant.level % ell != 0; },
      [&](std::span<const Generator> generators, const Tile& tile) {
        return passes * model.enumeration(generators, tile).total() + model.preparation(generators);
      },
      problem.method.class_subgroup_order};
  for (const Presentation& presentation : presentations(galois, rules)) {
    plan.generators = presentation.generators;
    plan.tile = presentation.tile;
    PrimeEstimate primes{prime_bits, model.curve_search(100 * static_cast<double>(-problem.D) /
                                                            static_cast<double>(classes.order()),
                                                        1)};
    if (prospect.seconds > 0.02) {
      const double fixed = 1.5 * model.enumeration(plan.generators, plan.tile).total();
      const auto sample_size =
          static_cast<unsigned>(std::clamp(prospect.seconds * 40, 16.0, 400.0));
      primes = frozen::estimate_primes({plan, problem.crt_modulus(), fixed, prospect.bits}, model,
                                       sample_size, stop);
    }
    auto tower =
        choose_tower({problem, galois.group(), sizes, presentation, model, primes, flat}, stop);
    if (!tower) continue;
    plan.digits = std::move(tower->digits);
    plan.tower = std::move(tower->degrees);
    plan.split = tower->split;
    return Draft{{std::move(plan), tower->height_bits}, tower->seconds};
  }
  return std::nullopt;
}

/// How many prospects get a closer look, at most.
constexpr double kMostLooks = 8;

/// A closer look takes a millisecond or so, and a first look can be wrong by a factor of 2. Further
/// threads draft the next prospects ahead of need; a draft that is not reached has no effect.
std::optional<Draft> best_draft(ClassGroup& classes, const Problem& problem,
                                std::span<const Prospect> waiting, bool flat,
                                const std::stop_token& stop, unsigned threads) {
  // The looks at a short job do not repay a thread, and each at a huge one holds much memory.
  const bool is_shared =
      !waiting.empty() && waiting.front().seconds > 0.1 && classes.order() < 4'000'000;
  Team team(is_shared ? std::clamp(threads, 1U, static_cast<unsigned>(kMostLooks)) : 1);
  std::deque<std::packaged_task<std::optional<Draft>()>> ahead;
  std::optional<Draft> best;
  double first_guess = 0;
  unsigned looks = 0;
  for (size_t i = 0; i < waiting.size(); ++i) {
    const auto is_too_dear = [&](const Prospect& next) {
      return best && next.seconds > 2 * first_guess;
    };
    if (is_too_dear(waiting[i]) || (best && looks >= std::min(kMostLooks, best->seconds * 25)))
      break;
    if (ahead.empty()) {
      for (const Prospect& next : waiting.subspan(i)) {
        if (ahead.size() == team.size() || is_too_dear(next)) break;
        ahead.emplace_back([&] { return draft(classes, problem, next, flat, stop); });
      }
      team.run([&](unsigned part) {
        if (part < ahead.size()) ahead[part]();
      });
    }
    std::optional<Draft> current = ahead.front().get_future().get();
    ahead.pop_front();
    if (!current) continue;
    if (looks++ == 0) first_guess = waiting[i].seconds;
    if (!best || current->seconds < best->seconds) best = std::move(current);
  }
  return best;
}

[[noreturn]] void refuse(const Problem& problem, uint64_t class_number, bool flat) {
  if (problem.method.class_subgroup_order && !flat) {
    throw OptionError(
        "{class_subgroup_order}: no usable subgroup has order "_message +
        std::to_string(*problem.method.class_subgroup_order) +
        "; it must divide the class number, " + std::to_string(class_number) +
        ", less a factor 2 for each ramified prime of the invariant's level, and have" +
        " generators of norm up to " + std::to_string(kMaxGenerator));
  }
  throw InputError("the primes up to " + std::to_string(kMaxGenerator) +
                   " do not generate the class group");
}

void refuse_if_too_high(const Problem& problem, const Choice& choice) {
  constexpr double kMostHeightBits = 1e9;
  constexpr double kMostPolynomialBytes = 1e12;
  const double bits = choice.height_bits[1];
  const std::string start = "with the invariant " + to_string(choice.plan.invariant);
  if (bits > kMostHeightBits)
    throw InputError(start + " the integers would pass the limit of 10^9 bits");
  if (problem.crt_modulus() == 0 &&
      bits / 8 * static_cast<double>(choice.plan.degree()) > kMostPolynomialBytes) {
    throw InputError(start + " the polynomial over Z would pass the limit of 1 TB");
  }
}

}  // namespace

Choice choose(Problem problem, bool flat, const std::stop_token& stop, unsigned threads) {
  CMCRT_REQUIRE(is_discriminant(problem.D) &&
                problem.fields.empty() != (problem.goal == Goal::kCurve));
  flat = flat || problem.goal == Goal::kClassPolynomial;
  // The weights of a second stage would have to lie in the extension field.
  const auto is_extension = [](const FieldRequest& field) {
    return as_power(field.q).exponent > 1;
  };
  if (problem.goal != Goal::kCurve || std::ranges::any_of(problem.fields, is_extension))
    problem.method.algorithm = 1;
  if (problem.method.invariant) {
    if (const auto cause = why_unsuitable(*problem.method.invariant, problem.D))
      throw InputError(*cause);
  }
  const auto shared = std::make_shared<ClassGroup>(problem.D, stop);
  ClassGroup& classes = *shared;
  std::vector<Prospect> waiting = prospects(classes, problem);
  while (true) {
    std::optional<Draft> best = best_draft(classes, problem, waiting, flat, stop, threads);
    if (!best) refuse(problem, classes.order(), flat);
    refuse_if_too_high(problem, best->choice);
    Plan& plan = best->choice.plan;
    if (plan.invariant.is_weber() && (plan.weber_trace = weber_trace(classes, stop)) == 0) {
      if (problem.method.invariant) {
        throw InputError(
            "the invariant weber does not suit D: its trace is 0, which leaves its sign open");
      }
      std::erase_if(waiting, [](const Prospect& other) { return other.invariant.is_weber(); });
      continue;
    }
    best->choice.classes = shared;
    return std::move(best->choice);
  }
}

}  // namespace cmcrt
