#include "lib/pce/machine.h"

#include <array>
#include <initializer_list>

namespace gmpls::pce {
namespace {

template <typename Enum>
constexpr unsigned any_of(std::initializer_list<Enum> values) {
  unsigned mask = 0;
  for (const Enum value : values) {
    mask |= 1U << static_cast<unsigned>(value);
  }
  return mask;
}

struct Rule {
  constexpr Rule(std::initializer_list<Phase> in, std::initializer_list<Input> on, Phase to, Action doing = {})
      : phases(any_of(in)), inputs(any_of(on)), next(to), action(doing) {}

  unsigned phases;
  unsigned inputs;
  Phase next;
  Action action;
};

}  // namespace

std::optional<Step> step(Phase phase, Input input, TimePoint now, const Deadlines& deadlines) {
  using enum Phase;
  using enum Input;
  static constexpr auto rules = std::to_array<Rule>({
      {{storing}, {stored}, queued},
      {{storing, queued}, {withdraw, retire, timeout}, gone, Action::forget},
      {{queued}, {way_clear}, installing, Action::install},
      {{installing}, {ask_again}, installing, Action::install},
      {{installing}, {withdraw, timeout}, cancelling, Action::cancel},
      {{cancelling}, {ask_again}, cancelling, Action::cancel},
      {{installing, cancelling, in_doubt}, {installed}, carrying, Action::take_over},
      {{installing, cancelling}, {refused}, releasing, Action::release},
      {{queued, installing, cancelling, amending}, {ingress_lost}, in_doubt},
      {{cancelling, amending, in_doubt}, {timeout}, in_doubt},
      {{in_doubt}, {ingress_back}, installing, Action::install},
      {{carrying}, {amend}, amending, Action::amend},
      {{amending}, {ask_again}, amending, Action::amend},
      {{amending}, {installed, refused}, carrying, Action::amended},
      {{carrying, amending, in_doubt}, {replaced}, draining},
      {{draining}, {timeout}, releasing, Action::release},
      {{installing, cancelling, in_doubt, carrying, amending}, {retire}, stopping, Action::stop},
      {{stopping, stranded}, {ask_again, ingress_back}, stopping, Action::stop},
      {{stopping}, {ingress_lost, timeout}, stranded},
      {{stopping, stranded}, {stopped}, releasing, Action::release},
      {{stranded}, {cut_off}, releasing, Action::abandon},
      {{releasing}, {paid, timeout}, gone},
  });
  for (const Rule& rule : rules) {
    if ((rule.phases & any_of({phase})) != 0 && (rule.inputs & any_of({input})) != 0) {
      return Step{rule.next, rule.action, deadline_of(rule.next, now, deadlines)};
    }
  }
  return std::nullopt;
}

TimePoint deadline_of(Phase phase, TimePoint now, const Deadlines& deadlines) {
  switch (phase) {
    case Phase::installing:
      return now + deadlines.install;
    case Phase::draining:
      return now + deadlines.drain;
    // Two waits in a row: for an ingress to stop a pre-empted LSP, and then for the other nodes to remove it.
    case Phase::queued:
      return now + 2 * deadlines.answer;
    case Phase::cancelling:
    case Phase::in_doubt:
    case Phase::amending:
    case Phase::stopping:
    case Phase::releasing:
      return now + deadlines.answer;
    // No deadline: a commit finishes within the same turn, and the other phases may last for any time.
    case Phase::storing:
    case Phase::carrying:
    case Phase::stranded:
    case Phase::gone:
      break;
  }
  return never;
}

std::string_view to_string(Phase phase) {
  constexpr auto names =
      std::to_array<std::string_view>({"storing", "queued", "installing", "cancelling", "in doubt", "carrying",
                                       "amending", "draining", "stopping", "stranded", "releasing", "gone"});
  return names.at(static_cast<std::size_t>(phase));
}

}  // namespace gmpls::pce
