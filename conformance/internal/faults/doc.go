// Package faults has tests alone. They wrap the reference bridge in one fault at
// a time, and show that the suite catches each and that every case can fail.
package faults
