package command

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"bridgescope/conformance/bench"
	"bridgescope/decode"
	"bridgescope/internal/testbed"
	"bridgescope/internal/yamlfile"
	"bridgescope/reference/stp"
)

// plainName is a region name that stays one word even where ssh hands the
// arguments to a remote shell. Every other value is ours, or the device file's.
var plainName = regexp.MustCompile(`^\w[\w.-]*$`)

// call is one command to run, with its values.
type call struct {
	name   bench.Feature
	values []string
}

type calls []call

func (c *calls) add(name bench.Feature, values ...string) { *c = append(*c, call{name, values}) }

// Reset runs the reset command.
func (d *Driver) Reset(ctx context.Context) error {
	_, err := d.run(ctx, bench.FeatureReset)
	return err
}

// Configure runs a command for each setting that is given.
func (d *Driver) Configure(ctx context.Context, change bench.Settings) error {
	var planned calls
	planned.addBridge(change)
	if region := change.Region; region != nil {
		if !plainName.MatchString(region.Name) {
			return testbed.Unsupported("a command is not given the region name %q, which a remote shell could misread", region.Name)
		}
		planned.addRegion(*region, d.ports)
	}
	for i, name := range d.ports {
		planned.addPort(name, change.Ports[bench.Port(i+1)])
	}
	for _, entry := range change.Static {
		planned.add(bench.FeatureStatic, d.ports[entry.Port-1], entry.Address.String(), number(entry.VLAN))
	}
	for _, next := range planned {
		if _, err := d.run(ctx, next.name, next.values...); err != nil {
			return err
		}
	}
	return nil
}

func (c *calls) addBridge(change bench.Settings) {
	if change.Priority != nil {
		c.add(bench.FeaturePriority, number(*change.Priority))
	}
	if timers := change.Timers; timers != nil {
		c.add(bench.FeatureTimers, seconds(timers.Hello), seconds(timers.MaxAge), seconds(timers.ForwardDelay))
	}
	if change.Ageing != 0 {
		c.add(bench.FeatureAgeing, seconds(change.Ageing))
	}
	if change.HoldCount != 0 {
		c.add(bench.FeatureHoldCount, number(change.HoldCount))
	}
	if change.MaxHops != 0 {
		c.add(bench.FeatureMaxHops, number(change.MaxHops))
	}
}

func (c *calls) addRegion(region bench.Region, ports []string) {
	c.add(bench.FeatureRegion, region.Name, number(region.Revision))
	for _, id := range slices.Sorted(maps.Keys(region.Instances)) {
		instance := region.Instances[id]
		c.add(setInstance, number(id), list(instance.VLANs), number(instance.Priority))
		for _, port := range slices.Sorted(maps.Keys(instance.Costs)) {
			c.add(setInstanceCost, number(id), ports[port-1], number(instance.Costs[port]))
		}
	}
}

func (c *calls) addPort(name string, change bench.PortSettings) {
	if change.Cost != 0 {
		c.add(bench.FeaturePortCost, name, number(change.Cost))
	}
	if change.Priority != nil {
		c.add(bench.FeaturePortPriority, name, number(*change.Priority))
	}
	toggle := func(feature bench.Feature, on *bool) {
		if on != nil {
			c.add(feature, name, map[bool]string{true: "yes", false: "no"}[*on])
		}
	}
	toggle(bench.FeatureEdge, change.Edge)
	toggle(bench.FeatureAutoEdge, change.AutoEdge)
	toggle(bench.FeaturePointToPoint, change.PointToPoint)
	if change.VLANs != nil {
		c.add(bench.FeatureVLANs, name, number(change.VLANs.Untagged), list(change.VLANs.Tagged))
	}
	if change.MigrationCheck {
		c.add(bench.FeatureMigrationCheck, name)
	}
}

func number[T ~uint8 | ~uint16 | ~uint32 | ~int](value T) string {
	return strconv.FormatInt(int64(value), 10)
}

func seconds(value time.Duration) string { return strconv.FormatFloat(value.Seconds(), 'f', -1, 64) }

// list joins VLANs by commas. An empty argument would not survive ssh, so none is "none".
func list(vlans []decode.VLAN) string {
	if len(vlans) == 0 {
		return "none"
	}
	words := make([]string, len(vlans))
	for i, vlan := range vlans {
		words[i] = number(vlan)
	}
	return strings.Join(words, ",")
}

// Read runs the read command, which prints YAML or JSON.
func (d *Driver) Read(ctx context.Context) (bench.Status, error) {
	output, err := d.run(ctx, bench.FeatureRead)
	if err != nil {
		return bench.Status{}, err
	}
	var reported struct {
		Root  decode.BridgeID `yaml:"root"`
		Ports map[string]struct {
			Role  stp.Role  `yaml:"role"`
			State stp.State `yaml:"state"`
		} `yaml:"ports"`
	}
	document, err := yamlfile.Parse("the read command's output", output)
	if err == nil {
		err = document.Decode(&reported)
	}
	status := bench.Status{Root: reported.Root, Ports: map[bench.Port]bench.PortStatus{}}
	for i, name := range d.ports {
		status.Ports[bench.Port(i+1)] = bench.PortStatus(reported.Ports[name])
	}
	return status, err
}
