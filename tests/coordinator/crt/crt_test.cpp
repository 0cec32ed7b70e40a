#include "coordinator/crt/crt.h"

#include <gtest/gtest.h>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

/// Seeded integers of either sign, and their residues modulo the k-th powers of 11 primes just
/// below 2^bits.
class CrtTest : public testing::TestWithParam<std::pair<unsigned, uint32_t>> {
 protected:
  CrtTest() {
    for (uint64_t p = (uint64_t{1} << GetParam().first) - 1; primes_.size() < 11; p -= 2) {
      if (is_prime(p)) primes_.push_back(p);
    }
    choose_values(10 * bits_ - kSpareBits - 2);
  }

  void choose_values(size_t bits) {
    gmp_randclass random(gmp_randinit_default);
    values_ = {0, 1, -1};
    for (int i = 0; i < 20; ++i)
      values_.emplace_back(random.get_z_bits(bits) * (i % 2 == 0 ? 1 : -1));
    residues_.assign(primes_.size(), {});
    for (size_t i = 0; i < primes_.size(); ++i) {
      for (const Integer& value : values_) {
        Integer rest = residue(value, integer_power(primes_[i], power_));
        for (size_t e = 0; e < power_; ++e, rest /= primes_[i])
          residues_[i].push_back(residue(rest, primes_[i]));
      }
    }
  }

  [[nodiscard]] std::optional<Crt::Recovery> recover(const Integer& q) const {
    const auto crt = make_crt({primes_, power_}, q);
    std::vector<uint64_t> sums(values_.size() * crt->record_words());
    std::vector<Crt::Column> columns;
    for (size_t i = primes_.size(); i-- > 0;) columns.push_back({i, residues_[i].data()});
    crt->add(sums, columns, Backend::kPortable);
    for (const Backend backend : available_backends()) {
      std::vector<uint64_t> again(sums.size());
      crt->add(again, std::span(columns).first(3), backend);
      crt->add(again, std::span(columns).subspan(3), backend);
      const auto first = crt->recover(sums, {}), second = crt->recover(again, {});
      EXPECT_EQ(first.has_value(), second.has_value()) << to_string(backend);
      EXPECT_TRUE(!first || !second || first->values == second->values) << to_string(backend);
    }
    return crt->recover(sums, {});
  }

  void expect_values(const Integer& q, std::optional<size_t> wrong_prime) const {
    const auto recovery = recover(q);
    ASSERT_TRUE(recovery);
    EXPECT_EQ(recovery->wrong_prime, wrong_prime);
    for (size_t k = 0; k < values_.size(); ++k)
      EXPECT_EQ(recovery->values[k], q == 0 ? values_[k] : residue(values_[k], q));
  }

  void spoil(size_t prime, size_t k, size_t digit = 0) {
    uint64_t& entry = residues_[prime][k * power_ + digit];
    entry = (entry + 1) % primes_[prime];
  }

  const uint32_t power_ = GetParam().second;
  const size_t bits_ = size_t{GetParam().first} * power_;
  std::vector<uint64_t> primes_;
  std::vector<Integer> values_;
  std::vector<std::vector<uint64_t>> residues_;
  const Integer q_ = (Integer(1) << 256) - 189;
};

TEST_P(CrtTest, RecoversIntegersOverZAndModuloAnything) {
  for (const Integer& q : {Integer(0), Integer(6), q_, Integer((Integer(1) << 1279) - 1)})
    expect_values(q, std::nullopt);
}

TEST_P(CrtTest, NamesAndRemovesOneWrongPrime) {
  spoil(7, 0);
  spoil(7, 12);
  expect_values(q_, 7);
}

TEST_P(CrtTest, NamesAndRemovesAResidueThatIsWrongOnlyInItsHighestDigit) {
  spoil(4, 9, power_ - 1);
  expect_values(q_, 4);
}

TEST_P(CrtTest, RejectsTwoWrongPrimesAtOneIntegerOrAtTwo) {
  spoil(7, 5);
  spoil(2, 6);
  EXPECT_FALSE(recover(q_));
  choose_values(100);
  spoil(7, 5);
  spoil(2, 5);
  EXPECT_FALSE(recover(q_));
}

TEST_P(CrtTest, RejectsIntegersThatEatIntoTheSpareBits) {
  choose_values(11 * bits_ - kSpareBits + 4);
  EXPECT_FALSE(recover(q_));
  EXPECT_FALSE(recover(0));
}

INSTANTIATE_TEST_SUITE_P(PrimeBitsAndPowers, CrtTest,
                         testing::Values(std::pair(20, 1), std::pair(40, 1), std::pair(62, 1),
                                         std::pair(20, 16), std::pair(26, 5), std::pair(29, 2),
                                         std::pair(52, 16), std::pair(62, 13)));

}  // namespace
}  // namespace cmcrt
