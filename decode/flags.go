package decode

// Flags is the flags octet of a BPDU or of an MSTI record. A Configuration BPDU
// defines only FlagTopologyChange and FlagTopologyChangeAck.
type Flags uint8

// The single-bit flags. The two bits that are left hold the port's role.
const (
	FlagTopologyChange    Flags = 0x01
	FlagProposal          Flags = 0x02
	FlagLearning          Flags = 0x10
	FlagForwarding        Flags = 0x20
	FlagAgreement         Flags = 0x40
	FlagTopologyChangeAck Flags = 0x80
	// FlagMaster takes the place of FlagTopologyChangeAck in an MSTI record.
	FlagMaster Flags = 0x80
)

const (
	roleShift       = 2
	roleMask  Flags = 3 << roleShift
)

// Has reports whether every flag in want is set.
func (f Flags) Has(want Flags) bool { return f&want == want }

// With returns the flags with flag set or cleared.
func (f Flags) With(flag Flags, set bool) Flags {
	if set {
		return f | flag
	}
	return f &^ flag
}

// Role returns the role that the sending port claims.
func (f Flags) Role() Role { return Role(f & roleMask >> roleShift) }

// WithRole returns the flags with the role replaced.
func (f Flags) WithRole(role Role) Flags { return f&^roleMask | Flags(role)<<roleShift&roleMask }

// Role is a port role as the two bits in [Flags] can say it.
type Role uint8

// The four encodings of a role.
const (
	// RoleUnknown means a master port in an MSTI record.
	RoleUnknown Role = iota
	// RoleAlternateOrBackup stands for both; the wire does not tell them apart.
	RoleAlternateOrBackup
	RoleRoot
	RoleDesignated
)

// String returns the role in lower case.
func (r Role) String() string {
	return [...]string{"unknown", "alternate/backup", "root", "designated"}[r&3]
}
