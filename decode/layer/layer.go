// Package layer offers the BPDU as a gopacket layer. The STP layer that gopacket
// itself has parses nothing.
//
// A [BPDU] can be given to a gopacket.DecodingLayerParser and to gopacket.SerializeLayers
// as it is. For gopacket.NewPacket to find BPDUs, call [Register] first.
package layer

import (
	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"bridgescope/decode"
)

// BPDU is a BPDU of any kind, as the layer of type layers.LayerTypeSTP.
type BPDU struct {
	layers.BaseLayer
	decode.BPDU
}

// LayerType returns layers.LayerTypeSTP.
func (b *BPDU) LayerType() gopacket.LayerType { return layers.LayerTypeSTP }

// CanDecode returns layers.LayerTypeSTP.
func (b *BPDU) CanDecode() gopacket.LayerClass { return layers.LayerTypeSTP }

// NextLayerType says that nothing follows a BPDU.
func (b *BPDU) NextLayerType() gopacket.LayerType { return gopacket.LayerTypeZero }

// DecodeFromBytes decodes an IEEE BPDU. With [decode.ErrTruncated], b still holds what could be read.
func (b *BPDU) DecodeFromBytes(data []byte, feedback gopacket.DecodeFeedback) error {
	return b.decodeWith((*decode.BPDU).UnmarshalBinary, data, feedback)
}

type unmarshaler func(*decode.BPDU, []byte) error

func (b *BPDU) decodeWith(unmarshal unmarshaler, data []byte, feedback gopacket.DecodeFeedback) error {
	b.BaseLayer = layers.BaseLayer{Contents: data}
	err := unmarshal(&b.BPDU, data)
	if err != nil {
		feedback.SetTruncated()
	}
	return err
}

// SerializeTo puts the BPDU before what buffer holds. options.FixLengths calls [decode.BPDU.FixLengths] first.
func (b *BPDU) SerializeTo(buffer gopacket.SerializeBuffer, options gopacket.SerializeOptions) error {
	if options.FixLengths {
		b.FixLengths()
	}
	encoded, err := b.MarshalBinary()
	if err != nil {
		return err
	}
	room, err := buffer.PrependBytes(len(encoded))
	copy(room, encoded)
	return err
}

// Register makes gopacket decode IEEE and PVST+ BPDUs into a [BPDU], also behind VLAN
// tags, where it otherwise gives up on an 802.3 length. It changes gopacket's global
// tables: call it before any packet is decoded.
func Register() {
	ieee := gopacket.LayerTypeMetadata{Name: "STP", Decoder: decoder((*decode.BPDU).UnmarshalBinary)}
	gopacket.OverrideLayerType(int(layers.LayerTypeSTP), ieee)
	// gopacket looks up the protocol of any SNAP header among the EtherTypes.
	layers.EthernetTypeMetadata[decode.PIDPVST] = layers.EnumMetadata{
		Name: "PVST+", DecodeWith: decoder((*decode.BPDU).UnmarshalPVST), LayerType: layers.LayerTypeSTP,
	}
	layers.EthernetTypeMetadata[layers.EthernetTypeDot1Q].DecodeWith = gopacket.DecodeFunc(decodeTag)
	layers.EthernetTypeMetadata[layers.EthernetTypeQinQ].DecodeWith = gopacket.DecodeFunc(decodeTag)
}

func decoder(unmarshal unmarshaler) gopacket.DecodeFunc {
	return func(data []byte, packet gopacket.PacketBuilder) error {
		bpdu := new(BPDU)
		packet.AddLayer(bpdu)
		return bpdu.decodeWith(unmarshal, data, packet)
	}
}

func decodeTag(data []byte, packet gopacket.PacketBuilder) error {
	tag := new(layers.Dot1Q)
	if err := tag.DecodeFromBytes(data, packet); err != nil {
		return err
	}
	packet.AddLayer(tag)
	if !decode.EtherType(tag.Type).IsLength() {
		return packet.NextDecoder(tag.Type)
	}
	tag.Payload = tag.Payload[:min(len(tag.Payload), int(tag.Type))]
	return packet.NextDecoder(layers.LayerTypeLLC)
}
