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

}  // namespace

void put(v1::PushHop* out, const control::PushHop& hop) {
  out->set_name(hop.key.name);
  out->set_version(hop.key.version);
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
  return {{hop.name(), hop.version(), hop.position()},
          hop.ingress(),
          {hop.bandwidth()},
          {LinkId{hop.in_port()}, get_depth(hop.depth()), hop.deliver(), get(hop.next()), sharing(hop.own())},
          hop.has_spec() ? std::optional(get(hop.spec())) : std::nullopt};
}

void put(v1::Command* out, const control::Command& command) {
  out->set_id(command.id);
  std::visit(Overloaded{
                 [&](const control::SetLsp& set) { put(out->mutable_set_lsp(), set.spec); },
                 [&](const control::RemoveLsp& remove) { out->set_remove_lsp(remove.name); },
                 [&](const control::PushHop& hop) { put(out->mutable_push_hop(), hop); },
                 [&](const control::RemovePushed& remove) {
                   out->mutable_remove_pushed()->set_name(remove.name);
                   out->mutable_remove_pushed()->set_version(remove.version);
                 },
                 [&](const control::AwaitTeardown& await) {
                   put_keys(out->mutable_await_teardown()->mutable_keys(), await.keys);
                   out->mutable_await_teardown()->set_at_once(await.at_once);
                 },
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
      return {command.id(), control::RemovePushed{command.remove_pushed().name(), command.remove_pushed().version()}};
    case v1::Command::kAwaitTeardown:
      return {command.id(),
              control::AwaitTeardown{keys_in(command.await_teardown().keys()), command.await_teardown().at_once()}};
    default:
      throw InputError("the PCE sent a command that this version does not know");
  }
}

void put(v1::Report* out, const control::Report& report) {
  std::visit(Overloaded{
                 [&](const control::Reply& reply) {
                   v1::Reply* item = out->mutable_reply();
                   item->set_id(reply.id);
                   if (reply.fault) {
                     put_fault(item->mutable_fault(), *reply.fault);
                   }
                   put(item->mutable_stack(), reply.stack);
                   put_keys(item->mutable_torn(), reply.torn);
                 },
                 [&](const control::Registering& start) { put(out->mutable_registering(), start.config); },
                 [&](control::Registered) { out->set_registered(true); },
                 [&](const control::Withdrawn& notice) { out->set_withdrawn(notice.reason); },
                 [&](control::LinkReport link) {
                   out->mutable_link()->set_port(raw(link.link));
                   out->mutable_link()->set_state(to_api(link.state));
                 },
                 [&](const LspStatus& status) {
                   put(out->mutable_lsp()->mutable_spec(), status.spec);
                   out->mutable_lsp()->set_state(to_api(status.phase));
                   if (status.fault) {
                     put_fault(out->mutable_lsp()->mutable_fault(), *status.fault);
                   }
                 },
                 [&](const control::PushedReport& held) {
                   out->mutable_pushed()->set_name(held.name);
                   out->mutable_pushed()->set_version(held.version);
                   out->mutable_pushed()->set_ingress(held.ingress);
                 },
                 [&](const control::DeletedReport& deleted) { out->set_deleted(deleted.name); },
             },
             report);
}

std::optional<control::Report> get(const v1::Report& report) {
  const v1::Reply& reply = report.reply();
  const v1::LspState state = report.lsp().state();
  switch (report.body_case()) {
    case v1::Report::kReply:
      return control::Reply{reply.id(), fault_in(reply), get_stack(reply.stack()), keys_in(reply.torn())};
    case v1::Report::kRegistering:
      return control::Registering{get(report.registering())};
    case v1::Report::kRegistered:
      return control::Registered{};
    case v1::Report::kWithdrawn:
      return control::Withdrawn{report.withdrawn()};
    case v1::Report::kLink:
      return control::LinkReport{LinkId{report.link().port()}, get(report.link().state())};
    case v1::Report::kLsp:
      return LspStatus{get(report.lsp().spec()),
                       state == v1::LSP_STATE_UP     ? LspPhase::up
                       : state == v1::LSP_STATE_DOWN ? LspPhase::down
                                                     : LspPhase::pending,
                       fault_in(report.lsp())};
    case v1::Report::kPushed:
      return control::PushedReport{report.pushed().name(), report.pushed().version(), report.pushed().ingress()};
    case v1::Report::kDeleted:
      return control::DeletedReport{report.deleted()};
    default:
      return std::nullopt;
  }
}

}  // namespace gmpls::api
