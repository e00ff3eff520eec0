version: "2"

run:
  tests: true
  build-tags: [long]

linters:
  default: standard
  enable:
    - bodyclose
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - nilnesserr
    - reassign
  settings:
    govet:
      enable: [nilness, unusedwrite]
    staticcheck:
      # Faults and simplifications; not the style and quick-fix families.
      checks: ["SA*", "S1*"]
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
