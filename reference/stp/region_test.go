package stp_test

import (
	"strings"
	"testing"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// The digests are the three examples of 802.1Q. The table given also names VLANs 0
// and 4095, which must not count.
func TestDigest(t *testing.T) {
	for want, instance := range map[string]func(decode.VLAN) decode.MSTID{
		"AC36177F50283CD4B83821D8AB26DE62": func(decode.VLAN) decode.MSTID { return 0 },
		"E13A80F11ED0856ACD4EE3476941C73B": func(decode.VLAN) decode.MSTID { return 1 },
		"9D145C267DBE9FB5D893441BE3BA08CE": func(vlan decode.VLAN) decode.MSTID { return decode.MSTID(vlan%32 + 1) },
	} {
		table := map[decode.VLAN]decode.MSTID{}
		for vlan := range decode.VLAN(4096) {
			table[vlan] = instance(vlan)
		}
		expect(t, "digest", strings.ToUpper(stp.Digest(table).String()), want)
	}
}

func TestRegionsDifferByNameRevisionAndTable(t *testing.T) {
	region := stp.NewRegion("lab", 1, nil)
	expect(t, "VLAN in the CIST", stp.NewRegion("lab", 1, map[decode.VLAN]decode.MSTID{5: 0}) == region, true)
	expect(t, "name", stp.NewRegion("Lab", 1, nil) == region, false)
	expect(t, "revision", stp.NewRegion("lab", 2, nil) == region, false)
	expect(t, "table", stp.NewRegion("lab", 1, map[decode.VLAN]decode.MSTID{5: 1}) == region, false)
}
