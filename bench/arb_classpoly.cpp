// A peer for the benchmarks: prints H_D by Arb's complex analytic method. Usage: arb_classpoly D
#if __has_include(<flint/acb_modular.h>)
#include <flint/acb_modular.h>
#else
#include <acb_modular.h>
#endif
#include <flint/fmpz_poly.h>

#include <cstdlib>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  fmpz_poly_t H;
  fmpz_poly_init(H);
  acb_modular_hilbert_class_poly(H, std::strtol(argv[1], nullptr, 10));
  fmpz_poly_print_pretty(H, "x");
  fmpz_poly_clear(H);
}
