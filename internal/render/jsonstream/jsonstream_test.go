package jsonstream

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"bridgescope/internal/render/samples"
)

type row struct {
	Name  string `json:"name"`
	Tags  []int  `json:"tags"`
	Note  string `json:"note,omitempty"`
	Quiet int    `json:"-"`
}

type table struct {
	Rows []row `json:"rows"`
	None []row `json:"none"`
}

func TestOneRecordALine(t *testing.T) {
	value := &table{Rows: []row{{Name: "a\u009b\u202e<", Quiet: 1}, {Name: "b", Tags: []int{1, 2}, Note: "n"}}}
	const first, second = `{"name":"a\u009b\u202e<","tags":[]}`, `{"name":"b","tags":[1,2],"note":"n"}`
	var whole, line strings.Builder
	if err := Write(&whole, value); err != nil || whole.String() != "{\n  \"rows\": [\n    "+first+",\n    "+second+"\n  ],\n  \"none\": []\n}\n" {
		t.Errorf("got %v and\n%s", err, &whole)
	}
	if err := WriteLine(&line, value); err != nil || line.String() != `{"rows":[`+first+","+second+`],"none":[]}`+"\n" {
		t.Errorf("got %v and %s", err, &line)
	}
}

func TestSaysWhatEncodingJSONSays(t *testing.T) {
	agrees(t, samples.HostileNetwork())
	agrees(t, samples.HostileRun())
}

func agrees[T any](t *testing.T, value *T) {
	t.Helper()
	var ours bytes.Buffer
	if err := Write(&ours, value); err != nil {
		t.Fatal(err)
	}
	theirs, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	var got, want any
	if err := json.Unmarshal(ours.Bytes(), &got); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(bytes.ReplaceAll(theirs, []byte(":null"), []byte(":[]")), &want); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%s\nwant\n%s", &ours, theirs)
	}
}
