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
