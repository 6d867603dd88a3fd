- id: capstate
  name: capstate
  description: Finds uses after release, double releases, wrong states and leaks in C. Needs capstate on PATH.
  entry: capstate check --changed
  language: system
  files: \.(c|h|inc|inl|def|tbl|x)$
  # One run sees all of the files together, and uses every core itself.
  require_serial: true
