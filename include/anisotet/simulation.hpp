#pragma once

#include <concepts>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "anisotet/mesh.hpp"
#include "anisotet/solve.hpp"

namespace anisotet {

/// A coefficient that the caller computes. It is called for batches of places, from many threads,
/// and an exception of its own ends the run and reaches the caller unchanged.
struct Function {
  /// One value for each place. A diffusion may have 1, 3, 6 or 9 in a row for each, as a field may,
  /// and a velocity has 3.
  std::function<std::vector<double>(std::span<const Vec3> places, double t)> values;
  bool varies_in_time = false;
  bool varies_in_space = true;
  /// In place of `values`, for a law that depends on the solution. It gets u at each place.
  std::function<std::vector<double>(std::span<const Vec3> places, double t,
                                    std::span<const double> u)>
      values_with_u{};
};

/// What a key is given: a number, a flag, a name or an expression, or a list of numbers. A
/// coefficient may also be a function, or a field with a row for each vertex or each tetrahedron of
/// the starting mesh.
struct Value {
  Value(double number) : held(number) {}
  template <std::same_as<bool> Flag>
  Value(Flag flag) : held(flag) {}
  template <std::convertible_to<std::string> Text>
  Value(const Text& text) : held(std::string(text)) {}
  Value(std::initializer_list<double> list) : held(std::vector<double>(list)) {}
  Value(Field field) : held(std::move(field)) {}
  Value(Function function) : held(std::move(function)) {}

  std::variant<double, bool, std::string, std::vector<double>, Field, Function> held;
};

/// What `fit` has found.
struct FitResult {
  struct Parameter {
    std::string name;
    double value, deviation;
  };
  std::vector<Parameter> parameters;
  bool converged = false;
  std::string summary;           ///< The text of fit.json.
  SolveResult solution;          ///< With those values. Its warnings include the fit's.
  std::vector<Column> forecast;  ///< The columns of forecast.csv. Empty for a steady case.
};

struct Document;

/// A case in memory. It has the keys of a case file, which `run` checks. Copies are independent.
class Simulation {
 public:
  Simulation();
  /// On this starting mesh.
  explicit Simulation(Mesh mesh);

  /// Both throw InputError for what is not TOML. The files that a text names are relative to
  /// `folder`.
  static Simulation read(const std::filesystem::path& case_file);
  static Simulation parse(std::string_view toml, const std::filesystem::path& folder = {});

  /// A key is written as in "adapt.tolerance" or "material[0].source".
  Simulation& set(std::string_view key, Value value);
  Simulation& set_mesh(Mesh mesh);

  /// Appends a table to a list such as "material", "boundary" or "probe".
  Simulation& add(std::string_view list,
                  std::initializer_list<std::pair<std::string_view, Value>> keys);

 private:
  friend SolveResult run(const Simulation& simulation, const SolveOptions& options);
  friend FitResult fit(const Simulation& simulation, const SolveOptions& options);
  Document& own_document();

  std::shared_ptr<Document> document_;
};

/// Solves it, on a mesh adapted as it asks. Throws as `solve` does.
SolveResult run(const Simulation& simulation, const SolveOptions& options = {});

/// Fits the constants that its [fit] names to its [[measured]]. Throws as `solve` does, but not for
/// a fit that does not converge.
FitResult fit(const Simulation& simulation, const SolveOptions& options = {});

}  // namespace anisotet
