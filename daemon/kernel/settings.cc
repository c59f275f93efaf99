#include "daemon/kernel/settings.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/rtnetlink.h>

#include "daemon/common/descriptor.h"
#include "daemon/common/log.h"
#include "daemon/host/netlink.h"

namespace gmpls::kernel {
namespace {

/// Zero if there is no such setting. `name` has slashes, since a device's name may have dots.
std::uint32_t setting(const std::string& name) {
  std::uint32_t value = 0;
  std::ifstream("/proc/sys/" + name) >> value;
  return value;
}

void raise_setting(const std::string& name, std::uint32_t least) {
  if (setting(name) >= least) {
    return;
  }
  const std::string text = std::to_string(least);
  const Descriptor file(open(("/proc/sys/" + name).c_str(), O_WRONLY | O_CLOEXEC));
  if (!file || write(file.get(), text.data(), text.size()) < 0) {
    throw_errno(fmt::format("`sysctl -w {}={}` is needed, and the switch cannot do that itself", name, least));
  }
  log::info("kernel.setting", fmt::format("set {} to {}", name, least));
}

}  // namespace

void make_room_for_labels(Label highest) {
  if (!std::filesystem::exists("/proc/sys/net/mpls")) {
    throw std::runtime_error(
        "this kernel has no MPLS routing, which `forwarding: linux` needs; as root, try "
        "`modprobe -a mpls_router mpls_iptunnel`");
  }
  raise_setting("net/mpls/platform_labels", raw(highest) + 1);
}

void accept_labels_on(const std::string& device) { raise_setting("net/mpls/conf/" + device + "/input", 1); }

void require_right_to_route() {
  // The kernel checks the right before it looks at a request, and this one names no route.
  if (!host::Netlink().ask({RTM_DELROUTE, NLM_F_ACK, rtmsg{.rtm_family = AF_MPLS}}) && errno == EPERM) {
    throw std::runtime_error("`forwarding: linux` needs CAP_NET_ADMIN, to change the kernel's routes");
  }
}

void warn_unless_forwarding() {
  if (setting("net/ipv4/ip_forward") == 0) {
    log::warn("kernel.setting",
              "without `sysctl -w net.ipv4.ip_forward=1`, only this host's own packets enter and leave LSPs here, and "
              "an ordinary router's Paths do not pass");
  }
}

void warn_if_filtering(const std::string& device) {
  constexpr std::uint32_t strict = 1;
  if (std::max(setting("net/ipv4/conf/all/rp_filter"), setting("net/ipv4/conf/" + device + "/rp_filter")) == strict) {
    log::warn("kernel.setting", fmt::format("strict reverse-path filtering on {0} drops what LSPs deliver; set "
                                            "net/ipv4/conf/{0}/rp_filter to 2",
                                            device));
  }
}

}  // namespace gmpls::kernel
