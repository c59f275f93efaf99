# The example of docs/concepts.md: five nodes in a line, and three LSPs.
name: five
nodes: [A, B, C, D, E]
links:
  - {from: A, to: B}
  - {from: B, to: C}
  - {from: C, to: D}
  - {from: D, to: E}
demands:
  - {name: red, from: A, to: E, bandwidth: 1G}
  - {name: green, from: A, to: D, bandwidth: 1G}
  - {name: blue, from: B, to: E, bandwidth: 1G}
