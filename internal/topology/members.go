package topology

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/network"
	"bridgescope/reference/stp"
)

var bridgeKeys = slices.Concat(
	keys[network.Bridge]{
		field("address", address, func(b *network.Bridge) *decode.MAC { return &b.Config.Address }),
		field("power", defaultOn, func(b *network.Bridge) *bool { return &b.Off }),
	},
	within(settingKeys, func(b *network.Bridge) *reference.Config { return &b.Config }),
	keys[network.Bridge]{{"ports", readPorts, writePorts}},
)

var linkKeys = keys[network.Link]{
	field("speed", speed, func(l *network.Link) *stp.Speed { return &l.Speed }),
	field("shared", optional(flag), func(l *network.Link) **bool { return &l.Shared }),
	field("delay", duration, func(l *network.Link) *time.Duration { return &l.Delay }),
	field("up", defaultOn, func(l *network.Link) *bool { return &l.Down }),
}

var stationKeys = keys[network.Station]{
	field("link", name, func(s *network.Station) *string { return &s.Link }),
	field("address", address, func(s *network.Station) *decode.MAC { return &s.Address }),
	field("vlan", vlan, func(s *network.Station) *decode.VLAN { return &s.VLAN }),
}
