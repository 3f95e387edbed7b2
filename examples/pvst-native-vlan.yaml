# A native VLAN mismatch under Rapid-PVST+.
#
#   sw1 ---- trunk ---- sw2
#   native 10     native 20
#
# A trunk sends its native VLAN without a tag, so what leaves sw1 in VLAN 10
# would arrive at sw2 in VLAN 20. Each PVST+ BPDU names the VLAN that it was sent
# in. Both bridges see the mismatch, and block the trunk in VLANs 10 and 20.
# VLAN 30 is tagged at both ends, and works.

defaults:
  protocol: rapid-pvst
  vlans: [10, 20, 30]

bridges:
  sw1:
    ports:
      1: {link: trunk, pvid: 10}
  sw2:
    ports:
      1: {link: trunk, pvid: 20}
