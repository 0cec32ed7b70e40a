#include "common/classgroup/class_group.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "common/arith/word.h"
#include "common/error.h"
#include "common/limits.h"

namespace cmcrt {
namespace {

/// The class number formula with a truncated Euler product; good to a few percent.
double estimate_class_number(int64_t D) {
  if (D >= -4) return 1;
  const double root = std::sqrt(static_cast<double>(-D));
  double estimate = root / std::numbers::pi;
  for (const uint32_t ell : primes_up_to(static_cast<uint32_t>(std::clamp(root / 4, 2e3, 1e5)))) {
    estimate *= ell / (static_cast<double>(ell) - kronecker(D, ell));
  }
  return estimate;
}

size_t hash(const Form& form) {
  return ((static_cast<uint64_t>(form.a) << 31) + form.b) * 0x9e3779b97f4a7c15 >> 32;
}

}  // namespace

ClassGroup::ClassGroup(int64_t D, const std::stop_token& stop) : D_(D) {
  CMCRT_REQUIRE(is_discriminant(D));
  const double estimate = estimate_class_number(D);
  // The planner asks for up to h / 256 logarithms, and at most about 16,000.
  const auto baby_limit =
      static_cast<size_t>(16 + std::sqrt(estimate * std::clamp(estimate / 256, 32.0, 16e3)));
  buckets_.resize(std::bit_ceil(3 * baby_limit));
  remember(principal_form(D));
  giants_.push_back({principal_form(D), 0});
  for (uint64_t ell = 2; 1.5 * static_cast<double>(order_) < estimate; ++ell) {
    if (ell > 1'000'000) throw std::logic_error("the class group was not generated");
    if (!is_prime(ell)) continue;
    if (const auto form = prime_form(D, ell)) adjoin(*form, baby_limit, stop);
  }
  for (Exponents& relation : relations_) relation.resize(generators_.size());
}

void ClassGroup::adjoin(const Form& generator, size_t baby_limit, const std::stop_token& stop) {
  // While the babies are whole cosets of the old span, add the coset of each next power.
  uint64_t r = 1;
  Form walker = generator;
  std::optional<Exponents> landing = find(walker);
  if (landing) return;
  while (!landing && babies_.size() == r * order_ && babies_.size() + order_ <= baby_limit) {
    throw_if_stopped(stop);
    for (uint64_t i = 0; i < order_; ++i) remember(compose(babies_[i], walker));
    walker = compose(walker, generator);
    ++r;
    if (const auto number = find_baby(walker)) landing = exponents_of(*number);
  }
  // Then stride over the powers that the babies cover.
  const uint64_t stride = r;
  const Form leap = walker;
  const size_t old_giants = giants_.size();
  std::vector<Step> new_giants;
  for (; !landing; r += stride) {
    throw_if_stopped(stop);
    const Form back = inverse(walker);
    for (size_t i = 0; i < old_giants; ++i) {
      new_giants.push_back({compose(giants_[i].form, back), giants_[i].number + r * order_});
    }
    walker = compose(walker, leap);
    if (stride == 1) {
      landing = find(walker);
    } else if (const auto number = find_baby(walker)) {
      r -= *number / order_;
      landing = exponents_of(*number % order_);
    }
  }
  giants_.insert(giants_.end(), new_giants.begin(), new_giants.end());
  landing->push_back(-static_cast<int64_t>(r));
  relations_.push_back(*landing);
  generators_.push_back(generator);
  relative_orders_.push_back(r);
  order_ *= r;
}

void ClassGroup::remember(const Form& form) {
  babies_.push_back(form);
  size_t slot = hash(form);
  while (buckets_[slot &= buckets_.size() - 1] != 0) ++slot;
  buckets_[slot] = babies_.size();
}

std::optional<uint64_t> ClassGroup::find_baby(const Form& form) const {
  for (size_t slot = hash(form); buckets_[slot &= buckets_.size() - 1] != 0; ++slot) {
    if (babies_[buckets_[slot] - 1] == form) return buckets_[slot] - 1;
  }
  return std::nullopt;
}

std::optional<ClassGroup::Exponents> ClassGroup::find(const Form& form) const {
  for (const Step& giant : giants_) {
    const auto number = find_baby(giant.number == 0 ? form : compose(form, giant.form));
    if (!number) continue;
    Exponents exponents = exponents_of(*number);
    const Exponents offset = exponents_of(giant.number);
    for (size_t i = 0; i < offset.size(); ++i) exponents[i] += offset[i];
    return exponents;
  }
  return std::nullopt;
}

ClassGroup::Exponents ClassGroup::exponents_of(uint64_t number) const {
  Exponents exponents;
  exponents.reserve(relative_orders_.size() + 1);
  for (const uint64_t r : relative_orders_) {
    exponents.push_back(static_cast<int64_t>(number % r));
    number /= r;
  }
  return exponents;
}

ClassGroup::Exponents ClassGroup::log(const Form& form) const {
  if (auto exponents = find(form)) return *std::move(exponents);
  throw std::logic_error("a form lies outside the computed class group");
}

const std::optional<ClassGroup::Exponents>& ClassGroup::prime_log(uint64_t ell) {
  const std::lock_guard lock(prime_logs_mutex_);
  const auto [entry, is_new] = prime_logs_.try_emplace(ell);
  if (is_new) {
    if (const auto form = prime_form(D_, ell)) entry->second = log(*form);
  }
  return entry->second;
}

Quotient ClassGroup::quotient(const std::vector<Exponents>& killed) const {
  std::vector<Exponents> relations = relations_;
  relations.insert(relations.end(), killed.begin(), killed.end());
  return make_quotient(generators_.size(), relations, order_);
}

void ClassGroup::for_each_form(const std::function<void(const Form&)>& visit) const {
  const std::function<void(size_t, Form)> descend = [&](size_t count, Form form) {
    if (count == 0) return visit(form);
    for (uint64_t i = 0; i < relative_orders_[count - 1]; ++i) {
      if (i > 0) form = compose(form, generators_[count - 1]);
      descend(count - 1, form);
    }
  };
  descend(generators_.size(), principal_form(D_));
}

}  // namespace cmcrt
