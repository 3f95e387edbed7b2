// Package capture reads, merges and writes capture files.
//
// A [Reader] streams pcap, pcapng and snoop files, plain or in gzip, zstd or lz4, in
// bounded memory. It merges them by time, names their links, and takes each Ethernet
// frame out of whatever carried it to the capture: a Linux cooked header, ISL,
// ERSPAN, VXLAN and others. A [Writer] writes pcapng, and [Annotate] copies a capture
// with comments added.
package capture
