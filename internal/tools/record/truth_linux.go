package main

import (
	"cmp"
	"context"
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// truth is what the bridges themselves reported during a recording.
type truth struct {
	Checkpoints []checkpoint `json:"checkpoints"`
}

type checkpoint struct {
	// After names the last change before it.
	After string `json:"after"`
	// Time is in Unix seconds.
	Time float64 `json:"time"`
	// Stations are those that have sent a frame. The tables list no other address.
	Stations []decode.MAC `json:"stations"`
	// Bridges leaves out those without power.
	Bridges map[decode.MAC]bridgeTruth `json:"bridges"`
}

type bridgeTruth struct {
	Name  string                   `json:"name"`
	Trees map[stp.TreeID]treeTruth `json:"trees"`
	CAM   []entryTruth             `json:"cam"`
}

type treeTruth struct {
	ID           decode.BridgeID `json:"id"`
	Root         decode.BridgeID `json:"root"`
	RootPathCost decode.Cost     `json:"root_path_cost"`
	// Ports are by link. Of two ports on one link, the first is given.
	Ports map[string]portTruth `json:"ports"`
}

type portTruth struct {
	Role  stp.Role  `json:"role"`
	State stp.State `json:"state"`
}

type entryTruth struct {
	MAC decode.MAC `json:"mac"`
	// VLAN is null on a bridge with no VLANs.
	VLAN *decode.VLAN `json:"vlan"`
	Link string       `json:"link"`
}

func (n *realNetwork) checkpoint(ctx context.Context) (checkpoint, error) {
	state := checkpoint{
		After: n.lastChange, Time: float64(time.Now().UnixMilli()) / 1000,
		Stations: append([]decode.MAC{}, n.heard...), Bridges: map[decode.MAC]bridgeTruth{},
	}
	for _, bridge := range n.bridges {
		if bridge.off {
			continue
		}
		trees, treesErr := bridge.trees(ctx)
		table, tableErr := bridge.table(ctx, n.heard)
		if err := cmp.Or(treesErr, tableErr); err != nil {
			return checkpoint{}, err
		}
		state.Bridges[bridge.config.Address] = bridgeTruth{bridge.name, trees, table}
	}
	return state, nil
}

func (b *realBridge) trees(ctx context.Context) (map[stp.TreeID]treeTruth, error) {
	if b.config.Protocol == stp.ProtocolNone {
		return map[stp.TreeID]treeTruth{}, nil
	}
	status, err := b.Status(ctx)
	tree := treeTruth{status.ID, status.Root, status.RootPathCost, map[string]portTruth{}}
	for i, port := range slices.Backward(status.Ports) {
		tree.Ports[b.jacks[i].link.name] = portTruth{port.Role, port.State}
	}
	return map[stp.TreeID]treeTruth{stp.CIST: tree}, err
}

func (b *realBridge) table(ctx context.Context, stations []decode.MAC) ([]entryTruth, error) {
	learned, err := b.Learned(ctx)
	table := []entryTruth{}
	for _, entry := range learned {
		if !slices.Contains(stations, entry.Address) {
			continue
		}
		row := entryTruth{MAC: entry.Address, Link: b.jacks[entry.Port-1].link.name}
		if entry.VLAN != 0 {
			row.VLAN = &entry.VLAN
		}
		table = append(table, row)
	}
	slices.SortFunc(table, func(a, b entryTruth) int { return cmp.Compare(a.MAC.Uint64(), b.MAC.Uint64()) })
	return table, err
}
