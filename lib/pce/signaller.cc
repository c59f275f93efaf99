// Installs an instance by RSVP-TE. The ingress does the work, and the PCE only asks it and keeps the RSVP keys.
#include <algorithm>

#include "lib/pce/peers.h"

namespace gmpls::pce {
namespace {

class Signaller : public Installer {
 public:
  std::optional<Input> install(State& state, Instance& instance) override {
    // Repeating the command may restart the setup, so only the reply to the latest one says how it ended.
    send(state, ingress_of(state, instance), control::SetLsp{instance.spec},
         {Ticket::Kind::setup, &instance, ++asking_});
    return std::nullopt;
  }

  std::optional<Input> cancel(State& state, Instance& instance) override {
    if (!instance.has_predecessor()) {
      return Input::retire;
    }
    // An ingress that cannot cancel ends the setup at its own deadline.
    if (Peer& ingress = ingress_of(state, instance); ingress.revision >= control::Revision::instances) {
      send(state, ingress, control::CancelSetup{instance.spec.name, instance.spec.instance},
           {Ticket::Kind::setup, &instance, asking_});
    }
    return std::nullopt;
  }

  std::optional<Input> answered(State& state, Instance& instance, std::uint64_t part, control::Reply reply) override {
    if (part != asking_) {
      return std::nullopt;
    }
    if (!reply.fault) {
      return Input::installed;
    }
    Failure failure = state.te.explain(*reply.fault);
    // The ingress has moved the traffic, and only failed to store the change.
    if (reported_ && instance.has_predecessor()) {
      instance.trouble = failure.with(control::Sequel::changed_anyway);
      return Input::installed;
    }
    instance.note_trouble(std::move(failure));
    return reported_ ? Input::retire : Input::refused;
  }

  void reported(const std::optional<rsvp::LspKey>& key) override {
    reported_ = true;
    if (key) {
      torn({&*key, 1});
    }
  }

  void torn(std::span<const rsvp::LspKey> keys) override {
    std::ranges::copy_if(keys, std::back_inserter(keys_),
                         [&](const rsvp::LspKey& key) { return std::ranges::find(keys_, key) == keys_.end(); });
  }

  // Nothing to do: a restarted node gets its RSVP state back from its neighbours.
  void node_registered(const std::string& /*node*/, bool /*has_entry*/) override {}
  std::span<const std::string> lost_at() const override { return {}; }

  control::Command::Body removal(const LspSpec& /*spec*/, bool withhold) const override {
    return control::RemoveSignalled{keys_, withhold};
  }
  bool lingers_at_ingress() const override { return false; }
  bool needs_labels_withheld() const override { return false; }
  // The ingress has already waited for packets in flight.
  Duration drain_time() const override { return {}; }

 private:
  std::vector<rsvp::LspKey> keys_;
  std::uint32_t asking_ = 0;
  bool reported_ = false;
};

}  // namespace

std::unique_ptr<Installer> make_signaller() { return std::make_unique<Signaller>(); }

}  // namespace gmpls::pce
