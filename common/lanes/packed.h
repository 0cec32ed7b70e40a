// K independent vectors over one field, with the field's operations. A product takes several times
// longer to finish than to issue, so kernels interleave K computations to fill the multipliers.
#pragma once

#include "common/lanes/prelude.h"

namespace cmcrt {

template <class F, unsigned K = F::kPack>
class Packed {
 public:
  static constexpr unsigned kParts = K;
  static constexpr unsigned kLanes = K * F::kLanes;
  using Part = typename F::Vec;
  /// Not a std::array, whose constructor has the plain target and could not inline a Part's.
  struct Vec {
    Part parts[K];

    CMCRT_INLINE Part& operator[](size_t k) { return parts[k]; }
    CMCRT_INLINE const Part& operator[](size_t k) const { return parts[k]; }
  };
  using Sum = std::array<typename F::Sum, K>;
  using Column = std::array<typename F::Column, K>;

  explicit Packed(const F& field) : field_(field) {}

  [[nodiscard]] const F& field() const { return field_; }

  CMCRT_INLINE static Vec spread(const Part& a) {
    return each<Vec>([&](unsigned) CMCRT_INLINE_LAMBDA { return a; });
  }
  CMCRT_INLINE static Vec zero() { return spread(Part{}); }
  CMCRT_INLINE Vec one() const { return spread(field_.one()); }

  // Either operand may be a single Part, which stands for K copies.

  template <class A, class B>
  CMCRT_INLINE Vec add(const A& a, const B& b) const {
    return each<Vec>([&](unsigned k)
                         CMCRT_INLINE_LAMBDA { return field_.add(at(a, k), at(b, k)); });
  }
  template <class A, class B>
  CMCRT_INLINE Vec sub(const A& a, const B& b) const {
    return each<Vec>([&](unsigned k)
                         CMCRT_INLINE_LAMBDA { return field_.sub(at(a, k), at(b, k)); });
  }
  CMCRT_INLINE Vec neg(const Vec& a) const { return sub(Part{}, a); }
  template <class A, class B>
  CMCRT_INLINE Vec plus(const A& a, const B& b) const {
    return each<Vec>([&](unsigned k)
                         CMCRT_INLINE_LAMBDA { return field_.plus(at(a, k), at(b, k)); });
  }
  template <unsigned kUnits, class A, class B>
  CMCRT_INLINE Vec minus(const A& a, const B& b) const {
    return each<Vec>([&](unsigned k) CMCRT_INLINE_LAMBDA {
      return field_.template minus<kUnits>(at(a, k), at(b, k));
    });
  }
  template <class A, class B>
  CMCRT_INLINE Vec mul(const A& a, const B& b) const {
    return each<Vec>([&](unsigned k)
                         CMCRT_INLINE_LAMBDA { return field_.mul(at(a, k), at(b, k)); });
  }
  template <class A, class B>
  CMCRT_INLINE Sum product(const A& a, const B& b) const {
    return each<Sum>([&](unsigned k)
                         CMCRT_INLINE_LAMBDA { return field_.product(at(a, k), at(b, k)); });
  }
  template <class A, class B>
  CMCRT_INLINE void mac(Sum& sum, const A& a, const B& b) const {
    CMCRT_UNROLL
    for (unsigned k = 0; k < K; ++k) field_.mac(sum[k], at(a, k), at(b, k));
  }
  CMCRT_INLINE Vec reduce(const Sum& sum) const {
    return each<Vec>([&](unsigned k) CMCRT_INLINE_LAMBDA { return field_.reduce(sum[k]); });
  }

  CMCRT_INLINE static Vec mac_small(const Vec& sum, const Vec& a, typename F::Word factor) {
    return each<Vec>([&](unsigned k)
                         CMCRT_INLINE_LAMBDA { return F::mac_small(sum[k], a[k], factor); });
  }
  CMCRT_INLINE Vec reduce_small(const Vec& sum) const {
    return each<Vec>([&](unsigned k) CMCRT_INLINE_LAMBDA { return field_.reduce_small(sum[k]); });
  }

  CMCRT_INLINE Column column() const {
    return each<Column>([&](unsigned) CMCRT_INLINE_LAMBDA { return field_.column(); });
  }
  template <class A>
  CMCRT_INLINE void add_to(Column& column, const A& a) const {
    CMCRT_UNROLL
    for (unsigned k = 0; k < K; ++k) field_.add_to(column[k], at(a, k));
  }
  template <class A, class B>
  CMCRT_INLINE void mac(Column& column, const A& a, const B& b) const {
    CMCRT_UNROLL
    for (unsigned k = 0; k < K; ++k) field_.mac(column[k], at(a, k), at(b, k));
  }
  CMCRT_INLINE void merge(Column& column, const Column& other) const {
    CMCRT_UNROLL
    for (unsigned k = 0; k < K; ++k) field_.merge(column[k], other[k]);
  }
  CMCRT_INLINE void pass_carry(Column& column, const Column& carry) const {
    CMCRT_UNROLL
    for (unsigned k = 0; k < K; ++k) field_.pass_carry(column[k], carry[k]);
  }
  CMCRT_INLINE Vec digit(Column& column) const {
    return each<Vec>([&](unsigned k) CMCRT_INLINE_LAMBDA { return field_.digit(column[k]); });
  }
  CMCRT_INLINE void drop_zero(Column& column) const {
    CMCRT_UNROLL
    for (unsigned k = 0; k < K; ++k) field_.drop_zero(column[k]);
  }
  CMCRT_INLINE Vec residue(const Column& column) const {
    return each<Vec>([&](unsigned k) CMCRT_INLINE_LAMBDA { return field_.residue(column[k]); });
  }
  CMCRT_INLINE Vec as_digit(const Vec& a) const {
    return each<Vec>([&](unsigned k) CMCRT_INLINE_LAMBDA { return field_.as_digit(a[k]); });
  }
  CMCRT_INLINE Vec negated(const Vec& digit, bool lowest) const {
    return each<Vec>([&](unsigned k)
                         CMCRT_INLINE_LAMBDA { return field_.negated(digit[k], lowest); });
  }

  /// The bits of part k come after those of the parts before it.
  CMCRT_INLINE unsigned zeros(const Vec& a) const {
    unsigned lanes = 0;
    CMCRT_UNROLL
    for (unsigned k = 0; k < K; ++k) lanes |= field_.zeros(a[k]) << (k * F::kLanes);
    return lanes;
  }
  template <class B>
  CMCRT_INLINE unsigned equal(const Vec& a, const B& b) const {
    return zeros(sub(a, b));
  }
  /// The same lanes of every part.
  CMCRT_INLINE static Vec select(unsigned lanes, const Vec& a, const Vec& b) {
    return each<Vec>([&](unsigned k) CMCRT_INLINE_LAMBDA { return F::select(lanes, a[k], b[k]); });
  }

  /// The K values of part(k).
  template <class Array = Vec, class Function>
  [[gnu::flatten]] CMCRT_INLINE static Array each(Function part) {
    return listed<Array>(part, std::make_integer_sequence<unsigned, K>());
  }

 private:
  // One list with no loop, which lets the compiler keep the parts in registers.
  template <class Array, class Function, unsigned... kIndices>
  CMCRT_INLINE static Array listed(Function& part,
                                   std::integer_sequence<unsigned, kIndices...> /*indices*/) {
    return {{part(kIndices)...}};
  }
  CMCRT_INLINE static const Part& at(const Vec& a, unsigned k) { return a[k]; }
  CMCRT_INLINE static const Part& at(const Part& a, unsigned /*k*/) { return a; }

  F field_;
};

}  // namespace cmcrt
