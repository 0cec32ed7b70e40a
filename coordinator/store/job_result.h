// The results of jobs, to and from their messages.
#pragma once

#include <string>
#include <vector>

#include "cmcrt/v1/jobs.pb.h"
#include "common/classgroup/structure.h"
#include "coordinator/finish/finished_curve.h"

namespace cmcrt {

void set_curves(v1::Job& record, const std::vector<FinishedCurve>& curves);
void set_class_group(v1::Job& record, const ClassGroupStructure& structure);

/// These two throw InputError unless the result is well formed and belongs to its job. Text comes
/// out printable.
std::vector<FinishedCurve> curves_of(const v1::Job& record);
ClassGroupStructure class_group_of(const v1::Job& record);

/// Coefficients as they are stored: each in hexadecimal, and followed by a line feed.
std::string coefficient_lines(const std::vector<Integer>& coefficients);
/// One of them. Throws InputError.
Integer from_hexadecimal(const std::string& text);

}  // namespace cmcrt
