package journeys

// groups is a union-find forest over link indexes. A link past its end is alone.
type groups []int

func (g groups) root(link int) int {
	if link >= len(g) {
		return link
	}
	for g[link] != link {
		g[link] = g[g[link]]
		link = g[link]
	}
	return link
}

func (g groups) join(a, b int) { g[g.root(a)] = g.root(b) }

func (g groups) together(a, b int) bool { return g.root(a) == g.root(b) }
