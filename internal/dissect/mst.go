package dissect

import "bridgescope/decode"

var (
	externalCost   = decimal("stp.root.cost", "External root path cost", 4)
	regionalRootID = bridgeID("stp.bridge", "CIST regional root")

	version3Length = decimal("mstp.version_3_length", "Version 3 length", 2)
	regionGroup    = group("mstp.region", "Region")
	regionSelector = decimal("mstp.config_format_selector", "Format selector", 1)
	regionName     = define("mstp.config_name", "Name", KindText, len(decode.RegionName{})).from(1)
	regionRevision = decimal("mstp.config_revision_level", "Revision", 2).from(33)
	regionDigest   = octets("mstp.config_digest", "Digest", len(decode.Digest{})).from(35)
	internalCost   = decimal("mstp.cist_internal_root_path_cost", "CIST internal root path cost", 4)
	cistBridgeID   = bridgeID("mstp.cist_bridge", "CIST bridge")
	remainingHops  = decimal("mstp.cist_remaining_hops", "CIST remaining hops", 1)

	mstiRecord = header("mstp.msti", "MSTI record", decode.MSTILength,
		rapidFlags("mstp.msti.flags", "Master", "master"),
		define("mstp.msti.root", "Regional root", KindBridgeID, 8).from(1).of(
			hex("mstp.msti.priority", "Priority, in steps of 4096", 1).bits(0xf0),
			decimal("mstp.msti.msti_id", "MSTI", 2).bits(0x0fff),
			mac("mstp.msti.root.hw", "Address").from(2)),
		decimal("mstp.msti.root_cost", "Internal root path cost", 4).from(9),
		decimal("mstp.msti.bridge_priority", "Bridge priority, in steps of 4096", 1).from(13).bits(0xf0),
		decimal("mstp.msti.port_priority", "Port priority, in steps of 16", 1).from(14).bits(0xf0),
		decimal("mstp.msti.remaining_hops", "Remaining hops", 1).from(15))

	version4Length  = decimal("mstp.version_4_length", "Version 4 length", 2)
	auxiliaryRegion = header("mstp.auxiliary_region", "Auxiliary region", 51, regionSelector, regionName, regionRevision, regionDigest)
	agreementGroup  = group("mstp.agreement", "Agreement")
	agreementFields = []*Field{
		header("mstp.agree_flags", "Flags", 1,
			decimal("mstp.agree_flags.agreement_num", "Agreement number", 1).bits(0x03),
			decimal("mstp.agree_flags.dagreement_num", "Discarded agreement number", 1).bits(0x0c),
			flag("mstp.agree_flags.agreement_valid", "Agreement valid", 0x10),
			flag("mstp.agree_flags.rest_role", "Restricted role", 0x20)),
		header("mstp.reserved", "Reserved", 1),
		header("mstp.agreement_format", "Digest format", 1,
			decimal("bpdu.agreement_digest_format_id", "Format", 1).bits(0xf0),
			decimal("bpdu.agreement_digest_format_capabilities", "Format capabilities", 1).bits(0x0f)),
		header("mstp.agreement_convention", "Digest convention", 1,
			decimal("bpdu.agreement_digest_convention_id", "Convention", 1).bits(0xf0),
			decimal("bpdu.agreement_digest_convention_capabilities", "Convention capabilities", 1).bits(0x0f)),
		decimal("bpdu.agreement_digest_edge_count", "Edge count", 2),
		header("mstp.reserved", "Reserved", 8),
		octets("mstp.agreement_digest", "Agreement digest", 20),
	}
)

// leastVersion4Length is the least at which Wireshark reads an SPT part.
const leastVersion4Length = 53

func (c *cursor) mstPart(version decode.Version) {
	length := int(c.take(version3Length))
	region := c.open(regionGroup)
	c.takeAll(regionSelector, regionName, regionRevision, regionDigest)
	if c.close(region); length == 0 {
		// Cisco's form from before the standard has the same region, and then a layout of its own.
		return
	}
	c.takeAll(internalCost, cistBridgeID, remainingHops)
	// Some early switches count records here, not octets.
	recordOctets := length * decode.MSTILength
	if length >= decode.BaseVersion3Length {
		recordOctets = length - decode.BaseVersion3Length
	}
	end := c.at + recordOctets
	for !c.ended && c.at < end {
		c.take(mstiRecord)
	}
	if version < decode.VersionSPB || c.ended {
		return
	}
	if c.at = end; c.take(version4Length) >= leastVersion4Length {
		c.take(auxiliaryRegion)
		agreement := c.open(agreementGroup)
		c.takeAll(agreementFields...)
		c.close(agreement)
	}
}
