name: alps
nodes:
  - {name: Zürich, lon: 8.54, lat: 47.37}
  - {name: Genève, lon: 6.14, lat: 46.2}
  - {name: Bern, lon: 7.45, lat: 46.95}
  - {name: Basel, lon: 7.59, lat: 47.56}
links:
  - {from: Zürich, to: Bern, capacity: 10000}
  - {from: Bern, to: Genève, capacity: 2500.5}
  - {from: Zürich, to: Basel, capacity: 40000}
  - {from: Basel, to: Bern, capacity: 10000}
  - {from: Basel, to: Bern, capacity: 10000}
demands:
  - from: Zürich
    to: Genève
    bandwidth: 2.5
  - from: Genève
    to: Zürich
    bandwidth: 1500
  - from: Basel
    to: Bern
    bandwidth: 0.25
