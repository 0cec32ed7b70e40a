// What the worker's lane templates need from before the switch of target; see
// common/lanes/prelude.h.
#pragma once

#include "common/lanes/prelude.h"
#include "common/work/stopwatch.h"
#include "worker/kernels/kernels.h"
