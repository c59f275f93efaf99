#include "daemon/pce/pce_database.h"

#include "daemon/api/values.h"
#include "gmpls/v1/store.pb.h"

namespace gmpls {

pce::Memory PceDatabase::load() {
  pce::Memory memory;
  database_.for_each_message<v1::NodeDescription>(
      "node", [&](std::string_view, const auto& row) { memory.nodes.push_back(api::get(row)); });
  database_.for_each_message<v1::StoredLsp>("lsp", [&](std::string_view, const auto& row) {
    memory.lsps.push_back({api::get(row.spec()), row.installed(),
                           row.has_next() ? std::optional(api::get(row.next())) : std::nullopt, row.deleting(),
                           row.origin()});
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
    v1::StoredLsp row;
    for (const pce::StoredLsp* lsp : changes.lsps) {
      row.Clear();
      api::put(row.mutable_spec(), lsp->spec);
      if (lsp->next) {
        api::put(row.mutable_next(), *lsp->next);
      }
      row.set_installed(lsp->installed);
      row.set_deleting(lsp->deleting);
      row.set_origin(lsp->origin);
      database_.put("lsp", lsp->spec.name, row.SerializeAsString());
    }
    for (const std::string& name : changes.erased_lsps) {
      database_.erase("lsp", name);
    }
  });
}

}  // namespace gmpls
