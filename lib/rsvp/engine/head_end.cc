#include "lib/rsvp/engine/head_end.h"

#include <array>

namespace gmpls::rsvp {

HeadEnd::Step HeadEnd::step(Stage stage, Input input) {
  struct Rule {
    Stage stage;
    Input input;
    Step step;
  };
  using enum Stage;
  using enum Input;
  static constexpr auto rules = std::to_array<Rule>({
      {waiting, turn, {signalling, Action::signal}},
      {waiting, failed, {gone, Action::give_up}},
      {signalling, confirmed, {up, Action::take_over}},
      {signalling, try_again, {signalling, Action::signal}},
      {signalling, failed, {gone, Action::give_up}},
      {signalling, timeout, {gone, Action::give_up}},
      {up, confirmed, {up, Action::show_up}},
      {up, failed, {down, Action::show_down}},
      {up, replaced, {draining, Action::drain}},
      {down, confirmed, {up, Action::show_up}},
      {down, failed, {down, Action::show_down}},
      {down, replaced, {draining, Action::drain}},
      {draining, timeout, {gone, Action::finish}},
  });
  for (const Rule& rule : rules) {
    if (rule.stage == stage && rule.input == input) {
      return rule.step;
    }
  }
  return input == removed ? Step{gone, Action::tear} : Step{stage};
}

}  // namespace gmpls::rsvp
