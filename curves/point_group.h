// The group law of y^2 = x^3 + a x + b, without inversions, over any field that has an Element,
// zero(), one(), is_zero(x), and add, subtract and multiply(result, x, y).
//
// The workers' lanes have a law of their own (worker/kernels/order_test.h), which leaves out the
// special cases so as not to branch.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// The law does not involve b, so the points given to one call need only lie on the same
/// non-singular curve. Every case of the law is handled. It holds scratch space.
template <class Field>
class PointGroup {
 public:
  using Element = typename Field::Element;

  /// (x / z^2, y / z^3), or the identity when z = 0, with w = a z^4: the modified Jacobian
  /// coordinates of Cohen, Miyaji and Ono, in which a doubling takes eight products.
  struct Point {
    Element x, y, z, w;
  };
  struct Term {
    const Integer& scalar;  ///< Not negative.
    const Point& point;
  };

  /// The field must outlive the group.
  PointGroup(Field& field, const Element& a)
      : F_(field), one_(field.one()), a_(a), u_(a), s_(a), h_(a), r_(a), t_(a) {}

  [[nodiscard]] Point point(const Element& x, const Element& y) const { return {x, y, one_, a_}; }
  [[nodiscard]] bool is_identity(const Point& P) const { return F_.is_zero(P.z); }

  [[nodiscard]] Point negative(Point P) const {
    F_.subtract(P.y, F_.zero(), P.y);
    return P;
  }

  Point sum(Point left, const Point& right) {
    add_in_place(left, right);
    return left;
  }

  /// The sum of the multiples, by sliding windows that share their doublings. Throws Cancelled.
  Point combination(std::initializer_list<Term> terms, const std::stop_token& stop = {}) {
    size_t length = 0;
    for (const Term& term : terms) length = std::max(length, bit_length(term.scalar));
    std::vector<std::vector<uint8_t>> digits;
    std::vector<std::vector<Point>> multiples;
    for (const Term& term : terms) {
      CMCRT_REQUIRE(term.scalar >= 0);
      const unsigned window = best_window(bit_length(term.scalar));
      digits.push_back(window_digits(term.scalar, window, length));
      multiples.push_back(odd_multiples(term.point, window));
    }
    Point total{F_.zero(), F_.zero(), F_.zero(), F_.zero()};
    for (size_t i = length; i-- > 0;) {
      throw_if_stopped(stop);
      double_in_place(total);
      for (size_t k = 0; k < digits.size(); ++k) {
        if (digits[k][i] != 0) add_in_place(total, multiples[k][digits[k][i] / 2]);
      }
    }
    return total;
  }

 private:
  /// Minimises 2^(window - 1) + bits / (window + 1), the number of additions.
  static unsigned best_window(size_t bits) {
    unsigned window = 1;
    while (window < 8 && (size_t{window + 1} * (window + 2) << (window - 1)) < bits) ++window;
    return window;
  }

  /// scalar = sum of digits[i] 2^i, with each digit 0 or odd, and below 2^window.
  static std::vector<uint8_t> window_digits(const Integer& scalar, unsigned window, size_t length) {
    std::vector<uint8_t> digits(length);
    for (size_t i = mpz_scan1(scalar.get_mpz_t(), 0); i < length;
         i = mpz_scan1(scalar.get_mpz_t(), i + window)) {
      for (unsigned k = 0; k < window; ++k) digits[i] |= mpz_tstbit(scalar.get_mpz_t(), i + k) << k;
    }
    return digits;
  }

  /// z becomes 2yz, so the identity and the points of order 2 need no case of their own.
  void double_in_place(Point& point) {
    auto& [x, y, z, w] = point;
    F_.multiply(t_, x, x);
    F_.add(r_, t_, t_);
    F_.add(r_, r_, t_);
    F_.add(r_, r_, w);  // r = 3x^2 + w
    F_.add(t_, y, y);
    F_.multiply(z, z, t_);
    F_.multiply(t_, t_, y);  // t = 2y^2
    F_.multiply(s_, x, t_);
    F_.add(s_, s_, s_);  // s = 4xy^2
    F_.multiply(u_, t_, t_);
    F_.add(u_, u_, u_);  // u = 8y^4
    F_.multiply(x, r_, r_);
    F_.subtract(x, x, s_);
    F_.subtract(x, x, s_);
    F_.subtract(y, s_, x);
    F_.multiply(y, y, r_);
    F_.subtract(y, y, u_);
    F_.multiply(w, w, u_);
    F_.add(w, w, w);
  }

  void add_in_place(Point& left, const Point& right) {
    if (is_identity(right)) return;
    if (is_identity(left)) {
      left = right;
      return;
    }
    // Over a common denominator, left is (u, s) and right is (u + h, s + r).
    auto& [x, y, z, w] = left;
    const bool affine = right.z == one_;
    if (affine) {
      u_ = x;
      s_ = y;
    } else {
      F_.multiply(t_, right.z, right.z);
      F_.multiply(u_, x, t_);
      F_.multiply(t_, t_, right.z);
      F_.multiply(s_, y, t_);
    }
    F_.multiply(t_, z, z);
    F_.multiply(h_, right.x, t_);
    F_.subtract(h_, h_, u_);
    F_.multiply(t_, t_, z);
    F_.multiply(r_, right.y, t_);
    F_.subtract(r_, r_, s_);
    if (F_.is_zero(h_) && F_.is_zero(r_)) {
      double_in_place(left);
      return;
    }
    if (!affine) F_.multiply(z, z, right.z);
    F_.multiply(z, z, h_);  // 0 for opposite points
    F_.multiply(t_, h_, h_);
    F_.multiply(u_, u_, t_);
    F_.multiply(t_, t_, h_);
    F_.multiply(x, r_, r_);
    F_.subtract(x, x, t_);
    F_.subtract(x, x, u_);
    F_.subtract(x, x, u_);
    F_.subtract(y, u_, x);
    F_.multiply(y, y, r_);
    F_.multiply(t_, t_, s_);
    F_.subtract(y, y, t_);
    F_.multiply(w, z, z);
    F_.multiply(w, w, w);
    F_.multiply(w, w, a_);
  }

  std::vector<Point> odd_multiples(const Point& point, unsigned window) {
    Point twice = point;
    double_in_place(twice);
    std::vector<Point> multiples{point};
    while (multiples.size() < size_t{1} << (window - 1)) {
      multiples.push_back(sum(multiples.back(), twice));
    }
    return multiples;
  }

  Field& F_;
  Element one_, a_, u_, s_, h_, r_, t_;
};

}  // namespace cmcrt
