# A WR-15 shim and an inch of WR-12 between two WR-12 flanges: a step in both width and height. Nothing is fitted.
# The measurement and the sizes are from scikit-rf's example "Calibration With Three Receivers".
title: WR-15 shim in WR-12
units: mil
parameters:
  a: 122
  b: 61
  shim: 1.616 mm
  guide: 1 in       # from the shim to the second flange
  feed: 40          # of guide is meshed on each side; the ports' shifts move their planes to the flanges
  end: shim + feed
frequency: {start: 60 GHz, stop: 90 GHz, points: 121}
accuracy: 0.003
background: gold
solids:
  - {material: air, box: {x: [-a / 2, a / 2], y: [-b / 2, b / 2], z: [-feed, end]}}
  - {material: air, box: {x: [-74, 74], y: [-37, 37], z: [0, shim]}}
ports:
  - {type: waveguide, x: [-a / 2, a / 2], y: [-b / 2, b / 2], z: -feed, shift: feed}
  - {type: waveguide, x: [-a / 2, a / 2], y: [-b / 2, b / 2], z: end, shift: feed - guide}
