# For the benchmark: square posts of part height, off the centre of WR-90. No mirror plane, and no uniform axis.
units: mm
parameters: {a: WR-90.a, b: WR-90.b, posts: 1, pitch: 16, length: posts * pitch + 4}
frequency: {start: 8.2 GHz, stop: 12.4 GHz, points: 201}
solids:
  - {material: air, box: {x: [0, a], y: [0, b], z: [0, length]}}
  - {material: pec, box: {x: [5, 8], y: [0, 4], z: [7, 10]}, repeat: {count: posts, z: pitch}}
ports:
  - {type: waveguide, x: [0, a], y: [0, b], z: 0}
  - {type: waveguide, x: [0, a], y: [0, b], z: length}
