package rapid

// The standard says that a port at the boundary of a region forwards alike in every
// tree, but its machines see to that only once they have settled: a master port that
// becomes designated forwards on while the CIST discards, which can close a loop.
// These conditions keep an MSTI from being ahead of the CIST there.

// boundToCIST reports whether this is an MSTI's port at the boundary, and the CIST's
// is on its way to forwarding. If that is not, the roles see to the rest.
func (x *treePort) boundToCIST() bool {
	return !x.tree.isCIST() && x.port.foreign && x.port.cist().rootOrDesignated()
}

// aheadOfCIST reports whether the port must discard.
func (x *treePort) aheadOfCIST() bool {
	cist := x.port.cist()
	return x.boundToCIST() && (x.learn && !cist.learn || x.forward && !cist.forward)
}

// waitsForCIST reports whether the port's next step would put it ahead.
func (x *treePort) waitsForCIST() bool {
	cist := x.port.cist()
	return x.boundToCIST() && (!cist.learn || x.learn && !cist.forward)
}
