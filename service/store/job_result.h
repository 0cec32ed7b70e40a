// The results of jobs, to and from their messages.
#pragma once

#include <string>
#include <vector>

#include "api/outcome.h"
#include "cmcrt/v1/jobs.pb.h"
#include "common/text/message.h"

namespace cmcrt {

/// Notes the outcome, less any coefficients, and that the job has succeeded.
void set_outcome(v1::Job& record, const Outcome& outcome);

/// `code` is a gRPC status code.
void set_failure(v1::Job& record, int code, const Message& cause);

/// The outcome of a job that is done, with its text made printable. If it has none, this throws as
/// a local run would have. `coefficients` is called only for a polynomial.
Outcome outcome_of(const v1::Job& record, const std::function<std::vector<Integer>()>& coefficients,
                   const std::function<std::vector<SearchRow>()>& rows = {},
                   const std::stop_token& stop = {});

/// Coefficients as they are stored: each in hexadecimal, and followed by a line feed.
std::string coefficient_lines(std::span<const Integer> coefficients);
/// One of them. Throws InputError.
Integer from_hexadecimal(const std::string& text);

void add_row(v1::Rows& message, const SearchRow& row);
/// Throws InputError.
std::vector<SearchRow> rows_of(const v1::Rows& message);

}  // namespace cmcrt
