- id: capstate
  name: capstate
  description: Finds uses after release, double releases, wrong states and leaks in C. Needs capstate on PATH.
  entry: capstate check --changed
  language: system
  # A compile may include a file of any name, or one in a submodule.
  types: []
  types_or: [file, symlink, directory]
  # One run sees all of the files together, and uses every core itself.
  require_serial: true
