#!/usr/bin/env bash
# The demo of ./run: brings up the example backbone, and leaves it running. An argument names another gmplsctl.
set -euo pipefail
cd "$(dirname "$0")/.."
gmplsctl=${1:-build/bin/gmplsctl}
network=config/networks/backbone.yaml

show() {
  printf '\n# %s\n$ %s %s\n' "$1" "$gmplsctl" "${*:2}"
  "$gmplsctl" "${@:2}"
}

show "A PCE, and a gmplsd and a switch for each node" lab up $network
show "The PCE plans the network's demands, and RSVP-TE sets up the LSPs" apply $network --time-limit 2
show "One switch's correlators" labels Denver
show "A real packet, through a tunnel" lsp trace seattle-boston
show "The tunnels, and what they save" tunnels
show "An LSP with a standby on the other trunk" lsp add voice --from Sacramento --to Newark --bandwidth 100M \
  --route Sacramento,Reno,Ogden,Denver,Omaha,Chicago,Cleveland,Toronto,Boston,Newark --protect path
show "A cut in the northern trunk" lab cut Denver Omaha
sleep 1
show "Sacramento's switch has turned to the standby by itself" lsp trace voice
show "All return ten seconds after the repair" lab mend Denver Omaha
cat <<END

The lab is still running. Watch it at $("$gmplsctl" lab status | grep -o 'http://.*')
Try:
  $gmplsctl lsp add video --from Seattle --to Atlanta --bandwidth 100M
  $gmplsctl lsp show video
  $gmplsctl labels --watch
  $gmplsctl audit
Stop it with:
  $gmplsctl lab down
END
