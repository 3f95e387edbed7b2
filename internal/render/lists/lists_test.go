package lists

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestGroupsKeepTheirOrder(t *testing.T) {
	groups := GroupBy([]string{"b1", "a1", "c1", "a2"}, func(item string) byte { return item[0] })
	if want := [][]string{{"b1"}, {"a1", "a2"}, {"c1"}}; !reflect.DeepEqual(groups, want) {
		t.Errorf("got %v, want %v", groups, want)
	}
	if got, want := LargestFirst(groups), [][]string{{"a1", "a2"}, {"b1"}, {"c1"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestItemsAreLeftAlone(t *testing.T) {
	items := []string{"a", "b"}
	got := slices.Concat(Filter(items, func(item string) bool { return item == "b" }),
		Map(items, strings.ToUpper), Edited(items, func(item *string) { *item += "!" }), items)
	if want := []string{"b", "A", "B", "a!", "b!", "a", "b"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
