// A scenario whose PCE is running, with words for what that shows.
#pragma once

#include "lib/audit/audit.h"
#include "lib/pce/health.h"
#include "lib/sim/survey.h"
#include "plugins/preferences/preferences.h"
#include "tests/protocol/scenario.h"

namespace gmpls::test {

struct Pce : Scenario {
  explicit Pce(std::string_view links, const Tweak& tweak = {}) : Scenario(links, tweak) {
    static const PreferenceRegistry preferences = load_preferences({});
    use_preferences(preferences);
    run_pce();
  }

  void power_on(char node) {
    start_switch(id(node));
    start_daemon(id(node));
  }
  void restart_node(char node) {
    kill_daemon(id(node));
    kill_switch(id(node));
    power_on(node);
  }
  void reload(char node, char neighbour, const std::function<void(LinkConfig&)>& edit) {
    NodeConfig edited = config(id(node));
    edit(*std::ranges::find(edited.links, link(node, neighbour).id, &LinkConfig::id));
    reconfigure(id(node), std::move(edited));
  }
  std::string set(const control::Change& change) {
    return request([&](pce::State& state, pce::Completion done) { pce::change_lsp(state, change, std::move(done)); });
  }

  const pce::Record& record(const std::string& name) const { return pce()->records.at(name); }
  pce::Condition condition(const std::string& name) const { return pce::condition_of(*pce(), record(name)); }
  bool is_up(const std::string& name) const { return pce::is_up(*pce(), record(name)); }
  std::string reason(const std::string& name) const {
    const auto why = condition(name).reason;
    return why ? to_string(*why) : "";
  }
  /// Such as "ABC". Empty while it has none.
  std::string route_of(const std::string& name) const {
    const pce::Instance* current = record(name).working.current();
    if (current == nullptr) {
      return "";
    }
    std::string nodes = current->spec.ingress;
    for (const Hop& hop : current->booking->lsp().hops) {
      nodes += pce()->network().node(pce()->network().link(hop.link).to).name;
    }
    return nodes;
  }
  std::vector<std::string> audit_faults() { return audit::audit(sim::survey_of(*this)).faults; }
};

inline void pushed(control::Addition& asked) { asked.request.install = Install::push; }
inline void lit(control::Addition& asked) { asked.request.options.wavelength.emplace(); }

inline auto priority(std::uint8_t value) {
  return [value](control::Addition& asked) {
    asked.request.options.setup_priority = asked.request.options.holding_priority = value;
  };
}

}  // namespace gmpls::test
