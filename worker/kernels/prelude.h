// What the worker's lane templates need from before the switch of target; see
// common/lanes/prelude.h.
#pragma once

#include <deque>
#include <numeric>

#include "common/lanes/prelude.h"
#include "common/work/large_buffer.h"
#include "common/work/lift.h"
#include "common/work/stopwatch.h"
#include "worker/fixed_point.h"
#include "worker/kernels/kernels.h"
