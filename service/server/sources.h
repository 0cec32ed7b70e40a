// What the streams of the Jobs service send. Each source holds about one message at a time, and
// keeps what it reads from alive.
#pragma once

#include "cmcrt/v1/jobs.pb.h"
#include "service/server/calls.h"
#include "service/server/job_table.h"

namespace cmcrt {

/// The job's record, with its warnings.
v1::Job shown_record(const JobEntry& job, const Dispatcher& dispatcher);

Stream<v1::Job>::Source changes_of(const JobTable::Entry& job, const Dispatcher& dispatcher,
                                   std::function<void()> poke);
Stream<v1::Coefficients>::Source coefficients_of(const JobTable::Entry& job, uint64_t first);
Stream<v1::Rows>::Source rows_in_pages(std::vector<SearchRow> rows);
Stream<v1::Workers>::Source workers_in_pages(const Dispatcher& dispatcher);
/// Of the jobs that there are now.
Stream<v1::BackupPiece>::Source backup_of(const JobTable& jobs, const Dispatcher& dispatcher);

v1::Worker to_message(const WorkerView& view);

}  // namespace cmcrt
