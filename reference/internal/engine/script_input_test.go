package engine_test

import (
	"encoding"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

func (s *script) number(text string) uint64 {
	value, err := strconv.ParseUint(text, 0, 64)
	if err != nil {
		s.t.Fatal(err)
	}
	return value
}

func (s *script) duration(text string) time.Duration {
	value, err := time.ParseDuration(text)
	if err != nil {
		s.t.Fatal(err)
	}
	return value
}

// assign applies Name=value to the field of that name, in any letter case, in the
// first of the structs that has one. A bare Name sets a flag.
func (s *script) assign(setting string, structs ...any) {
	name, value, _ := strings.Cut(setting, "=")
	for _, pointer := range structs {
		field := reflect.ValueOf(pointer).Elem().FieldByNameFunc(func(field string) bool { return strings.EqualFold(field, name) })
		if field.IsValid() {
			s.parse(field, value)
			return
		}
	}
	s.t.Fatalf("unknown setting %q", setting)
}

func (s *script) parse(field reflect.Value, value string) {
	switch target := field.Addr().Interface().(type) {
	case *bool:
		*target = value != "false"
	case *int:
		*target = int(s.number(value))
	case *time.Duration:
		*target = s.duration(value)
	case *decode.Timer:
		*target = decode.TimerOf(s.duration(value))
	case *decode.BridgeID: // as the output shows one: 8000.A
		priority, name, _ := strings.Cut(value, ".")
		*target = decode.NewBridgeID(decode.Priority(s.number("0x"+priority)), address(name))
	case *decode.Region:
		*target = stp.NewRegion(value, 0, nil)
	case encoding.TextUnmarshaler:
		if err := target.UnmarshalText([]byte(value)); err != nil {
			s.t.Fatal(err)
		}
	default:
		field.SetUint(s.number(value))
	}
}

// applyToBridge also takes msti=ID/PRIORITY.
func (s *script) applyToBridge(config *engine.Config, setting string) {
	value, isInstance := strings.CutPrefix(setting, "msti=")
	if !isInstance {
		s.assign(setting, config, &config.Timers, &config.Options)
		return
	}
	id, priority, _ := strings.Cut(value, "/")
	instance := engine.Instance{ID: decode.MSTID(s.number(id)), Priority: decode.Priority(s.number(priority))}
	config.Instances = slices.DeleteFunc(config.Instances, func(old engine.Instance) bool { return old.ID == instance.ID })
	config.Instances = append(config.Instances, instance)
}

// applyToPort also takes msti=ID/PRIORITY/COST.
func (s *script) applyToPort(port *engine.Port, setting string) {
	value, isInstance := strings.CutPrefix(setting, "msti=")
	if !isInstance {
		s.assign(setting, port)
		return
	}
	parts := strings.Split(value, "/")
	port.Instances = append(port.Instances, engine.PortInstance{
		ID: decode.MSTID(s.number(parts[0])), Priority: stp.PortPriority(s.number(parts[1])), Cost: decode.Cost(s.number(parts[2])),
	})
}

// encode makes a BPDU from the designated port 8001 of the root 1000.F, and then applies fields.
func (s *script) encode(kind string, fields []string) []byte {
	root := decode.NewBridgeID(0x1000, address("F"))
	bpdu := engine.NewBPDU(stp.NewVector(root, 0, root, 0x8001), stp.Times{Timers: stp.Timers{}.WithDefaults()})
	switch kind {
	case "tcn":
		bpdu = engine.NewTCN()
	case "rst":
		bpdu.Version, bpdu.Type, bpdu.Flags = decode.VersionRSTP, decode.TypeRST, bpdu.Flags.WithRole(decode.RoleDesignated)
	}
	for _, field := range fields {
		if index := slices.IndexFunc(flagNames, func(flag flagName) bool { return flag.name == field }); index >= 0 {
			bpdu.Flags |= flagNames[index].flag
		} else if name, isRole := strings.CutPrefix(field, "role="); isRole {
			var role stp.Role
			s.parse(reflect.ValueOf(&role).Elem(), name)
			bpdu.Flags = bpdu.Flags.WithRole(role.Wire())
		} else {
			s.assign(field, bpdu)
		}
	}
	octets, _ := bpdu.MarshalBinary()
	return octets
}
