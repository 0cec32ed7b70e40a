#include "search/scan/constructions.h"

#include <chrono>
#include <cmath>
#include <numeric>

#include "common/arith/big_field.h"
#include "common/text/message_text.h"
#include "curves/subgroup.h"
#include "search/order_conditions.h"
#include "search/trace_search.h"

namespace cmcrt {
namespace {

/// Gives the candidates in their order; nullopt at the end. q is 0 where it is no integer.
using Candidates = std::function<std::optional<SearchRow>()>;

SearchRow sparse_member(const Family* family, const Integer& x) {
  std::optional<Integer> q = family->q(x), t = family->t(x), r = family->r(x);
  if (!q || !t || !r) return {};
  return {family->D, *std::move(q), *std::move(t), *std::move(r), x, family->embedding_degree};
}

/// The least |x| at which q, for one sign of x, may have that many bits; `slack` moves it outwards.
Integer least_size_for(const FamilyPolynomial& q, unsigned bits, int slack) {
  Integer size = (Integer(q.denominator) << (bits - 1)) / q.coefficients.front();
  mpz_root(size.get_mpz_t(), size.get_mpz_t(), q.degree());
  return std::max(Integer(size + slack), Integer(1));
}

/// From an |x| that the seed draws, upwards and then on from the least; x before -x.
Candidates sparse_candidates(const SearchRequest& request) {
  const Family* const family = request.scan.family;
  const Integer least = least_size_for(family->q, request.scan.max_bits, -2);
  const Integer count = least_size_for(family->q, request.scan.max_bits + 1, 3) - least;
  SeededRandom random(request.seed);
  return [=, first = random_below(random, count),
          i = Integer(0)]() mutable -> std::optional<SearchRow> {
    if (i == 2 * count) return std::nullopt;
    const Integer size = least + (first + i / 2) % count;
    return sparse_member(family, residue(i++, 2) == 0 ? size : Integer(-size));
  };
}

/// The first (g^((r - 1) / k)) of order k, for g = 2, 3, ..., to a power that the seed draws.
Integer root_of_unity(const SearchRequest& request) {
  const Integer& r = request.subgroup;
  const uint64_t k = request.embedding_degree;
  SeededRandom random(request.seed);
  uint64_t exponent = 0;
  do exponent = 1 + random.below(k);
  while (std::gcd(exponent, k) != 1);
  for (Integer g = 2;; ++g) {
    const Integer zeta = power_mod(g, (r - 1) / k, r);
    if (pairing_parts(zeta, r, k).at(0).degree == k) return power_mod(zeta, exponent, r);
  }
}

/// t = t0 + i r and v = v0 + j r, in square shells by max(|i|, |j|), then by i and by j.
Candidates cocks_pinch_candidates(const SearchRequest& request) {
  const Integer& r = request.subgroup;
  const Integer t0 = centred(root_of_unity(request) + 1, r);
  const Integer v0 =
      centred((t0 - 2) * inverse_mod(square_root(Integer(request.D), r).value(), r), r);
  return [=, shell = int64_t{0}, i = int64_t{0},
          j = int64_t{0}]() mutable -> std::optional<SearchRow> {
    // From here on sqrt(q) > (shell - 1) r / 2 + 1, and the order is at least (sqrt(q) - 1)^2.
    const Integer &most = request.scan.conditions.max_order, reach = (shell - 1) * r / 2;
    if (most != 0 && shell > 0 && reach * reach > most) return std::nullopt;
    const Integer t = t0 + i * r, v = v0 + j * r, fourfold = t * t - v * v * request.D;
    if (j < shell) {
      j = std::abs(i) == shell ? j + 1 : shell;
    } else {
      if (i++ == shell) i = -++shell;
      j = -shell;
    }
    const bool repeats = v0 == 0 && v <= 0;
    return SearchRow{
        request.D, residue(fourfold, 4) == 0 && !repeats ? Integer(fourfold / 4) : Integer(0),
        t,         r,
        {},        request.embedding_degree};
  };
}

Candidates candidates_of(const SearchRequest& request) {
  return request.scan.family->construction == Construction::kCocksPinch
             ? cocks_pinch_candidates(request)
             : sparse_candidates(request);
}

/// Null if the candidate is a row.
const char* why_no_row(const SearchRequest& request, const SearchRow& row) {
  const bool r_is_given = request.scan.family->construction == Construction::kCocksPinch;
  if (row.q == 0) return "q is not an integer";
  if (request.scan.max_bits != 0 && bit_length(row.q) != request.scan.max_bits)
    return "q has another size";
  if (has_small_factor(row.subgroup) && !has_small_factor(row.q)) return "r is not prime";
  if (row.q <= 3 || has_small_factor(row.q) || !is_probable_prime(row.q))
    return "q is not a prime above 3";
  if (!r_is_given && !is_probable_prime(row.subgroup)) return "r is not prime";
  if (is_unlisted_trace(row.trace)) return "the trace is 0 or 1";
  const std::vector<PairingPart> parts = pairing_parts(row.q, row.subgroup, row.embedding_degree);
  if (parts.empty() || parts.front().degree != row.embedding_degree)
    return "the embedding degree is lower";
  return meets(request.scan.conditions, {row.q, row.trace}) ? nullptr
                                                            : "the conditions are not met";
}

/// Whether a large member with the residues of this one, modulo m, may be a row.
bool may_be_row(const SearchRequest& request, const SearchRow& row, uint64_t m) {
  const OrderConditions& conditions = request.scan.conditions;
  const auto shared = [&](const Integer& n) { return std::gcd(residue(n, m), m); };
  const auto as_twist = [&](const Integer& n) {
    if (conditions.twist_cofactor != 0) return shared(n) == shared(conditions.twist_cofactor);
    return conditions.max_twist_cofactor == 0 || shared(n) <= conditions.max_twist_cofactor;
  };
  const uint64_t common = std::gcd(conditions.modulus, m), own = residue(row.order(), common);
  return row.q != 0 && shared(row.q) == 1 && shared(row.subgroup) == 1 &&
         as_twist(row.q + 1 + row.trace) &&
         (!conditions.partner_twist || as_twist(2 * row.order() + 2 - row.q)) &&
         (conditions.modulus == 0 ||
          std::ranges::any_of(conditions.residues, [&](uint64_t R) { return R % common == own; }));
}

/// Throws if, for some small m, no class of the family's parameters modulo m may be a row. Tiny
/// members may be the primes of m themselves, and are left to the search.
void check_congruences(SearchRequest request) {
  const OrderConditions& conditions = request.scan.conditions;
  const bool is_sparse = request.scan.family->construction != Construction::kCocksPinch;
  if ((is_sparse ? request.scan.max_bits / 2 : bit_length(request.subgroup)) < 16) return;
  const std::string wanted = describe(conditions);
  request.scan.conditions.max_order = 0;  // So that the candidates never end.
  for (const uint64_t m : std::initializer_list<uint64_t>{32, 27, 25, 7, 11, 13, conditions.modulus,
                                                          conditions.twist_cofactor}) {
    if (m < 2 || m > (is_sparse ? 1 << 14 : 32)) continue;
    // The classes are those of x modulo m times q's denominator, or of i and j modulo 2m.
    const Candidates next = candidates_of(request);
    bool possible = false;
    for (uint64_t i = 0; !possible && i < (is_sparse ? request.scan.family->q.denominator * m
                                                     : (4 * m + 1) * (4 * m + 1));
         ++i) {
      possible = may_be_row(
          request, is_sparse ? sparse_member(request.scan.family, i + 3) : next().value(), m);
    }
    if (!possible) {
      throw InputError("no curve of the family has " + (wanted.empty() ? "a prime q" : wanted) +
                       ": congruences rule that out modulo " + std::to_string(m));
    }
  }
}

/// How many numbers of about the size of q must be prime at once, and that size.
std::pair<unsigned, double> primes_needed(const SearchRequest& request) {
  const OrderConditions& conditions = request.scan.conditions;
  const bool r_is_given = request.scan.family->construction == Construction::kCocksPinch;
  const unsigned twists = conditions.twist_cofactor + conditions.max_twist_cofactor == 0 ? 0
                          : conditions.partner_twist                                     ? 2
                                                                                         : 1;
  return {(r_is_given ? 1 : 2) + twists,
          r_is_given ? 2 * bit_length(request.subgroup) : request.scan.max_bits};
}

}  // namespace

void check_construction(const SearchRequest& request) {
  if (request.x) {
    const SearchRow row = sparse_member(request.scan.family, *request.x);
    if (const char* const cause = why_no_row(request, row)) {
      throw InputError("x = " + abbreviated(*request.x) + " gives no curve: " + cause +
                       (row.x ? "" : std::string(", as x is not ") + request.scan.family->seeds));
    }
  }
  if (request.scan.family->construction != Construction::kCocksPinch)
    return check_congruences(request);
  const Integer& r = request.subgroup;
  if (!is_fundamental_size(-request.D))
    throw InputError("D must be fundamental, and " + std::to_string(request.D) + " is not");
  if (r < 5 || !is_probable_prime(r))
    throw OptionError("{subgroup} must be a prime above 3, and "_message + abbreviated(r) +
                      " is not");
  if (residue(r - 1, request.embedding_degree) != 0)
    throw OptionError("the embedding degree must divide r - 1, for the {subgroup} r"_message);
  if (legendre(Integer(request.D), r) != 1)
    throw OptionError("D must be a square modulo the {subgroup}, and not 0"_message);
  check_congruences(request);
}

SearchResult construct_rows(const SearchRequest& request, const RowTaker& on_row,
                            const std::stop_token& stop) {
  SearchResult result;
  const auto take = [&](const SearchRow& row) {
    result.rows.push_back(row);
    if (on_row) on_row(row);
  };
  if (request.x) {
    take(sparse_member(request.scan.family, *request.x));
    return result;
  }
  const auto [primes, bits] = primes_needed(request);
  // Each number is prime with a chance of over 1 / bits, so this is a hundred times the need.
  const double patience = 1e6 + 100 * std::pow(bits, primes);
  const Candidates next = candidates_of(request);
  for (double misses = 0; result.rows.size() < request.count; ++misses) {
    throw_if_stopped(stop);
    if (misses > patience)
      throw InputError("gave up: no member of the family seems to have " +
                       describe(request.scan.conditions));
    const std::optional<SearchRow> row = next();
    if (!row) break;
    if (why_no_row(request, *row) != nullptr) continue;
    take(*row);
    misses = 0;
  }
  return result;
}

double construction_seconds(const SearchRequest& request, const std::stop_token& stop) {
  if (request.x) return 0;
  const Candidates next = candidates_of(request);
  const auto began = std::chrono::steady_clock::now();
  double seconds = 0, tried = 0, rows = 0;
  for (; seconds < 0.2; ++tried) {
    throw_if_stopped(stop);
    const std::optional<SearchRow> row = next();
    if (!row || rows == static_cast<double>(request.count)) return seconds;
    rows += why_no_row(request, *row) == nullptr ? 1 : 0;
    seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  }
  // By Bateman and Horn, each polynomial here is prime a few times more often than a random number.
  const auto [primes, bits] = primes_needed(request);
  const double for_each_row = rows >= 5 ? tried / rows : std::pow(bits * std::log(2) / 3, primes);
  return seconds / tried * for_each_row * static_cast<double>(request.count);
}

}  // namespace cmcrt
