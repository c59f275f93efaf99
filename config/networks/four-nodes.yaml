# The row of figure 1 in Andriolli et al., "Label Preference Schemes in GMPLS Controlled Networks".
name: four-nodes
rules: {max_stretch: 2}
nodes:
  - {name: A, converters: 1}
  - {name: B, converters: 1}
  - {name: C, converters: 1}
  - {name: D, converters: 1}
links:
  - {from: A, to: B, capacity: 40G, wavelengths: 4}
  - {from: B, to: C, capacity: 40G, wavelengths: 4}
  - {from: C, to: D, capacity: 40G, wavelengths: 4}
