version: v2
modules:
  - path: proto
    excludes: [proto/node_modules]
lint:
  use: [STANDARD]
breaking:
  use: [FILE]
