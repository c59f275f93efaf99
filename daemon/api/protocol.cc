#include "daemon/api/protocol.h"

#include "lib/base/overloaded.h"
#include "lib/network/input_error.h"

namespace gmpls::api {
namespace {

void put_fault(v1::Fault* out, const Fault& fault) {
  out->set_cause(fault.cause);
  if (fault.place) {
    out->mutable_place()->set_address(fault.place->address.value);
    out->mutable_place()->set_index(fault.place->index);
  }
}

template <typename Message>
std::optional<Fault> fault_in(const Message& message) {
  const v1::Fault& fault = message.fault();
  return if_set(
      message.has_fault(),
      Fault{fault.cause(), if_set(fault.has_place(), Interface{{fault.place().address()}, fault.place().index()})});
}

void put_keys(Repeated<v1::LspKey>* out, const std::vector<rsvp::LspKey>& keys) {
  for (const rsvp::LspKey& key : keys) {
    api::put(out->Add(), key);
  }
}

std::vector<rsvp::LspKey> keys_in(const Repeated<v1::LspKey>& keys) {
  std::vector<rsvp::LspKey> all;
  for (const v1::LspKey& key : keys) {
    all.push_back(get(key));
  }
  return all;
}

template <typename Named>
v1::InstanceName* put_name(v1::InstanceName* out, const Named& named) {
  out->set_name(named.name);
  out->set_instance(named.instance);
  return out;
}

void put_lsp_report(v1::LspStatus* out, const control::LspReport& report) {
  put(out->mutable_spec(), report.status.spec);
  out->set_state(to_api(report.status.phase));
  if (report.status.fault) {
    put_fault(out->mutable_fault(), *report.status.fault);
  }
  if (report.key) {
    put(out->mutable_key(), *report.key);
  }
}

control::LspReport lsp_report_in(const v1::LspStatus& status) {
  const LspPhase phase = status.state() == v1::LSP_STATE_UP     ? LspPhase::up
                         : status.state() == v1::LSP_STATE_DOWN ? LspPhase::down
                                                                : LspPhase::pending;
  return {{get(status.spec()), phase, fault_in(status)}, if_set(status.has_key(), get(status.key()))};
}

control::RemoveSignalled removal_in(const v1::RemoveSignalled& message) {
  control::RemoveSignalled removal{keys_in(message.keys()), message.withhold()};
  if (!message.unreported_name().empty()) {
    removal.unreported.emplace(Ipv4{message.unreported_sender()}, message.unreported_name());
  }
  return removal;
}

control::SetMaintenance maintenance_in(const v1::SetMaintenance& message) {
  control::SetMaintenance command{message.node()};
  for (const std::uint32_t port : message.ports()) {
    command.ports.push_back(PortId{port});
  }
  return command;
}

void put_spectrum(v1::SpectrumReport* out, const control::SpectrumReport& report) {
  out->set_converters_in_use(report.converters_in_use);
  for (const auto& [port, channels] : report.used) {
    v1::SpectrumReport::Fibre* fibre = out->add_used();
    fibre->set_port(raw(port));
    for (const Channel channel : channels) {
      fibre->add_channels(raw(channel));
    }
  }
}

control::SpectrumReport spectrum_in(const v1::SpectrumReport& message) {
  control::SpectrumReport report{.converters_in_use = message.converters_in_use()};
  for (const v1::SpectrumReport::Fibre& fibre : message.used()) {
    for (const std::uint32_t channel : fibre.channels()) {
      report.used[PortId{fibre.port()}].insert(static_cast<Channel>(channel % max_channels));
    }
  }
  return report;
}

}  // namespace

void put(v1::PushHop* out, const control::PushHop& hop) {
  out->set_name(hop.key.name);
  out->set_instance(hop.key.instance);
  out->set_position(hop.key.position);
  out->set_ingress(hop.ingress);
  out->set_bandwidth(hop.bandwidth.bps);
  out->set_in_port(raw(hop.request.in_link));
  out->set_depth(hop.request.depth);
  out->set_deliver(hop.request.deliver);
  put(out->mutable_next(), hop.request.next);
  out->set_own(hop.request.sharing == Sharing::own);
  if (hop.spec) {
    put(out->mutable_spec(), *hop.spec);
  }
}

control::PushHop get(const v1::PushHop& hop) {
  return {{hop.name(), hop.instance(), hop.position()},
          hop.ingress(),
          {hop.bandwidth()},
          {PortId{hop.in_port()}, get_depth(hop.depth()), hop.deliver(), get(hop.next()), sharing(hop.own())},
          hop.has_spec() ? std::optional(get(hop.spec())) : std::nullopt};
}

void put(v1::Command* out, const control::Command& command) {
  out->set_id(command.id);
  std::visit(Overloaded{
                 [&](const control::SetLsp& set) { put(out->mutable_set_lsp(), set.spec); },
                 [&](const control::RemoveLsp& remove) { out->set_remove_lsp(remove.name); },
                 [&](const control::PushHop& hop) { put(out->mutable_push_hop(), hop); },
                 [&](const control::RemovePushed& remove) {
                   put_name(out->mutable_remove_pushed(), remove)->set_withhold(remove.withhold);
                 },
                 [&](const control::RemoveSignalled& remove) {
                   put_keys(out->mutable_remove_signalled()->mutable_keys(), remove.keys);
                   out->mutable_remove_signalled()->set_at_once(true);
                   out->mutable_remove_signalled()->set_withhold(remove.withhold);
                   if (remove.unreported) {
                     out->mutable_remove_signalled()->set_unreported_sender(remove.unreported->first.value);
                     out->mutable_remove_signalled()->set_unreported_name(remove.unreported->second);
                   }
                 },
                 [&](const control::CancelSetup& cancel) { put_name(out->mutable_cancel_setup(), cancel); },
                 [&](const control::SetMaintenance& maintenance) {
                   out->mutable_set_maintenance()->set_node(maintenance.node);
                   for (const PortId port : maintenance.ports) {
                     out->mutable_set_maintenance()->add_ports(raw(port));
                   }
                 },
                 [&](const control::AmendLsp& amend) { put(out->mutable_amend_lsp(), amend.spec); },
             },
             command.body);
}

control::Command get(const v1::Command& command) {
  switch (command.body_case()) {
    case v1::Command::kSetLsp:
      return {command.id(), control::SetLsp{get(command.set_lsp())}};
    case v1::Command::kRemoveLsp:
      return {command.id(), control::RemoveLsp{command.remove_lsp()}};
    case v1::Command::kPushHop:
      return {command.id(), get(command.push_hop())};
    case v1::Command::kRemovePushed:
      return {command.id(), control::RemovePushed{command.remove_pushed().name(), command.remove_pushed().instance(),
                                                  command.remove_pushed().withhold()}};
    case v1::Command::kRemoveSignalled:
      return {command.id(), removal_in(command.remove_signalled())};
    case v1::Command::kCancelSetup:
      return {command.id(), control::CancelSetup{command.cancel_setup().name(), command.cancel_setup().instance()}};
    case v1::Command::kSetMaintenance:
      return {command.id(), maintenance_in(command.set_maintenance())};
    case v1::Command::kAmendLsp:
      return {command.id(), control::AmendLsp{get(command.amend_lsp())}};
    default:
      throw InputError("the PCE sent a command that this version does not know");
  }
}

void put(v1::Report* out, const control::Report& report) {
  std::visit(
      Overloaded{
          [&](const control::Reply& reply) {
            v1::Reply* item = out->mutable_reply();
            item->set_id(reply.id);
            if (reply.fault) {
              put_fault(item->mutable_fault(), *reply.fault);
            }
            put(item->mutable_stack(), reply.stack);
            put_keys(item->mutable_torn(), reply.torn);
          },
          [&](const control::Registering& start) {
            put(out->mutable_registering(), start.config);
            out->mutable_registering()->set_revision(raw(start.revision));
          },
          [&](control::Registered) { out->set_registered(true); },
          [&](const control::Withdrawn& notice) { out->set_withdrawn(notice.reason); },
          [&](control::LinkReport link) {
            out->mutable_link()->set_port(raw(link.port));
            out->mutable_link()->set_state(to_api(link.state));
          },
          [&](const control::LspReport& lsp) { put_lsp_report(out->mutable_lsp(), lsp); },
          [&](const control::PushedReport& held) { put_name(out->mutable_pushed(), held)->set_ingress(held.ingress); },
          [&](const control::SpectrumReport& spectrum) { put_spectrum(out->mutable_spectrum(), spectrum); },
          [&](const control::DeletedReport& deleted) { out->set_deleted(deleted.name); },
          [&](const Selection& selection) { put(out->mutable_selection(), selection); },
      },
      report);
}

std::optional<control::Report> get(const v1::Report& report) {
  const v1::Reply& reply = report.reply();
  switch (report.body_case()) {
    case v1::Report::kReply:
      return control::Reply{reply.id(), fault_in(reply), get_stack(reply.stack()), keys_in(reply.torn())};
    case v1::Report::kRegistering:
      return control::Registering{get(report.registering()),
                                  static_cast<control::Revision>(std::min<std::uint32_t>(
                                      report.registering().revision(), raw(control::Revision::latest)))};
    case v1::Report::kRegistered:
      return control::Registered{};
    case v1::Report::kWithdrawn:
      return control::Withdrawn{report.withdrawn()};
    case v1::Report::kLink:
      return control::LinkReport{PortId{report.link().port()}, get(report.link().state())};
    case v1::Report::kLsp:
      return lsp_report_in(report.lsp());
    case v1::Report::kSpectrum:
      return spectrum_in(report.spectrum());
    case v1::Report::kPushed:
      return control::PushedReport{report.pushed().name(), report.pushed().instance(), report.pushed().ingress()};
    case v1::Report::kSelection:
      return Selection{report.selection().traffic(), report.selection().on_standby()};
    case v1::Report::kDeleted:
      return control::DeletedReport{report.deleted()};
    default:
      return std::nullopt;
  }
}

}  // namespace gmpls::api
