#pragma once

#include <nlohmann/json.hpp>

#include "report/summary.hpp"

/// The parts that the JSON files share.
namespace anisotet {

using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json json_head();
std::string json_text(const Json& json);

Json rates_json(const Outlets& outlets, const Balance& balance);

/// An infinite error is written as null.
Json errors_json(const ErrorEstimate& estimate, const Summary& summary);

/// Those at one of the output times, by its number.
void add_sensitivities(Json& json, const Summary& summary, std::size_t output);
void add_comparisons(Json& json, const Summary& summary);

/// The keys of a run in time.
void add_time(Json& json, const History& history, const Summary& summary);

}  // namespace anisotet
