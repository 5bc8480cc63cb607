version: v2
modules:
  - path: proto
    breaking:
      use: [PACKAGE]
{{{- if .api.vendorsProtos }}}
  # Imports that come with Diecast. They are not this service's API.
  - path: vendor/proto
    breaking:
      ignore: [vendor/proto]
{{{- end }}}
