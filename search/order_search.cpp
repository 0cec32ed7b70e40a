// An element u of norm N in the order of discriminant D gives a curve with N points over F_q
// whenever q, the norm of u + 1, is prime. So for one D after another, each ideal of norm N is
// tested for a generator.
//
// As in Broeker and Stevenhagen, "Constructing elliptic curves of prime order", D is built from
// small primes that genus theory allows, and its square roots from theirs: in each round the primes
// reach a bound B, and |D| reaches B^2.
#include <algorithm>
#include <map>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/classgroup/norm_equation.h"
#include "common/error.h"
#include "search/order_conditions.h"
#include "search/search.h"

namespace cmcrt {
namespace {

constexpr uint64_t kDefaultLimit = 20'000'000;
constexpr uint64_t kLastRoundBound = 1 << 14;

/// A prime of N.
class OrderPrime {
 public:
  OrderPrime(Integer prime, Integer N) : ell(std::move(prime)), exponent(remove_factor(N, ell)) {
    while (ell != 2 && legendre(non_square_, ell) != -1) ++non_square_;
  }

  /// Requires that D is a square modulo ell.
  Integer root_of(int64_t D) {
    CMCRT_REQUIRE(ell == 2 || legendre(D, ell) >= 0);
    if (ell.fits_ulong_p())
      return square_root(residue(Integer(D), ell.get_ui()), ell.get_ui()).value();
    std::vector<int64_t> parts{-1};
    for (const auto& [p, power] : factor(-D))
      parts.insert(parts.end(), power, static_cast<int64_t>(p));
    Integer root = 1, excess = 1;
    unsigned non_squares = 0;
    for (const int64_t part : parts) {
      const bool is_square = legendre(Integer(part), ell) > 0;
      if (!roots_.contains(part))
        roots_[part] = square_root(part * (is_square ? 1 : non_square_), ell).value();
      root = root * roots_[part] % ell;
      if (!is_square && ++non_squares % 2 == 0) excess *= non_square_;
    }
    return root * inverse_mod(excess, ell) % ell;
  }

  Integer ell;
  unsigned exponent;

 private:
  Integer non_square_ = 2;
  std::map<int64_t, Integer> roots_;  ///< Of each small number, or else of it times non_square_.
};

/// scale times the primitive ideal of norm n that x names.
struct Ideal {
  Integer scale = 1, n = 1, x = 0;
};

/// One way to write the part of N at a prime, and its conjugate if that is another.
struct Part {
  std::vector<Ideal> ideals;
  std::vector<Form> classes;
};

class OrderSearcher {
 public:
  OrderSearcher(const FieldSearch& search, const std::vector<Integer>& primes,
                const std::stop_token& stop)
      : search_(search), limit_(search.limit != 0 ? search.limit : kDefaultLimit), stop_(stop) {
    for (const Integer& prime : primes) primes_.emplace_back(prime, search.order);
  }

  /// A field for the order D, which lies in the maximal order D_K.
  std::optional<FieldRequest> try_discriminant(int64_t D_K, int64_t D) {
    D_K_ = D_K;
    D_ = D;
    count();
    const auto has_no_ideal = [&](const OrderPrime& prime) {
      return prime.exponent % 2 != 0 && symbol(prime) < 0;
    };
    if (std::ranges::any_of(primes_, has_no_ideal)) return std::nullopt;
    parts_.clear();
    size_t ways = 1;
    for (OrderPrime& prime : primes_) {
      parts_.push_back(parts_at(prime));
      ways = std::min<size_t>(ways * (symbol(prime) > 0 ? prime.exponent + 1 : 1), UINT32_MAX);
    }
    // Composing classes costs far less than reducing each ideal, once there are many.
    by_classes_ = ways > 4 * primes_.size();
    for (size_t i = 0; i < parts_.size() && by_classes_; ++i) {
      for (Part& part : parts_[i]) {
        for (const Ideal& ideal : part.ideals)
          part.classes.push_back(ideal_class(D_K, ideal.n, ideal.x));
      }
    }
    chosen_.resize(primes_.size());
    return extend(0, principal_form(D_K), true);
  }

 private:
  [[nodiscard]] int symbol(const OrderPrime& prime) const {
    return mpz_si_kronecker(D_K_, prime.ell.get_mpz_t());
  }

  void count() {
    throw_if_stopped(stop_);
    if (++tried_ <= limit_) return;
    throw OptionError("gave up after " + std::to_string(limit_) +
                      " candidates, at D = " + std::to_string(D_) +
                      ", with no prime field for that order; {search_limit} allows more"_message);
  }

  [[nodiscard]] std::vector<Part> parts_at(OrderPrime& prime) const {
    std::vector<Part> parts;
    const bool splits = symbol(prime) > 0;
    for (unsigned k = prime.exponent % 2; k <= (splits ? prime.exponent : 1); k += 2) {
      const Integer power = integer_power(prime.ell, k);
      const Integer scale = integer_power(prime.ell, (prime.exponent - k) / 2);
      const Integer x = k == 0 ? Integer(0)
                               : ideal_root(D_K_, prime.ell, power,
                                            prime.ell == 2 ? Integer(0) : prime.root_of(D_K_));
      std::vector<Ideal>& ideals = parts.emplace_back().ideals;
      ideals.push_back({scale, power, x});
      if (splits && k > 0) ideals.push_back({scale, power, (D_K_ & 1) - x});
    }
    return parts;
  }

