// Renders a JSON list of cases from standard input with Go's own text/template.
// Templates and results travel as base64, because neither need be UTF-8.
package main

import (
	"bytes"
	"encoding/json"
	"log"
	"os"
	"text/template"
)

type testCase struct {
	Template    []byte
	Data        any
	Left, Right string
}

type result struct {
	Output []byte `json:"output"`
	Error  string `json:"error,omitempty"`
}

func render(c testCase) result {
	var output bytes.Buffer
	parsed, err := template.New("case").Delims(c.Left, c.Right).Parse(string(c.Template))
	if err == nil {
		err = parsed.Execute(&output, c.Data)
	}
	if err != nil {
		return result{Error: err.Error()}
	}
	return result{Output: output.Bytes()}
}

func main() {
	var cases []testCase
	if err := json.NewDecoder(os.Stdin).Decode(&cases); err != nil {
		log.Fatal(err)
	}
	results := make([]result, len(cases))
	for i, c := range cases {
		results[i] = render(c)
	}
	if err := json.NewEncoder(os.Stdout).Encode(results); err != nil {
		log.Fatal(err)
	}
}
