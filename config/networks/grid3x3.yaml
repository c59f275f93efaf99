# The 3x3 grid of the small-label-spaces paper, under its rules, with ceil(1.5 x degree) labels at each node.
# Plan it with --demands all-pairs.
#
#   A - B - C
#   |   |   |
#   D - E - F
#   |   |   |
#   G - H - I
name: grid3x3
rules: {label_space: per-platform, php: true, max_stretch: 3}
nodes:
  - {name: A, max_labels: 3, x: 0, y: 2}
  - {name: B, max_labels: 5, x: 1, y: 2}
  - {name: C, max_labels: 3, x: 2, y: 2}
  - {name: D, max_labels: 5, x: 0, y: 1}
  - {name: E, max_labels: 6, x: 1, y: 1}
  - {name: F, max_labels: 5, x: 2, y: 1}
  - {name: G, max_labels: 3, x: 0, y: 0}
  - {name: H, max_labels: 5, x: 1, y: 0}
  - {name: I, max_labels: 3, x: 2, y: 0}
links:
  - {from: A, to: B}
  - {from: A, to: D}
  - {from: B, to: C}
  - {from: B, to: E}
  - {from: C, to: F}
  - {from: D, to: E}
  - {from: D, to: G}
  - {from: E, to: F}
  - {from: E, to: H}
  - {from: F, to: I}
  - {from: G, to: H}
  - {from: H, to: I}