  /// Tries each way to go on from the parts chosen before this prime, whose product is in that
  /// class.
  std::optional<FieldRequest> extend(size_t index, const Form& so_far, bool self_conjugate) {
    if (index == primes_.size()) {
      count();
      return so_far.a == 1 ? test(chosen_product()) : std::nullopt;
    }
    for (const Part& part : parts_[index]) {
      // Conjugate ideals give the same q.
      for (size_t i = 0; i < (self_conjugate ? 1 : part.ideals.size()); ++i) {
        chosen_[index] = &part.ideals[i];
        if (auto field = extend(index + 1, by_classes_ ? compose(so_far, part.classes[i]) : so_far,
                                self_conjugate && part.ideals.size() == 1))
          return field;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Ideal chosen_product() const {
    Ideal product;
    for (const Ideal* const ideal : chosen_) {
      product = {product.scale * ideal->scale, product.n * ideal->n,
                 CrtPair(product.n, ideal->n)(product.x, ideal->x)};
    }
    return product;
  }

  [[nodiscard]] std::optional<FieldRequest> test(const Ideal& ideal) const {
    const std::optional<Integer> trace = generator_trace(D_K_, ideal.n, ideal.x);
    if (!trace) return std::nullopt;
    // The multiples of sqrt D by the units are those of 2, turned by a right angle.
    const bool turned = *trace == 0 && D_K_ >= -4;
    const Integer first = !turned ? *trace : D_K_ == -4 ? 2 : 3;
    for (const Integer& associate : associated_traces(D_K_, ideal.n, first)) {
      const Integer a = associate * ideal.scale;
      const FieldRequest field{search_.order + 1 + a, a + 2};
      if (field.q > 3 && field.trace != 0 && field.trace != 1 &&
          solves_norm_equation(D_, field.q, field.trace) && is_probable_prime(field.q) &&
          meets(search_.conditions, field))
        return field;
    }
    return std::nullopt;
  }

  const FieldSearch& search_;
  uint64_t limit_, tried_ = 0;
  const std::stop_token& stop_;
  std::vector<OrderPrime> primes_;
  int64_t D_K_ = 0, D_ = 0;
  // These are by prime, for the discriminant in hand.
  std::vector<std::vector<Part>> parts_;
  std::vector<const Ideal*> chosen_;
  bool by_classes_ = false;  ///< Otherwise every ideal passes for principal.
};

/// The |D| that are new in the round with this bound.
class SearchRound {
 public:
  SearchRound(const Integer& N, uint64_t bound)
      : bound_(bound),
        most_(std::min(Integer(4 * N), Integer(bound * bound)).get_ui()),
        odd_order_(residue(N, 2) == 1) {
    for (const uint32_t p : primes_up_to(bound)) {
      if (p != 2 && mpz_kronecker_ui(N.get_mpz_t(), p) >= 0) primes_.push_back(p);
    }
    add_multiples(1, 0);
    std::ranges::sort(sizes);
  }

  std::vector<uint32_t> sizes;

 private:
  void add_multiples(uint64_t m, size_t next) {
    const bool has_new_prime = next > 0 && 2 * primes_[next - 1] > bound_;
    for (const uint64_t size : {m % 4 == 3 ? m : 4 * m, 8 * m}) {
      // Both N and q are odd only if 2 is inert.
      if (size <= most_ && (has_new_prime || 4 * size > bound_ * bound_) &&
          (!odd_order_ || size % 8 == 3))
        sizes.push_back(size);
    }
    for (; next < primes_.size() && m * primes_[next] <= most_; ++next)
      add_multiples(m * primes_[next], next + 1);
  }

  uint64_t bound_, most_;
  bool odd_order_;
  std::vector<uint32_t> primes_;
};

}  // namespace

OrderSolution search_order(int64_t D, const FieldSearch& search, const std::vector<Integer>& primes,
                           const std::stop_token& stop) {
  OrderSearcher searcher(search, primes, stop);
  const std::string wanted =
      "a curve of that order" + (search.conditions.twist_cofactor == 0
                                     ? ""
                                     : " and " + describe({0, search.conditions.twist_cofactor}));
  if (D != 0) {
    if (auto field = searcher.try_discriminant(fundamental_discriminant(D), D))
      return {D, *std::move(field)};
    throw OptionError("no prime field other than the order's own has " + wanted +
                      " with CM by D = " + std::to_string(D) + "; leave {D} out"_message);
  }
  for (uint64_t bound = 2; bound <= kLastRoundBound; bound *= 2) {
    for (const int64_t size : SearchRound(search.order, bound).sizes) {
      if (auto field = searcher.try_discriminant(-size, -size)) return {-size, *std::move(field)};
    }
    if (bound >= 4 * search.order)
      throw InputError("no prime field other than the order's own has " + wanted);
  }
  throw InputError("gave up at |D| = 2^28, with no prime field that has " + wanted);
}

}  // namespace cmcrt
