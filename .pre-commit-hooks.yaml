- id: plcs
  name: plcs check
  description: Checks PLCS (ISO 10303-239) exchange files, template calls, CSV files and workbooks.
  entry: packaging/pre-commit-hook check
  language: script
  # XML files are left to the user's own `files`, since most of them are no PLCS data.
  files: '(?i)\.(stp|step|p21|stpz|stpx|stpxz|p28|calls|csv|tsv|xlsx|xlsm|xlsb|xls|ods)(\.gz|\.zip)?$'
  # macOS and Excel leave these beside a file.
  exclude: '(^|/)(\._|~\$)[^/]*$'
  # plcs checks files side by side itself, and one run gives one summary.
  require_serial: true
