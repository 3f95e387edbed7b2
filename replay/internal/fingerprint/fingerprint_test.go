package fingerprint

import (
	"encoding/hex"
	"strings"
	"testing"
)

func TestFingerprint(t *testing.T) {
	const (
		addresses = "ffffffffffff 020000000001"
		arp       = "0806 0001080006040001 020000000001 c0000201 000000000000 c0000202"
		ip        = "0800 4500 0018 0001 0000 40 11 0000 c0000201 c00002ff 00010002"
	)
	of := func(parts ...string) Print {
		frame, err := hex.DecodeString(strings.ReplaceAll(strings.Join(parts, ""), " ", ""))
		if err != nil {
			t.Fatal(err)
		}
		return Of(frame)
	}
	for name, test := range map[string]struct {
		a, b Print
		same bool
	}{
		"a tag is added":        {of(addresses, arp), of(addresses, "8100000a", arp), true},
		"padded with zeros":     {of(addresses, "88b5 01"), of(addresses, "88b5 01 000000"), true},
		"ARP padded with junk":  {of(addresses, arp), of(addresses, arp, "deadbeef"), true},
		"IP with an FCS":        {of(addresses, ip), of(addresses, ip, "deadbeef"), true},
		"LLC padded with junk":  {of(addresses, "0003 e0e003"), of(addresses, "0003 e0e003 77"), true},
		"a router lowers TTL":   {of(addresses, ip), of(addresses, strings.Replace(ip, " 40 ", " 3f ", 1)), false},
		"another source":        {of(addresses, arp), of("ffffffffffff 020000000002", arp), false},
		"the last octet counts": {of(addresses, "88b5"), of(addresses, "88b5", strings.Repeat("00", fingerprinted-1), "01"), false},
	} {
		if same := test.a == test.b; same != test.same {
			t.Errorf("%s: the same is %v, want %v", name, same, test.same)
		}
	}
}
