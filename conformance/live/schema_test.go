package live

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"bridgescope/conformance/live/internal/command"
	"bridgescope/internal/testenv"
)

func deviceSchema(t *testing.T) *jsonschema.Schema {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile(testenv.Path(t, "schemas", "device.schema.json"))
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func validate(t *testing.T, schema *jsonschema.Schema, text string) error {
	t.Helper()
	var document map[string]any
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		t.Fatal(err)
	}
	return schema.Validate(document)
}

func keysOf[Entry any]() (keys []string) {
	for field := range reflect.TypeFor[Entry]().Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		keys = append(keys, key)
	}
	return keys
}

func TestSchemaHasTheReadersKeys(t *testing.T) {
	file := deviceSchema(t)
	control := file.Properties["control"].Ref
	for schema, read := range map[*jsonschema.Schema][]string{
		file:                                   keysOf[deviceFile](),
		file.Properties["ports"].Items2020.Ref: keysOf[portEntry](),
		file.Properties["known"].Items2020.Ref: keysOf[knownEntry](),
		control:                                keysOf[controlEntry](),
		control.Properties["commands"].Ref:     command.Names(),
	} {
		slices.Sort(read)
		if described := slices.Sorted(maps.Keys(schema.Properties)); !slices.Equal(described, read) {
			t.Errorf("%s has the keys %v, and the reader %v", schema.Location, described, read)
		}
	}
}

func TestExamplesSatisfySchemaAndReader(t *testing.T) {
	schema := deviceSchema(t)
	paths, _ := filepath.Glob(testenv.Path(t, "examples", "devices", "*.yaml"))
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if err := validate(t, schema, string(text)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
		if _, err := ReadDevice(path); err != nil {
			t.Error(err)
		}
	}
}

func TestSchemaRefusesWhatTheReaderRefuses(t *testing.T) {
	schema := deviceSchema(t)
	for text, cause := range wrongDevices {
		// JSON Schema cannot ask that one key differ among the items of a list.
		if validate(t, schema, text) == nil && !strings.Contains(cause, "listed twice") {
			t.Errorf("the schema takes %q, of which the reader says: %s", text, cause)
		}
	}
}
