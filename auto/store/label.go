package store

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// Find returns the point with a label: its number, as "7", or its kind and its
// place among that kind in the file, as "BP2"; a bare kind means the first. The
// error for any other text lists the labels that exist.
func (s *Study) Find(label string) (*Branch, *Point, error) {
	text := strings.ToUpper(strings.TrimSpace(label))
	kind := None
	if len(text) >= 2 && KindNamed(text[:2]) != None {
		kind, text = KindNamed(text[:2]), cmp.Or(text[2:], "1")
	}
	if n, err := strconv.Atoi(text); err == nil {
		seen := 0
		for b, p := range s.Labelled() {
			seen += oneIf(p.Kind == kind)
			if kind == None && p.Label == n || p.Kind == kind && seen == n {
				return b, p, nil
			}
		}
	}
	return nil, nil, s.noLabel(label)
}

// choose returns the labels that any of the selectors means. A selector is what
// Find takes, a kind such as "UZ", or a range such as "3-8".
func (s *Study) choose(selectors []string) (map[int]bool, error) {
	chosen := make(map[int]bool)
	for _, selector := range selectors {
		kind := KindNamed(strings.ToUpper(selector))
		low, high, isRange := parseRange(selector)
		if kind == None && !isRange {
			_, p, err := s.Find(selector)
			if err != nil {
				return nil, err
			}
			low, high = p.Label, p.Label
		}
		for _, p := range s.Labelled() {
			if p.Kind == kind || low <= p.Label && p.Label <= high {
				chosen[p.Label] = true
			}
		}
	}
	if len(chosen) == 0 {
		return nil, s.noLabel(strings.Join(selectors, ", "))
	}
	return chosen, nil
}

func parseRange(text string) (low, high int, ok bool) {
	ends, err := parseAll(strings.Split(text, "-"), strconv.Atoi)
	if err != nil || len(ends) != 2 || ends[0] > ends[1] {
		return 0, 0, false
	}
	return ends[0], ends[1], true
}

// noLabel lists the labels that exist, kind by kind, so that a long run of
// regular points cannot crowd out the bifurcations.
func (s *Study) noLabel(label string) error {
	const shown = 12
	var byKind [len(kinds)][]string
	for _, p := range s.Labelled() {
		names := &byKind[p.Kind]
		*names = append(*names, fmt.Sprintf("%v%d (%d)", p.Kind, len(*names)+1, p.Label))
	}
	var all []string
	for _, names := range byKind {
		if len(names) > shown {
			names = append(names[:shown-2], "...", names[len(names)-1])
		}
		all = append(all, names...)
	}
	if len(all) == 0 {
		return problem.Inputf("%s has no label %s: it has no labels at all", s.files.path(branchFile), label)
	}
	return problem.Inputf("%s has no label %s; its labels are %s", s.files.path(branchFile), label, strings.Join(all, ", "))
}
