#include "report/csv.hpp"

#include <fmt/core.h>

namespace anisotet {

std::string csv_number(const std::optional<double>& value) {
  return value ? fmt::format("{}", *value) : "";
}

std::string csv_text(std::string_view text) {
  std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\"\t\r\n") == cell.npos ? cell : '"' + cell + '"';
}

std::string to_csv(const ProbeValues& probe) {
  std::string csv = "distance,x,y,z,u\n";
  for (std::size_t i = 0; i < probe.points.size(); ++i) {
    const Vec3& p = probe.points[i];
    csv += fmt::format("{},{},{},{},{}\n", probe.distance[i], p.x, p.y, p.z, probe.u[i]);
  }
  return csv;
}

std::string to_csv(const Production& production) {
  std::string csv = "kind,name,rate,pressure,productivity_index\n";
  for (const auto& well : production.wells) {
    csv += fmt::format("well,{},{},{},{}\n", csv_text(well.name), well.rate, well.pressure,
                       csv_number(well.productivity_index));
  }
  for (const auto& [name, rate] : production.fracture_rates) {
    csv += fmt::format("fracture,{},{},,\n", csv_text(name), rate);
  }
  return csv;
}

std::string inflow_csv(const Production& production) {
  std::string csv = "well,from,to,x,y,z,rate\n";
  for (const auto& well : production.wells) {
    for (const auto& [from, to, p, rate] : well.inflow) {
      csv +=
          fmt::format("{},{},{},{},{},{},{}\n", csv_text(well.name), from, to, p.x, p.y, p.z, rate);
    }
  }
  return csv;
}

std::string to_csv(const std::vector<Column>& columns, bool with_headings) {
  std::string csv;
  const auto end_cell = [&](const Column& column) {
    csv += &column == &columns.back() ? '\n' : ',';
  };
  for (const Column& column : std::span(columns).first(with_headings ? columns.size() : 0)) {
    csv += csv_text(column.name);
    end_cell(column);
  }
  for (std::size_t row = 0; row < columns.front().values.size(); ++row) {
    for (const Column& column : columns) {
      csv += fmt::format("{}", column.values[row]);
      end_cell(column);
    }
  }
  return csv;
}

std::string to_csv(const std::vector<StudyRow>& study) {
  std::string csv =
      "case,metric,elements,u_min,u_max,l2_error,q_ali_l2,q_ali_max,q_eq_l2,q_eq_max,h1_error,"
      "order,positive_couplings,violation,verdict,seconds\n";
  for (const StudyRow& row : study) {
    const Figures& last = row.summary.rounds.back();
    const Uniformity& q = last.uniformity;
    const auto l2 = last.errors ? std::optional(last.errors->l2) : std::nullopt;
    const auto h1 = last.errors ? std::optional(last.errors->h1) : std::nullopt;
    csv += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{:.3f}\n",
                       csv_text(row.summary.title), row.summary.metric, last.elements, last.u_min,
                       last.u_max, csv_number(l2), q.q_ali_l2, q.q_ali_max, q.q_eq_l2, q.q_eq_max,
                       csv_number(h1), csv_number(row.order), last.verdict.positive_couplings,
                       last.verdict.violation, verdict_name(last.verdict.kind),
                       row.summary.seconds.back().second);
  }
  return csv;
}

}  // namespace anisotet
