# Each hook gets all its files in one run, so that it ends with one summary and one command.
# It starts worker processes itself.
- id: jcs-lint
  name: lint JSON
  description: Block duplicate keys, unsafe numbers and bad syntax, whatever the formatting.
  entry: jcs-check --lint
  language: python
  require_serial: true
  types: [json]

- id: jcs-check
  name: check canonical JSON
  description: Block JSON files that are not in canonical form, and lint those that are lint-only.
  entry: jcs-check
  language: python
  require_serial: true
  types: [json]

- id: jcs-fix
  name: fix canonical JSON
  description: Rewrite JSON files into canonical form.
  entry: jcs-check --fix
  language: python
  require_serial: true
  types: [json]

- id: jcs-verify
  name: verify JSON signatures and hashes
  description: Block files with a wrong or missing signature or hash. Give --key or --hash-at in args.
  entry: jcs-verify
  language: python
  require_serial: true
  types: [json]
  additional_dependencies: [".[sign]"]

- id: jcs-check-lines
  name: check canonical JSON Lines
  description: Block JSON Lines files with a record that is not canonical. Give --fix in args to fix.
  entry: jcs-check --lines
  language: python
  require_serial: true
  files: (?i)\.(jsonl|ndjson)$
