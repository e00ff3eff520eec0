graph [
  node [
    id 0
    label "007"
    age 41.5
    team "red"
  ]
  node [
    id 1
    label "Zo&#235; Li"
    age 30
    team "blue"
  ]
  node [
    id 2
    label "<b> &#38; co"
    age 28
    team "red"
  ]
  node [
    id 3
    label "=1+1"
    age 35
    team "01"
  ]
  node [
    id 4
    label "&#26446;"
    age 52
    team "blue"
  ]
  edge [
    source 0
    target 1
    weight 2.5
  ]
  edge [
    source 0
    target 3
    weight 3.0
  ]
  edge [
    source 1
    target 2
    weight 1.0
  ]
]
