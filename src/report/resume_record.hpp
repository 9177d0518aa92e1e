#pragma once

#include "report/history.hpp"
#include "transient/output.hpp"

namespace anisotet {

/// What an output time adds to the file that a run in time is resumed from.
struct ResumeRecord {
  std::uint64_t fingerprint = 0;  ///< Of the case.
  Tally tally;
  std::vector<StepRecord> steps;  ///< Since the last record.
  Moment moment;
  std::optional<Checkpoint> checkpoint;  ///< Its mesh has a file of its own.
};

/// The length and a hash of its CBOR, as 16 hexadecimal digits each, and then the CBOR.
std::string to_bytes(const ResumeRecord& record);

/// The whole records at the front. A run that was killed may have left part of another, which is
/// cut off the bytes. Throws InputError for a record of a later format.
std::vector<ResumeRecord> resume_records(std::string& bytes);

}  // namespace anisotet
