#include "lib/rsvp/engine/link_failure.h"

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/local_repair.h"
#include "lib/rsvp/engine/merge_point.h"
#include "lib/rsvp/engine/notify.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

/// `arrives` tells the LSPs that come by the failed link from those that leave by it.
template <typename Arrives>
void abandon(Context& context, PortId link, std::vector<LspKey> keys, Arrives arrives) {
  std::erase_if(keys, [&](const LspKey& key) {
    LspState& lsp = *context.lsps.find(key);
    return arrives(lsp) ? await_backup(context, lsp) : begin_repair(context, lsp);
  });
  const ErrorSpec error = context.error_at(link, errors::bad_strict_node);
  // RFC 3473 section 4.3.2: one failure, so as few Notifys as may be.
  Notifications notifications(context, error);
  for (const LspKey& key : keys) {
    const LspState& lsp = *context.lsps.find(key);
    if (arrives(lsp)) {
      notifications.add_downstream(lsp);
    } else if (lsp.in_link) {
      notifications.add_upstream(lsp.in_channel, lsp.path);
    }
  }
  notifications.send();
  for (const LspKey& key : keys) {
    LspState* lsp = context.lsps.find(key);
    if (lsp == nullptr || lsp->is_deleted()) {
      continue;
    }
    if (arrives(*lsp)) {
      quarantine_label(context, *lsp);
      tear_down(context, *lsp);
    } else {
      lose_way_out(context, *lsp, error);
    }
  }
}

}  // namespace

void lose_way_out(Context& context, LspState& lsp, const ErrorSpec& error) {
  if (lsp.head_end != nullptr) {
    forget_reservation(context, lsp);
    ingress_failed(context, lsp, error);
  } else {
    send_upstream(context, lsp, {path_err_for(lsp.path, error)});
    drop_reservation(context, lsp);
  }
}

void link_failed(Context& context, PortId link) {
  Neighbour& neighbour = context.neighbour(link);
  if (!std::exchange(neighbour.link_down, true)) {
    cancel_all(neighbour);
    abandon(context, link, context.keys_on(link), [link](const LspState& lsp) { return lsp.in_link == link; });
  }
}

void links_removed(Context& context, const std::vector<PortId>& links) {
  for (const PortId link : links) {
    link_failed(context, link);
  }
  for (const PortId link : links) {
    for (const LspKey& key : context.keys_on(link)) {
      // The link will not come back, so end any local repair too.
      if (LspState* lsp = context.lsps.find(key); lsp != nullptr && lsp->leaves_by(link) && lsp->reservation) {
        send_backup_tear(context, *lsp);
        lose_way_out(context, *lsp, context.error_at(link, errors::bad_strict_node));
      }
      if (LspState* lsp = context.lsps.find(key); lsp != nullptr && lsp->head_end != nullptr) {
        ingress_stranded(context, *lsp);
      } else if (lsp != nullptr) {
        tear_down(context, *lsp);
      }
    }
  }
  const auto is_removed = [&](PortId link) { return std::ranges::count(links, link) > 0; };
  std::erase_if(context.neighbours, [&](const auto& it) { return is_removed(it.first); });
  std::erase_if(context.node_adjacencies, [&](const NodeAdjacency& it) { return is_removed(it.link); });
  std::erase_if(context.summarised_links, [&](const LinkConfig& it) { return is_removed(it.id); });
  std::erase_if(context.outbox.complaints, [&](const Complaint& it) { return is_removed(it.link); });
  if (context.recovery) {
    std::erase_if(context.recovery->unmatched, [&](const auto& it) { return is_removed(it.second); });
  }
}

void abandon_lsps_over(Context& context, PortId channel) {
  abandon(context, channel, context.keys_over(channel),
          [channel](const LspState& lsp) { return lsp.comes_over(channel); });
}

void link_restored(Context& context, PortId link) {
  if (!std::exchange(context.neighbour(link).link_down, false)) {
    return;
  }
  greet(context, link);
  for (LspState& lsp : context.lsps) {
    if (lsp.leaves_by(link)) {
      end_repair(context, lsp);
    }
    if (lsp.leaves_by(link) || context.goes_over(lsp, link)) {
      hurry_path(context, lsp);
    }
  }
}

void resignal_over(Context& context, PortId channel) {
  for (LspState& lsp : context.lsps) {
    if (context.goes_over(lsp, channel)) {
      hurry_path(context, lsp);
    }
  }
}

}  // namespace gmpls::rsvp
