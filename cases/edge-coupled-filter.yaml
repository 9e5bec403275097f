# A three-pole bandpass filter for 5.7 to 5.9 GHz: half-wave microstrip resonators that couple along half their
# length, in a closed box. The metal and the substrate are lossless here.
title: Edge-coupled bandpass filter
units: mm
parameters:
  w: 1.1            # width of every strip, about 50 ohm
  s1: 0.1           # outer and inner gaps
  s2: 0.95
  l1: 15.24         # lengths of the outer and the middle resonators
  l2: 15.1
  feed: 5
  y1: w + s2        # centre lines of an outer resonator and of a feed
  y0: y1 + w + s1
  end: l1 + feed
frequency: {start: 4.5 GHz, stop: 7 GHz, points: 251}
impedance: 50
materials:
  laminate: {epsilon: 3.55}
board:
  layers: [{material: laminate, thickness: 0.508}]
  metal: pec
  x: [-end, end]
  y: [-7, 7]
  cover: 4
  traces:
    - {width: w, path: [[-end, -y0], [-l2 / 2, -y0]]}
    - {width: w, path: [[-l1, -y1], [0, -y1]]}
    - {width: w, path: [[-l2 / 2, 0], [l2 / 2, 0]]}
    - {width: w, path: [[0, y1], [l1, y1]]}
    - {width: w, path: [[l2 / 2, y0], [end, y0]]}
  ports:            # the windows are cut to the box, so they cover its end walls
    - {at: [-end, -y0], width: 28}
    - {at: [end, y0], width: 28}
