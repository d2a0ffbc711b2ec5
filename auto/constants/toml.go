package constants

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
)

// parseTOML returns the table of a TOML text.
func parseTOML(src *source) (*value, error) {
	var tree map[string]any
	meta, err := toml.Decode(src.text, &tree)
	if err != nil {
		var syntax toml.ParseError
		if errors.As(err, &syntax) {
			return nil, src.explain(syntax.Position.Line, syntax.Message)
		}
		return nil, fmt.Errorf("%s: %w", src.name, err)
	}
	d := decoder{src: src, spots: locate(src, meta)}
	return d.value("", tree, 0), nil
}

// A decoder turns what the TOML library returns into values.
type decoder struct {
	src   *source
	spots map[string]int
}

// locate finds the offset of each key in the text. The library lists the keys
// in order but keeps their places to itself, so each is sought from where the
// one before it stands. A key's path is its parts, each after a zero byte, and
// a table of an array of tables adds its index.
func locate(src *source, meta toml.MetaData) map[string]int {
	spots := map[string]int{}
	tables := map[string]int{} // so far, of each array of tables
	offset := 0
	for _, key := range meta.Keys() {
		offset = src.findKey(key[len(key)-1], offset)
		path := ""
		for i, part := range key {
			path += "\x00" + part
			if _, seen := spots[path]; !seen {
				spots[path] = offset
			}
			if i == len(key)-1 && meta.Type(key...) == "ArrayHash" {
				tables[path]++
			}
			if n := tables[path]; n > 0 {
				path += "\x00" + strconv.Itoa(n-1)
			}
		}
	}
	return spots
}

// value converts the item at a path. One whose place is unknown takes the
// offset of what holds it.
func (d *decoder) value(path string, item any, offset int) *value {
	if spot, ok := d.spots[path]; ok {
		offset = spot
	}
	v := &value{place: d.src.place(offset)}
	child := func(key string, item any) *value { return d.value(path+"\x00"+key, item, offset) }
	switch item := item.(type) {
	case map[string]any:
		v.kind = table
		for key, entry := range item {
			c := child(key, entry)
			c.key = key
			v.items = append(v.items, c)
		}
		slices.SortFunc(v.items, func(a, b *value) int {
			if gap := d.spots[path+"\x00"+a.key] - d.spots[path+"\x00"+b.key]; gap != 0 {
				return gap
			}
			return strings.Compare(a.key, b.key)
		})
	case []map[string]any:
		v.kind = list
		for i, entry := range item {
			v.items = append(v.items, child(strconv.Itoa(i), entry))
		}
	case []any:
		v.kind = list
		for i, entry := range item {
			v.items = append(v.items, child(strconv.Itoa(i), entry))
		}
	case string:
		v.kind, v.text = quoted, item
	case float64:
		v.text = formatReal(item)
	default:
		v.text = fmt.Sprint(item)
	}
	return v
}
