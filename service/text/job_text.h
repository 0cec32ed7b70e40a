// Jobs and workers in a few words, for the command line and the status page. What these return may
// hold others' text, which the caller must make inert.
#pragma once

#include <string>

#include "cmcrt/v1/jobs.pb.h"

namespace cmcrt {

/// As `submit --kind` has it.
std::string kind_text(const v1::Job& job);
/// "?" until it is known.
std::string discriminant_text(const v1::Job& job);
/// Such as "stage 1 of 2, 8/90 primes"; "-" if there is none to show.
std::string progress_text(const v1::Job& job);

std::string state_text(const v1::Worker& worker);
std::string memory_text(const v1::Worker& worker);
/// "-" for none.
std::string faults_text(const v1::Worker& worker);
/// A number of things a second.
std::string rate_text(double rate);

}  // namespace cmcrt
