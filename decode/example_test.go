package decode_test

import (
	"encoding/hex"
	"fmt"

	"bridgescope/decode"
)

func ExampleFrame_Decode() {
	data, _ := hex.DecodeString("0180c2000000" + "020000000009" + "0027" + "424203" +
		"000002023c" + "1000020000000001" + "00000004" + "8000020000000002" + "8003" + "0100140002000f00" + "00")

	var frame decode.Frame
	frame.Decode(data)
	if bpdu := &frame.BPDU; frame.HasBPDU {
		fmt.Println("root", bpdu.Root, "at cost", bpdu.RootPathCost)
		fmt.Println("from the", bpdu.Flags.Role(), "port", bpdu.Port, "every", bpdu.HelloTime)
	}
	// Output:
	// root 1000.020000000001 at cost 4
	// from the designated port 8003 every 2s
}

func ExampleNewBPDUFrame() {
	frame := decode.NewBPDUFrame(decode.MAC{2, 0, 0, 0, 0, 9}, decode.BPDU{Type: decode.TypeTCN})
	frame.Unpadded = true
	fmt.Printf("%x\n", frame.Encode())
	// Output: 0180c2000000020000000009000742420300000080
}

// A frame may be encoded wrong on purpose. Decoding shows what is there, and what is wrong with it.
func ExampleProblems() {
	short := decode.NewBPDUFrame(decode.MAC{2, 0, 0, 0, 0, 9}, decode.BPDU{RootPathCost: 19, Length: 20})

	var frame decode.Frame
	frame.Decode(short.Encode())
	fmt.Println("cost", frame.BPDU.RootPathCost, "but", frame.Problems)
	// Output: cost 19 but the BPDU is too short for its type and version
}

func ExampleParseMAC() {
	address, err := decode.ParseMAC("024A.58B7.91D8")
	fmt.Println(address, decode.NewBridgeID(0x8001, address), err)
	// Output: 02:4a:58:b7:91:d8 8001.024a58b791d8 <nil>
}
