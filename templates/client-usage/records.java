{{{- $m := .model }}}
{{{- if and $m.create $m.retrieve }}}
import {{{ .package }}}.Watch;
{{{- end }}}
{{{- if $m.retrieve }}}
import {{{ .package }}}.Query;
{{{- end }}}
import {{{ .package }}}.{{{ $m.name }}}Client;
{{{- if .isImported }}}
import {{{ .package }}}.proto.{{{ $m.name }}};
{{{- end }}}
{{{- if $m.create }}}
{{{- if $m.retrieve }}}
import {{{ .package }}}.proto.{{{ $m.name }}}ChangeEntry;
{{{- end }}}
{{{- range .sampleImports }}}
import {{{ . }}};
{{{- end }}}
{{{- end }}}

public class Example {
  public static void main(String[] args) {
    try ({{{ $m.name }}}Client client =
        {{{ $m.name }}}Client.builder({{{ json .rpcAddress }}}).token(System.getenv("API_TOKEN")).username("ann").build()) {
{{{- if and $m.create $m.retrieve }}}
      // Every change from here on, even if the connection breaks.
      Watch<{{{ $m.name }}}ChangeEntry> watch = client.watch();
{{{ end }}}
{{{- if $m.create }}}
      {{{ .type }}} created = client.create({{{ replace "\n" "\n      " .sample }}}
          .build());
      System.out.println("created " + created.getId());
{{{ end }}}
{{{- if $m.retrieve }}}
      // Pages are fetched as the loop needs them.
      for ({{{ .type }}} record : client.list(Query.all().orderBy("record_info.created desc"))) {
        System.out.println("listed " + record.getId());
      }
{{{ end }}}
{{{- if and $m.create $m.retrieve }}}
      try (watch) {
        System.out.println("changed " + watch.iterator().next().getRecord().getId());
      }
{{{ end }}}
{{{- if $m.delete }}}
      client.delete({{{ if $m.create }}}created.getId(){{{ else }}}"an-id"{{{ end }}});
{{{- end }}}
    }
  }
}
