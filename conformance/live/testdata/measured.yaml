# What was measured on real bridges, where the suite's own cases allow more than one answer.
anchors:
  - &aged {send: {port: 1, every: 1s, kind: config, root: root - 1, message-age: 5s, max-age: 20s, forward-delay: 15s}}
cases:
  - id: measured/age-grows-by-a-fraction
    protocol: stp
    purpose: A message age of 5 leaves as 5 and the time for which it was held.
    clause: none
    steps: [*aged, expect: {port: 2, root: root - 1, message-age: 5.001s..5.999s, within: 8s}]
  - id: measured/age-grows-by-a-second
    protocol: rstp
    purpose: A message age of 5 leaves as 6.
    clause: none
    steps: [*aged, expect: {port: 2, root: root - 1, message-age: 6s}]
  - id: measured/version-255-is-adopted
    purpose: A Configuration BPDU of version 255 is adopted. The suite's case stops at version 1 where that is ignored.
    clause: none
    steps:
      - send: {port: 1, every: 1s, kind: config, root: root - 1, version: 255}
      - expect: {port: 2, root: root - 1, or-skip: it is ignored}
  - id: measured/expired-is-never-passed-on
    purpose: A Configuration BPDU at or over its max age is not passed on, even for an instant.
    clause: none
    model: false
    steps:
      - send: {port: 1, every: 1s, kind: config, root: root - 1, message-age: 6s}
      - silence: {port: 2, for: 3s, root: root - 1}
      - send: {port: 1, every: 1s, kind: config, root: root - 1, message-age: 7s}
      - silence: {port: 2, for: 3s, root: root - 1}
