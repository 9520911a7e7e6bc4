- id: shellshift
  name: shellshift check
  description: Fails if a script has a fragile idiom that shellshift can rewrite.
  entry: shellshift check
  language: node
  types: [shell]
  require_serial: true
- id: shellshift-apply
  name: shellshift apply
  description: Rewrites the fragile idioms in the staged scripts.
  entry: shellshift apply
  language: node
  types: [shell]
  # A rewrite can span files, so one process must see them all.
  require_serial: true
