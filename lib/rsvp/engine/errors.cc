#include "lib/rsvp/engine/errors.h"

#include <utility>

#include "lib/rsvp/engine/ingress.h"

namespace gmpls::rsvp {

void receive_path_err(Context& context, LinkId link, PathErr error) {
  LspState* lsp = error.sender ? context.find({error.session, *error.sender}) : nullptr;
  if (lsp == nullptr || !lsp->leaves_by(link)) {
    return;
  }
  if (lsp->tunnel != nullptr) {
    ingress_failed(context, *lsp, error.error);
  } else {
    context.send(*lsp->in_link, std::move(error));
  }
}

void receive_resv_err(Context& context, LinkId link, const ResvErr& error) {
  for (const Flow& flow : error.flows) {
    const LspState* lsp = context.find({error.session, flow.sender});
    if (lsp != nullptr && lsp->in_link == link && lsp->next) {
      context.send(
          lsp->next->link,
          ResvErr{error.session, context.hop_on(lsp->next->link), error.error, error.style, {flow}, error.passed_on});
    }
  }
}

void send_path_err(Context& context, LinkId link, const Path& path, const ErrorSpec& error) {
  context.send(link, PathErr{path.session, error, path.sender, path.tspec, path.adspec});
}

void send_resv_err(Context& context, LinkId link, const Session& session, Style style, const Flow& flow,
                   const ErrorSpec& error) {
  context.send(link, ResvErr{session, context.hop_on(link), error, style, {flow}});
}

}  // namespace gmpls::rsvp
