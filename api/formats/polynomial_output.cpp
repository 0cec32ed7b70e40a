// A class polynomial or its decomposition. The scripts list coefficients, as the parsers of those
// systems recurse once for each term of a sum.
#include <cstring>
#include <string>

#include "api/formats/report.h"
#include "common/error.h"

namespace cmcrt {
namespace {

constexpr size_t kBufferBytes = 1 << 16;

/// A view of coefficients that lie `stride` apart, from the constant term up.
struct Coefficients {
  const Integer* first;
  size_t count;
  size_t stride = 1;
  bool add_leading_one = false;

  [[nodiscard]] size_t size() const { return count + (add_leading_one ? 1 : 0); }
  const Integer& operator[](size_t i) const {
    static const Integer one = 1;
    return i < count ? first[i * stride] : one;
  }
};

class Writer {
 public:
  Writer(const TextSink& sink, const std::stop_token& stop) : sink_(sink), stop_(stop) {}

  Writer& operator<<(std::string_view text) {
    buffer_ += text;
    return *this;
  }

  Writer& number(const Integer& x) {
    throw_if_stopped(stop_);
    const size_t start = buffer_.size();
    buffer_.resize(start + mpz_sizeinbase(x.get_mpz_t(), 10) + 2);
    buffer_.resize(start + std::strlen(mpz_get_str(&buffer_[start], 10, x.get_mpz_t())));
    if (buffer_.size() >= kBufferBytes) flush();
    return *this;
  }

  /// From the leading term down, as PARI/GP prints it.
  Writer& sum(const Coefficients& f, std::string_view variable) {
    bool started = false;
    for (size_t i = f.size(); i-- > 0;) {
      if (f[i] == 0) continue;
      *this << (f[i] < 0 ? (started ? " - " : "-") : (started ? " + " : ""));
      started = true;
      const Integer size = abs(f[i]);
      if (i == 0 || size != 1) number(size) << (i > 0 ? "*" : "");
      if (i > 0) *this << variable << (i > 1 ? "^" + std::to_string(i) : "");
    }
    return *this << (started ? "" : "0");
  }

  Writer& list(const Coefficients& f, std::string_view quote) {
    *this << "[";
    for (size_t i = 0; i < f.size(); ++i)
      (*this << (i > 0 ? ", " : "") << quote).number(f[i]) << quote;
    return *this << "]";
  }

  void flush() {
    sink_(buffer_);
    buffer_.clear();
  }

 private:
  const TextSink& sink_;
  const std::stop_token& stop_;
  std::string buffer_;
};

/// How a format makes a polynomial from a list, and gives it a name.
struct Dialect {
  std::string opening, assign, before, after, end;
};

Dialect script_dialect(Format format, const std::optional<Integer>& modulus,
                       const std::string& variable) {
  const std::string M = modulus.value_or(0).get_str();
  const bool over_Z = !modulus;
  if (format == Format::kGp) {
    return {"", " = ", "Polrev(", ", '" + variable + (over_Z ? ")" : ") * Mod(1, " + M + ")"),
            ";\n"};
  }
  if (format == Format::kSage) {
    return {"R = PolynomialRing(" + (over_Z ? "ZZ" : "Zmod(" + M + ")") + ", '" + variable + "')\n",
            " = ", "R(", ")", "\n"};
  }
  return {"R<" + variable + "> := PolynomialRing(Integers(" + (over_Z ? "" : M) + "));\n",
          " := ", "R!", "", ";\n"};
}

void open_json(Writer& out, const PolynomialReport& report) {
  const std::optional<Integer>& modulus = report.problem.modulus;
  out << "{\n  \"D\": \"" << std::to_string(report.problem.D)
      << "\",\n  \"modulus\": " << (modulus ? "\"" + modulus->get_str() + "\"" : "null")
      << ",\n  \"invariant\": \"" << to_string(report.invariant) << "\",\n  \"class_number\": \""
      << std::to_string(report.class_number) << "\",\n";
}

void write_class_polynomial(Writer& out, const PolynomialReport& report, Format format) {
  const Coefficients H{report.coefficients.data(), report.coefficients.size()};
  if (format == Format::kText) {
    out.sum(H, "x") << "\n";
  } else if (format == Format::kJson) {
    open_json(out, report);
    out << "  \"degree\": " << std::to_string(H.count - 1) << ",\n  \"coefficients\": ";
    out.list(H, "\"") << "\n}\n";
  } else {
    const Dialect dialect = script_dialect(format, report.problem.modulus, "x");
    out << dialect.opening << "H" << dialect.assign << dialect.before;
    out.list(H, "") << dialect.after << dialect.end;
  }
}

void write_decomposition(Writer& out, const PolynomialReport& report, Format format) {
  const size_t m = report.m, n = report.coefficients.size() / m - 1;
  const Coefficients V{report.coefficients.data(), m, 1, true};
  const auto W = [&](size_t k) { return Coefficients{&report.coefficients[m + k], m, n}; };
  if (format == Format::kText) {
    (out << "V = ").sum(V, "y") << "\n";
    for (size_t k = 0; k < n; ++k)
      (out << "W_" << std::to_string(k) << " = ").sum(W(k), "y") << "\n";
  } else if (format == Format::kJson) {
    open_json(out, report);
    out << "  \"m\": " << std::to_string(m) << ",\n  \"n\": " << std::to_string(n)
        << ",\n  \"V\": ";
    out.list(V, "\"") << ",\n  \"W\": [";
    for (size_t k = 0; k < n; ++k) (out << (k > 0 ? ",\n    " : "\n    ")).list(W(k), "\"");
    out << "\n  ]\n}\n";
  } else {
    const Dialect dialect = script_dialect(format, report.problem.modulus, "y");
    out << dialect.opening << "V" << dialect.assign << dialect.before;
    out.list(V, "") << dialect.after << dialect.end << "W" << dialect.assign << "[";
    for (size_t k = 0; k < n; ++k)
      (out << (k > 0 ? ", " : "") << dialect.before).list(W(k), "") << dialect.after;
    out << "]" << dialect.end;
  }
}

}  // namespace

void write_polynomials(const PolynomialReport& report, Format format, const TextSink& sink,
                       const std::stop_token& stop) {
  Writer out(sink, stop);
  if (report.problem.goal == Goal::kDecomposition) {
    write_decomposition(out, report, format);
  } else {
    write_class_polynomial(out, report, format);
  }
  out.flush();
}

}  // namespace cmcrt
