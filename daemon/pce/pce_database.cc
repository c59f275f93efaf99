#include "daemon/pce/pce_database.h"

#include "daemon/api/protocol.h"
#include "daemon/api/requests.h"
#include "daemon/common/loop.h"
#include "daemon/rpc/scratch.h"
#include "gmpls/v1/store.pb.h"

namespace gmpls {
namespace {

using control::Request;

/// Most of a request is the same as in its first instance, and is then left out.
void put_request(v1::StoredRequest* out, const Request& request, const LspSpec* first) {
  Request shown = first != nullptr ? control::request_of(*first) : Request();
  shown.method = request.method;
  shown.limits = request.limits;
  shown.max_delay = request.max_delay;
  if (shown != request) {
    api::put(out->mutable_spec(), control::spec_for(request));
  }
  out->set_method(request.method);
  if (request.limits != control::RouteLimits()) {
    api::put(out->mutable_limits(), request.limits);
  }
  if (request.max_delay) {
    out->set_max_delay(*request.max_delay);
  }
}

Request request_in(const v1::StoredRequest& row, const v1::LspSpec& first) {
  Request request = control::request_of(api::get(row.has_spec() ? row.spec() : first));
  request.method = row.method();
  request.limits = api::get(row.limits());
  request.max_delay = api::if_set(row.has_max_delay(), row.max_delay());
  return request;
}

/// A row of schema 1 has no request of its own, so that is taken from the LSP as it last ran.
pce::StoredLsp lsp_in_schema_1(const v1::StoredLsp& row) {
  const LspSpec spec = api::get(row.spec());
  pce::StoredLsp stored{.request = control::request_of(spec), .deleting = row.deleting(), .origin = row.origin()};
  if (row.installed()) {
    stored.instances.push_back(spec);
  }
  if (row.has_next()) {
    stored.instances.push_back(api::get(row.next()));
    if (const Request next = control::request_of(stored.instances.back()); next != stored.request) {
      stored.wanted = next;
    }
  }
  if (stored.instances.empty()) {
    stored.home = {spec.route, spec.sharing};
  }
  return stored;
}

pce::StoredLsp lsp_in(const v1::StoredLsp& row) {
  if (!row.has_request()) {
    return lsp_in_schema_1(row);
  }
  const v1::LspSpec& first = row.instances().empty() ? row.spec() : row.instances(0);
  pce::StoredLsp stored{
      .request = request_in(row.request(), first), .deleting = row.deleting(), .origin = row.origin()};
  for (const v1::LspSpec& instance : row.instances()) {
    stored.instances.push_back(api::get(instance));
  }
  if (row.has_wanted()) {
    stored.wanted = request_in(row.wanted(), first);
  }
  if (row.has_home()) {
    stored.home = {api::get(row.home().route()), api::sharing(row.home().own())};
  }
  return stored;
}

void put_lsp(v1::StoredLsp& row, const pce::StoredLsp& lsp) {
  const LspSpec* first = lsp.instances.empty() ? nullptr : &lsp.instances.front();
  put_request(row.mutable_request(), lsp.request, first);
  for (const LspSpec& instance : lsp.instances) {
    api::put(row.add_instances(), instance);
  }
  if (lsp.wanted) {
    put_request(row.mutable_wanted(), *lsp.wanted, first);
  }
  if (lsp.home) {
    api::put(row.mutable_home()->mutable_route(), lsp.home->route);
    row.mutable_home()->set_own(lsp.home->sharing == Sharing::own);
  }
  row.set_deleting(lsp.deleting);
  row.set_origin(lsp.origin);
}

void put_debt(v1::StoredDebt* out, const std::string& node, const control::Command::Body& command) {
  out->set_node(node);
  api::put(out->mutable_command(), {0, command});
}

v1::StoredDebt debt_row(std::uint64_t number, const pce::Debt& debt) {
  v1::StoredDebt row;
  row.set_number(number);
  put_debt(&row, debt.node, debt.command);
  if (debt.disowned) {
    row.mutable_disowned()->set_name(debt.disowned->first);
    row.mutable_disowned()->set_instance(debt.disowned->second);
  }
  for (const auto& [node, command] : debt.sequels) {
    put_debt(row.add_sequels(), node, command);
  }
  return row;
}

pce::Debt debt_in(const v1::StoredDebt& row) {
  pce::Debt debt{row.node(), api::get(row.command()).body,
                 api::if_set(row.has_disowned(), std::pair(row.disowned().name(), row.disowned().instance()))};
  for (const v1::StoredDebt& sequel : row.sequels()) {
    debt.sequels.push_back({sequel.node(), api::get(sequel.command()).body});
  }
  return debt;
}

v1::StoredEvent event_row(std::uint64_t number, const pce::NetworkEvent& event) {
  v1::StoredEvent row;
  row.set_number(number);
  row.set_time(wall_time(event.time).count());
  row.set_subject(event.subject);
  row.set_text(event.text);
  row.set_of_lsp(event.of_lsp);
  return row;
}

v1::StoredPce pce_row(const pce::Changes& changes) {
  v1::StoredPce row;
  row.set_last_instance(changes.last_instance);
  for (const pce::Resource& resource : changes.drained) {
    v1::StoredPce::Drained* drained = row.add_drained();
    drained->set_one(resource.one);
    drained->set_other(resource.other);
  }
  return row;
}

}  // namespace

pce::Memory PceDatabase::load() {
  pce::Memory memory;
  database_.for_each_message<v1::NodeDescription>(
      "node", [&](std::string_view, const auto& row) { memory.nodes.push_back(api::get(row)); });
  database_.for_each_message<v1::StoredLsp>(
      "lsp", [&](std::string_view, const auto& row) { memory.lsps.push_back(lsp_in(row)); });
  database_.for_each_message<v1::StoredDebt>(
      "debt", [&](std::string_view, const auto& row) { memory.debts[row.number()] = debt_in(row); });
  database_.for_each_message<v1::StoredPce>("pce", [&](std::string_view, const auto& row) {
    memory.last_instance = row.last_instance();
    for (const auto& drained : row.drained()) {
      memory.drained.insert({drained.one(), drained.other()});
    }
  });
  database_.for_each_message<v1::StoredEvent>("event", [&](std::string_view, const auto& row) {
    const TimePoint time = clock_now() - (wall_time(clock_now()) - Duration(row.time()));
    memory.events[row.number()] = {time, row.subject(), row.text(), row.of_lsp()};
  });
  return memory;
}

std::optional<std::string> PceDatabase::commit(const pce::Changes& changes) {
  return database_.transaction([&] {
    for (const NodeConfig* node : changes.nodes) {
      v1::NodeDescription row;
      api::put(&row, *node);
      database_.put("node", node->name, row.SerializeAsString());
    }
    for (const pce::Record* record : changes.lsps) {
      const rpc::Scratch<v1::StoredLsp> row;
      put_lsp(*row, pce::stored_form(*record));
      database_.put("lsp", record->request.name, row->SerializeAsString());
    }
    for (const std::string& name : changes.erased_lsps) {
      database_.erase("lsp", name);
    }
    for (const auto& [number, debt] : changes.debts) {
      database_.put("debt", std::to_string(number), debt_row(number, *debt).SerializeAsString());
    }
    for (const std::uint64_t number : changes.paid_debts) {
      database_.erase("debt", std::to_string(number));
    }
    for (const std::string& name : changes.forgotten_nodes) {
      database_.erase("node", name);
    }
    for (const auto& [number, event] : changes.events) {
      database_.put("event", std::to_string(number % pce::max_events), event_row(number, *event).SerializeAsString());
    }
    database_.put("pce", "", pce_row(changes).SerializeAsString());
  });
}

}  // namespace gmpls
