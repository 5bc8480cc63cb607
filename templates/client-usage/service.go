package main

import (
{{{- if .method }}}
	"context"
	"fmt"
{{{- end }}}
	"log"
	"os"

	{{{ .package }}} "{{{ .name }}}"
{{{- with .method }}}
	"{{{ .import }}}"
{{{- end }}}
)

func main() {
	client, err := {{{ .package }}}.New{{{ (index .services 0).client }}}Client({{{ json .rpcAddress }}}, {{{ .package }}}.WithToken(os.Getenv("API_TOKEN")))
	if err != nil {
		log.Fatal(err)
	}
	defer client.Close()
{{{- with .method }}}

	response, err := client.{{{ .name }}}(context.Background(), &{{{ .input }}}{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(response)
{{{- end }}}
}
