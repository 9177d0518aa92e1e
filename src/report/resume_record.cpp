#include "report/resume_record.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "anisotet/error.hpp"
#include "core/hash.hpp"

template <class T>
struct nlohmann::adl_serializer<std::optional<T>> {
  static void to_json(json& to, const std::optional<T>& value) {
    to = value ? json(*value) : json();
  }
  static void from_json(const json& from, std::optional<T>& value) {
    if (!from.is_null()) value = from.get<T>();
  }
};

namespace anisotet {

// These names, and the numbers of the enumerations, are the stored format.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Vec3, x, y, z)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ValueRange, lowest, highest)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ValueBounds, lower, upper, why_no_lower, why_no_upper, tolerance)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Verdict, kind, bounds, order, violation, violating_vertices,
                                   violating_elements, worst_place, worst_value)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Balance, outflow, line_outflow, source, gross_source,
                                   throughflow, imbalance)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(WellState, rate, value, slope, total,
                                                has_fixed_rate, total_error, unknown)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(StepRecord, time, length, last_change, elements,
                                                u_min, u_max, content, imbalance, error, rates,
                                                totals, wells, points, average)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PhaseSeconds, solve, metric, remesh, repair, estimate, measure,
                                   transfer)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Tally, start, remeshings, rejected_steps, restarts,
                                   storage_drift, seconds)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ProbeValues, name, u)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GoalError, values, errors, scale)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ErrorEstimate, energy, field, goals, worst, worst_goal,
                                   judged_by_norm, jump, locked, geometry)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ErrorNorms, l2, h1)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Moment, record, probes, estimate, errors, is_in_pieces)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(State::Part, level, content, capacity)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(State, time, parts, drains, range, bounds,
                                                drain_errors)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Sizes, norm, mean, range, flow)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StepScales, sizes, peak, of_goals)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Shares, goals, field)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Carried, strictness, scales, last_space, mesh_warnings, ending,
                                   is_too_early, outputs_given)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Account, totals, expected, first_size, widest_range, worst)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Checkpoint, state, carried, account, step_length)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ResumeRecord, fingerprint, tally, steps, moment, checkpoint)

namespace {

constexpr int kResumeFormat = 1;
constexpr std::size_t kHexDigits = 16;

std::string record_header(std::string_view body) {
  return fmt::format("{:016x}{:016x}", body.size(), hash_of(body));
}

}  // namespace

std::string to_bytes(const ResumeRecord& record) {
  nlohmann::json json = record;
  json["format"] = kResumeFormat;
  std::string body;
  nlohmann::json::to_cbor(json, body);
  return record_header(body) + body;
}

std::vector<ResumeRecord> resume_records(std::string& bytes) {
  std::vector<ResumeRecord> records;
  std::string_view rest = bytes;
  while (rest.size() > 2 * kHexDigits) {
    std::size_t size = 0;
    std::from_chars(rest.data(), rest.data() + kHexDigits, size, 16);
    const std::string_view body = rest.substr(2 * kHexDigits, size);
    if (!rest.starts_with(record_header(body))) break;
    try {
      const auto json = nlohmann::json::from_cbor(body);
      if (json.at("format") != kResumeFormat)
        throw InputError("a later release has written it; resume with that");
      records.push_back(json.get<ResumeRecord>());
    } catch (const nlohmann::json::exception&) {
      break;
    }
    rest.remove_prefix(2 * kHexDigits + size);
  }
  bytes.resize(bytes.size() - rest.size());
  return records;
}

}  // namespace anisotet
