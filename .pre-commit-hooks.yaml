- id: plcs
  name: plcs check
  description: Checks PLCS (ISO 10303-239) exchange files and template calls.
  entry: plcs check
  language: rust
  # XML files are left to the user's own `files`, since most of them are no PLCS data.
  files: '(?i)\.(stp|step|p21|stpz|stpx|stpxz|p28|calls)(\.gz|\.zip)?$'
  # plcs checks files side by side itself, and one run gives one summary.
  require_serial: true
