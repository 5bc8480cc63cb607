{{{- $m := .model }}}
{{{- $acts := or $m.create $m.retrieve $m.delete }}}
package main

import (
{{{- if $acts }}}
	"context"
{{{- end }}}
{{{- if or $m.create $m.retrieve }}}
	"fmt"
{{{- end }}}
	"log"
	"os"

	{{{ .package }}} "{{{ .name }}}"
{{{- if $m.create }}}{{{ range .sampleImports }}}
	"{{{ . }}}"
{{{- end }}}{{{ end }}}
)

func main() {
{{{- if $acts }}}
	ctx := context.Background()
{{{- end }}}
	client, err := {{{ .package }}}.New({{{ json .rpcAddress }}},
		{{{ .package }}}.WithToken(os.Getenv("API_TOKEN")), {{{ .package }}}.WithUsername("ann"))
	check(err)
	defer client.Close()
{{{- if and $m.create $m.retrieve }}}

	// Every change from here on, even if the connection breaks.
	watch, err := client.Watch(ctx, "")
	check(err)
	defer watch.Close()
{{{- end }}}
{{{- if $m.create }}}

	created, err := client.Create(ctx, {{{ replace "\n" "\n\t" .sample }}})
	check(err)
	fmt.Println("created", created.GetId())
{{{- end }}}
{{{- if $m.retrieve }}}

	// Pages are fetched as the loop needs them.
	for record, err := range client.List(ctx, {{{ .package }}}.Query{OrderBy: "record_info.created desc"}) {
		check(err)
		fmt.Println("listed", record.GetId())
	}
{{{- end }}}
{{{- if and $m.create $m.retrieve }}}

	change, err := watch.Next()
	check(err)
	fmt.Println("changed", change.GetRecord().GetId())
{{{- end }}}
{{{- if $m.delete }}}

	check(client.Delete(ctx, {{{ if $m.create }}}created.GetId(){{{ else }}}"an-id"{{{ end }}}))
{{{- end }}}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
