package capture_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"

	"bridgescope/decode"
	"bridgescope/decode/capture"
)

// Write a capture of two links, and read its BPDUs back in time order.
func Example() {
	var file bytes.Buffer
	writer := capture.NewWriter(&file)
	uplink, access := writer.AddInterface("uplink"), writer.AddInterface("access")
	hello := decode.NewBPDUFrame(decode.MAC{2, 0, 0, 0, 0, 1}, decode.BPDU{Root: 0x1000020000000007})
	err := errors.Join(
		writer.Write(capture.Packet{Interface: uplink, Time: 2e9, Data: hello.Encode()}),
		writer.Write(capture.Packet{Interface: access, Time: 1e9, Data: hello.Encode()}),
		writer.Flush())
	if err != nil {
		log.Fatal(err)
	}

	// For a file on disk, the source is capture.FileSource(path).
	reader, err := capture.Open(context.Background(), []capture.Source{capture.StreamSource("example", &file)}, capture.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer reader.Close()
	var frame decode.Frame
	for {
		records, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			fmt.Println(err)
			return
		}
		for _, record := range records {
			if frame.Decode(record.Data); frame.HasBPDU {
				fmt.Println("frame", record.Number, "on", record.Interface.Link.Name, "names the root", frame.BPDU.Root)
			}
		}
	}
	// Output:
	// frame 2 on access names the root 1000.020000000007
	// frame 1 on uplink names the root 1000.020000000007
}
