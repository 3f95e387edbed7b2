package listing

import (
	"slices"
	"strings"
	"sync"

	"bridgescope/decode"
)

// flagWords is one value of a flags octet, in words.
type flagWords struct {
	// role is empty where the flags hold none.
	role string
	// names are the flags that are set, between spaces.
	names []byte
	// phrase is both, each word after a space.
	phrase string
}

type flagName struct {
	bit  decode.Flags
	name string
}

var (
	topologyChange = flagName{decode.FlagTopologyChange, "tc"}
	acknowledgment = flagName{decode.FlagTopologyChangeAck, "tc-ack"}
	rapidNames     = []flagName{
		{decode.FlagProposal, "proposal"}, {decode.FlagAgreement, "agreement"},
		{decode.FlagLearning, "learning"}, {decode.FlagForwarding, "forwarding"}, topologyChange,
	}

	configFlags   = flagTable("", []flagName{topologyChange}, acknowledgment)
	rapidFlags    = flagTable("unknown", rapidNames, acknowledgment)
	instanceFlags = flagTable("master", rapidNames, flagName{decode.FlagMaster, "master-flag"})
)

func flagWordsOf(b *decode.BPDU) *flagWords {
	if b.Type == decode.TypeRST {
		return &rapidFlags()[b.Flags]
	}
	return &configFlags()[b.Flags]
}

// flagTable spells all 256 values when first asked. roleZero is the word for a role of 0, or empty for no role.
func flagTable(roleZero string, lowBits []flagName, topBit flagName) func() *[256]flagWords {
	return sync.OnceValue(func() *[256]flagWords {
		var table [256]flagWords
		for value := range table {
			flags, words := decode.Flags(value), &table[value]
			if words.role = roleZero; roleZero != "" && flags.Role() != decode.RoleUnknown {
				words.role = flags.Role().String()
			}
			var set string
			for _, flag := range append(slices.Clip(lowBits), topBit) {
				if flags.Has(flag.bit) {
					set += " " + flag.name
				}
			}
			words.names, words.phrase = []byte(strings.TrimSpace(set)), set
			if words.role != "" {
				words.phrase = " role " + words.role + set
			}
		}
		return &table
	})
}
