# A full table under a flood of made-up addresses.
#
#   client --+
#   server --+-- sw1      its table holds 8 addresses
#   intruder-+
#
# Once sw1 has learned the server, frames for it go to its port alone. The
# intruder then sends from 20 forged addresses, which push the real ones out of
# the table. The next frame for the server is flooded, and the intruder sees it.
#
# Two cures to try: "when-full: refuse" on the bridge keeps the old entries, and
# "max-addresses: 2" on port 3 shuts the intruder out.

bridges:
  sw1:
    capacity: 8
    ports:
      1: {link: desk, edge: true}
      2: {link: rack, edge: true}
      3: {link: lobby, edge: true}

stations:
  client: desk
  server: rack
  intruder: lobby

events:
  - {at: 1s, send: {from: server, to: client}}
  - {at: 2s, send: {from: client, to: server}} # forwarded
  - {at: 3s, send: {from: intruder, forged: true, count: 20, every: 10ms}}
  - {at: 4s, send: {from: client, to: server}} # flooded
