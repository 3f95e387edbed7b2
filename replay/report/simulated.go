package report

// The kinds of event that only a simulation knows of.
const (
	LinkUp           EventKind = "link-up"
	LinkDown         EventKind = "link-down"
	LinkSilent       EventKind = "link-silent"
	LinkOneWay       EventKind = "link-one-way"
	BridgeOn         EventKind = "bridge-on"
	BridgeOff        EventKind = "bridge-off"
	SettingsChanged  EventKind = "settings-changed"
	StationSent      EventKind = "station-sent"
	StationReplugged EventKind = "station-replugged"
	FrameRelayed     EventKind = "frame-relayed"
	StormCutOff      EventKind = "storm-cut-off"
	EdgeChanged      EventKind = "edge-changed"
	FastAgeing       EventKind = "fast-ageing"
	TableFull        EventKind = "table-full"
	GuardTripped     EventKind = "guard-tripped"
	GuardCleared     EventKind = "guard-cleared"
)
