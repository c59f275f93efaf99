graph [
  label "alps"
  node [
    id 0
    label "Z&uuml;rich"
    Longitude 8.54
    Latitude 47.37
  ]
  node [
    id 1
    label "Genève"
    Longitude 6.14
    Latitude 46.2
  ]
  node [
    id 2
    label "Bern"
    Longitude 7.45
    Latitude 46.95
  ]
  node [
    id 3
    label "Basel"
    Longitude 7.59
    Latitude 47.56
  ]
  edge [
    source 0
    target 2
    LinkSpeedRaw 10000000000.0
  ]
  edge [
    source 2
    target 1
    LinkSpeedRaw 2500500000.0
  ]
  edge [
    source 0
    target 3
    LinkSpeedRaw 40000000000.0
  ]
  edge [
    source 3
    target 2
    LinkSpeedRaw 10000000000.0
  ]
  edge [
    source 3
    target 2
    LinkSpeedRaw 10000000000.0
  ]
]
