// Package stp holds the vocabulary and the stateless rules of the spanning tree
// protocols: priority vectors and their comparison, role selection, path costs,
// timers, the reception rules and MST regions.
//
// Classic STP follows IEEE 802.1D-1998 clause 8 with 802.1t. RSTP and MSTP
// follow IEEE 802.1Q-2018 clauses 13 and 14. [Options] names the points on which
// other editions differ. The state machines that apply these rules are reached
// through package reference.
package stp
