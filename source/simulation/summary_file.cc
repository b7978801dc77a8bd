#include "material/fit/optical_fit.h"
#include "simulation/summary_file.h"

#include <nlohmann/json.hpp>

namespace hime::internal
{
  std::string summary_as_json(const Summary &summary, const unsigned int n_processes,
                              const std::vector<std::string> &material_names, const FitReport &report)
  {
    nlohmann::ordered_json json = {{"finished", summary.is_finished},
                                   {"points", summary.points},
                                   {"steps", summary.steps},
                                   {"time_step", summary.time_step},
                                   {"setup_seconds", summary.setup_seconds},
                                   {"stepping_seconds", summary.stepping_seconds}};
    if (summary.resumed_at)
      json["resumed_at"] = *summary.resumed_at;
    if (summary.has_decayed)
      json["decayed"] = *summary.has_decayed;
    json["processes"] = n_processes;
    json["materials"] = material_names;

    json["fits"] = nlohmann::ordered_json::object();
    for (const auto &[name, fit] : report.fits)
      json["fits"][name] = {
        {"poles", fit->medium.poles.size()}, {"rms_error", fit->errors.rms}, {"loss_error", fit->errors.loss}};
    return json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
  }
}
