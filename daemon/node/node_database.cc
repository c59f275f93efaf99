#include "daemon/node/node_database.h"

#include <fmt/core.h>

#include "daemon/api/protocol.h"
#include "daemon/rpc/scratch.h"
#include "gmpls/v1/store.pb.h"

namespace gmpls {
namespace {

std::string row_key(const control::PushedKey& key) {
  return fmt::format("{}/{}/{}", key.name, key.instance, key.position);
}

}  // namespace

control::NodeMemory NodeDatabase::load() {
  control::NodeMemory memory;
  database_.for_each_message<v1::StoredIngress>("ingress", [&](std::string_view name, const auto& row) {
    if (row.has_spec()) {
      memory.ingresses.push_back({api::get(row.spec()), api::get(row.key())});
    } else {
      memory.deleted.emplace_back(name);
    }
  });
  database_.for_each_message<v1::StoredHop>("hop", [&](std::string_view, const auto& row) {
    memory.hops.push_back({api::get(row.hop()), api::if_set(row.has_label(), Label{row.label()}), row.withheld()});
  });
  database_.for_each_message<v1::StoredNode>(
      "node", [&](std::string_view, const auto& row) { memory.highest_label = Label{row.highest_label()}; });
  return memory;
}

std::optional<std::string> NodeDatabase::commit(const control::NodeChanges& changes) {
  return database_.transaction([&] {
    for (const control::StoredIngress& ingress : changes.put.ingresses) {
      const rpc::Scratch<v1::StoredIngress> scratch;
      v1::StoredIngress& row = *scratch;
      api::put(row.mutable_spec(), ingress.spec);
      api::put(row.mutable_key(), ingress.key);
      database_.put("ingress", ingress.spec.name, row.SerializeAsString());
    }
    for (const std::string& name : changes.put.deleted) {
      database_.put("ingress", name, "");
    }
    for (const std::string& name : changes.erased_names) {
      database_.erase("ingress", name);
    }
    for (const control::StoredHop& hop : changes.put.hops) {
      v1::StoredHop row;
      api::put(row.mutable_hop(), hop.hop);
      if (hop.label) {
        row.set_label(raw(*hop.label));
      }
      row.set_withheld(hop.withheld);
      database_.put("hop", row_key(hop.hop.key), row.SerializeAsString());
    }
    for (const control::PushedKey& key : changes.erased_hops) {
      database_.erase("hop", row_key(key));
    }
    if (changes.put.highest_label) {
      v1::StoredNode row;
      row.set_highest_label(raw(*changes.put.highest_label));
      database_.put("node", "", row.SerializeAsString());
    }
  });
}

}  // namespace gmpls
