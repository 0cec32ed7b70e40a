// FLINT's finite fields, which only finite_field.cpp needs. Include this last.
#pragma once

#include "common/arith/flint.h"

extern "C" {  // FLINT 2.9 leaves some of these declarations without it.
#include <flint/fq_default.h>
#include <flint/fq_default_poly.h>
#include <flint/fq_default_poly_factor.h>
}
