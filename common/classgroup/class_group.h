// The class group cl(D) with discrete logarithms, by baby steps and giant steps.
//
// Prime forms are adjoined until their span is larger than 2/3 of the analytic estimate of h(D),
// and so is everything. Only an Euler product that is off by a third could mislead this, and the
// sums of a proper subgroup's orbit are not integers, so they would fail the CRT check.
#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <stop_token>
#include <unordered_map>
#include <vector>

#include "common/classgroup/abelian_group.h"
#include "common/classgroup/form.h"

namespace cmcrt {

class ClassGroup {
 public:
  /// A class as a product of powers of the generators.
  using Exponents = std::vector<int64_t>;

  /// Requires a discriminant with -10^17 <= D < 0. Throws Cancelled.
  explicit ClassGroup(int64_t D, const std::stop_token& stop = {});

  [[nodiscard]] int64_t discriminant() const { return D_; }
  [[nodiscard]] uint64_t order() const { return order_; }

  /// The discrete logarithm of a reduced form.
  [[nodiscard]] Exponents log(const Form& form) const;

  /// log(prime_form(D, ell)), remembered; nullopt where there is no such form. Several threads may
  /// call it at once.
  const std::optional<Exponents>& prime_log(uint64_t ell);

  /// The group modulo the given classes, in coordinates.
  [[nodiscard]] Quotient quotient(const std::vector<Exponents>& killed = {}) const;

  /// Visits each reduced form once.
  void for_each_form(const std::function<void(const Form&)>& visit) const;

 private:
  /// A class of the current span, with its number: its exponents in mixed radix, the first
  /// generator's least significant.
  struct Step {
    Form form;
    uint64_t number;
  };

  void adjoin(const Form& generator, size_t baby_limit, const std::stop_token& stop);
  void remember(const Form& form);
  [[nodiscard]] std::optional<uint64_t> find_baby(const Form& form) const;
  [[nodiscard]] std::optional<Exponents> find(const Form& form) const;
  [[nodiscard]] Exponents exponents_of(uint64_t number) const;

  int64_t D_;
  uint64_t order_ = 1;
  std::vector<Form> generators_;
  std::vector<uint64_t> relative_orders_;
  std::vector<Exponents> relations_;
  std::vector<Form> babies_;       ///< The classes with the lowest numbers, in order.
  std::vector<uint32_t> buckets_;  ///< Open addressing: 1 + an index into babies_, or 0.
  std::vector<Step> giants_;  ///< Inverse forms; every class is a baby times some giant's class.
  std::mutex prime_logs_mutex_;
  std::unordered_map<uint64_t, std::optional<Exponents>> prime_logs_;
};

}  // namespace cmcrt
