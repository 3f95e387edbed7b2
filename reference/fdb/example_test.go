package fdb_test

import (
	"fmt"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/fdb"
)

func Example() {
	table := fdb.New(fdb.Config{})
	station := fdb.NewKey(10, decode.MAC{2, 0, 0, 0, 0, 1})

	table.Learn(0, station, 3, 0)
	fmt.Println(table.Lookup(time.Minute, station))

	// A topology change shortens the ageing time to the forward delay.
	table.SetFastAgeing(time.Minute, fdb.AnyPort, fdb.AnyVLAN, 15*time.Second)
	fmt.Println(table.Lookup(time.Minute, station))
	// Output:
	// 3 true
	// 0 false
}
