package dissect

import "math/bits"

// cursor reads fields one after another into a tree. Once one does not fit, no later one is read.
type cursor struct {
	tree *Tree
	// data end where the fields must, and at is where the next starts.
	data  []byte
	at    int
	depth uint8
	outer bool
	ended bool
}

func (c *cursor) left() int { return len(c.data) - c.at }

// take reads a field of a fixed size, with its parts, and returns its value.
func (c *cursor) take(field *Field) uint64 { return c.takeSized(field, field.size) }

func (c *cursor) takeSized(field *Field, size int) uint64 {
	if c.ended = c.ended || size > c.left(); c.ended {
		return 0
	}
	c.at += size
	return c.place(field, c.at-size, size, c.depth)
}

func (c *cursor) takeAll(fields ...*Field) {
	for _, field := range fields {
		c.take(field)
	}
}

// takeRest reads all that is left, if there is any, as one field.
func (c *cursor) takeRest(field *Field) {
	if c.ended = false; c.left() > 0 {
		c.takeSized(field, c.left())
	}
}

func (c *cursor) place(field *Field, at, size int, depth uint8) (value uint64) {
	data := c.data[at : at+size]
	if size <= 8 {
		for _, octet := range data {
			value = value<<8 | uint64(octet)
		}
	}
	if field.Mask != 0 {
		if value &= field.Mask; !field.inPlace {
			value >>= bits.TrailingZeros64(field.Mask)
		}
	}
	c.tree.Nodes = append(c.tree.Nodes, Node{field, data, value, int32(at), depth, c.outer})
	for _, part := range field.parts {
		c.place(part, at+part.at, part.size, depth+1)
	}
	return value
}

// open starts a group, and returns what close needs.
func (c *cursor) open(field *Field) (index int) {
	c.tree.Nodes = append(c.tree.Nodes, Node{Field: field, Offset: int32(c.at), Depth: c.depth, Outer: c.outer})
	c.depth++
	return len(c.tree.Nodes) - 1
}

// close gives a group the octets that were read since it was opened. An empty one is dropped.
func (c *cursor) close(index int) {
	c.depth--
	node := &c.tree.Nodes[index]
	if node.Bytes = c.data[node.Offset:c.at]; len(node.Bytes) == 0 {
		c.tree.Nodes = c.tree.Nodes[:index]
	}
}
