#include "anisotet/simulation.hpp"

#include <fmt/format.h>

#include "io/input_guard.hpp"
#include "jobs/solve_document.hpp"

namespace anisotet {
namespace {

/// Empties an entry, for a value of this kind.
Entry& renewed(Entry& entry, Entry::Kind kind, const std::string& place) {
  Entry fresh;
  fresh.kind = kind;
  fresh.name = entry.name;
  fresh.key = entry.key;
  fresh.place = place;
  return entry = std::move(fresh);
}

template <class Object>
void set_object(Document& document, std::string_view key, Object object) {
  renewed(document.at(key), Entry::Kind::object, document.root.place).object =
      std::make_shared<const std::variant<Mesh, Field, Function>>(std::move(object));
}

}  // namespace

Simulation::Simulation() : document_(std::make_shared<Document>(parse_document(""))) {}

Simulation::Simulation(Mesh mesh) : Simulation() { set_mesh(std::move(mesh)); }

Simulation Simulation::read(const std::filesystem::path& case_file) {
  Simulation simulation;
  *simulation.document_ = read_document(case_file);
  return simulation;
}

Simulation Simulation::parse(std::string_view toml, const std::filesystem::path& folder) {
  Simulation simulation;
  *simulation.document_ = parse_document(toml, folder);
  return simulation;
}

Document& Simulation::own_document() {
  if (document_.use_count() > 1) document_ = std::make_shared<Document>(*document_);
  return *document_;
}

Simulation& Simulation::set_mesh(Mesh mesh) {
  set_object(own_document(), "mesh", std::move(mesh));
  return *this;
}

Simulation& Simulation::set(std::string_view key, Value value) {
  Document& document = own_document();
  if (key.find_first_not_of(".[]") == key.npos)
    document.root.fail("a key is empty; write it like adapt.tolerance");
  const auto entry = [&](Entry::Kind kind) -> Entry& {
    return renewed(document.at(key), kind, document.root.place);
  };
  const auto put = [&]<class T>(T& held) {
    if constexpr (std::is_arithmetic_v<T>) {
      entry(std::is_same_v<T, bool> ? Entry::Kind::boolean : Entry::Kind::number).number = held;
    } else if constexpr (std::is_same_v<T, std::string>) {
      entry(Entry::Kind::text).string = std::move(held);
    } else if constexpr (std::is_same_v<T, std::vector<double>>) {
      entry(Entry::Kind::list);
      for (std::size_t k = 0; k < held.size(); ++k) set(fmt::format("{}[{}]", key, k), held[k]);
    } else {
      set_object(document, key, std::move(held));
    }
  };
  std::visit(put, value.held);
  return *this;
}

Simulation& Simulation::add(std::string_view list,
                            std::initializer_list<std::pair<std::string_view, Value>> keys) {
  Document& document = own_document();
  const Entry& known = document.at(list);
  if (known && !known.is(Entry::Kind::list))
    known.fail("this is no list, so nothing can be added to it; use `set`");
  const std::string table = fmt::format("{}[{}]", list, known.children.size());
  renewed(document.at(table), Entry::Kind::table, document.root.place);
  for (const auto& [key, value] : keys) set(fmt::format("{}.{}", table, key), value);
  return *this;
}

SolveResult run(const Simulation& simulation, const SolveOptions& options) {
  const InputGuard guard;
  if (const std::filesystem::path& file = simulation.document_->file; !file.empty())
    note_input(file);
  return solve_document(*simulation.document_, options).result;
}

FitResult fit(const Simulation& simulation, const SolveOptions& options) {
  const InputGuard guard;
  if (!simulation.document_->file.empty()) note_input(simulation.document_->file);
  SolveOutcome outcome = fit_document(*simulation.document_, options);
  const FitSummary& found = outcome.summary.fit.value();
  FitResult result{
      {}, found.is_converged, to_json(found), std::move(outcome.result), forecast_columns(found)};
  for (const FitSummary::Value& own : found.parameters)
    result.parameters.push_back({own.name, own.value, own.deviation});
  return result;
}

SolveResult solve(const std::filesystem::path& case_file, const SolveOptions& options) {
  return run(Simulation::read(case_file), options);
}

SolveResult solve_text(std::string_view toml, const SolveOptions& options,
                       const std::filesystem::path& folder) {
  return run(Simulation::parse(toml, folder), options);
}

}  // namespace anisotet
