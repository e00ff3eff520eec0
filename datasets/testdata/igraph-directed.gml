Creator "igraph version 1.0.0 Sun Dec 20 14:06:30 2026"
Version 1
graph
[
  directed 1
  node
  [
    id 0
    name "007"
    age 41.5
    team "red"
  ]
  node
  [
    id 1
    name "Zoë Li"
    age 30
    team "blue"
  ]
  node
  [
    id 2
    name "<b> &amp; co"
    age 28
    team "red"
  ]
  node
  [
    id 3
    name "=1+1"
    age 35
    team "01"
  ]
  node
  [
    id 4
    name "李"
    age 52
    team "blue"
  ]
  edge
  [
    source 0
    target 1
    weight 2.5
  ]
  edge
  [
    source 1
    target 2
    weight 1
  ]
  edge
  [
    source 3
    target 0
    weight 3
  ]
]
