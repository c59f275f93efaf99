#include "lib/rsvp/engine/common_objects.h"

#include <bit>

namespace gmpls::rsvp {
namespace {

template <typename Object>
void share_by_bytes(RecentValues<Object>& recent, Shared<Object>& object) {
  if (object) {
    recent.share(object, std::hash<std::string_view>()(as_text(object->wire())));
  }
}

}  // namespace

void CommonObjects::share(Path& path) {
  share_by_bytes(routes_, path.route);
  share_by_bytes(records_, path.record);
  share_by_bytes(adspecs_, path.adspec);
  if (path.depths) {
    std::uint64_t hash = 0;
    for (const HopDepth& item : path.depths->hops) {
      hash = (hash * 31 + item.hop.address.value + item.hop.index) * 31 + item.depth;
    }
    depths_.share(path.depths, hash);
  }
}

Shared<ResvObjects> CommonObjects::shared(const ResvObjects& objects) {
  return resv_objects_.shared(objects, std::bit_cast<std::uint32_t>(objects.flowspec.rate));
}

}  // namespace gmpls::rsvp
