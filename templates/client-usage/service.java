{{{- $client := (index .services 0).client }}}
import {{{ .package }}}.{{{ $client }}}Client;
{{{- with .method }}}
import {{{ .import }}};
{{{- end }}}

public class Example {
  public static void main(String[] args) {
    try ({{{ $client }}}Client client =
        {{{ $client }}}Client.builder({{{ json .rpcAddress }}}).token(System.getenv("API_TOKEN")).build()) {
{{{- with .method }}}
      System.out.println(client.blocking().{{{ .name }}}({{{ .input }}}.newBuilder().build()));
{{{- else }}}
      System.out.println(client.async());
{{{- end }}}
    }
  }
}
