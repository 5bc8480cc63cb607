import * as vscode from "vscode";
import type { WrittenProject } from "../../../src/studio/wire.ts";
import type { FormCall } from "./form-messages.ts";
import { type Relay, writePath } from "./form-server.ts";

/** Shows the studio's form in a tab. Resolves with the project, or with nothing if the tab is closed first. */
export function showForm(extensionUri: vscode.Uri, relay: Relay): Promise<WrittenProject | undefined> {
  const folder = vscode.Uri.joinPath(extensionUri, "form");
  const panel = vscode.window.createWebviewPanel("diecast.form", "New Project", vscode.ViewColumn.Active, {
    enableScripts: true,
    localResourceRoots: [folder],
    // The answers are kept in the page alone, because some are secrets.
    retainContextWhenHidden: true,
  });
  const { webview } = panel;
  panel.iconPath = vscode.Uri.joinPath(extensionUri, "icon.png");
  webview.html = page(webview, folder);

  return new Promise((resolve) => {
    panel.onDidDispose(() => resolve(undefined));
    webview.onDidReceiveMessage(async (call: FormCall) => {
      const answer = await relay(call);
      if (call.path !== writePath || answer.status !== 200) return void webview.postMessage(answer);
      resolve(JSON.parse(answer.body));
      panel.dispose();
    });
  });
}

/** The page loads the extension's own files, and can connect to nothing. */
function page(webview: vscode.Webview, folder: vscode.Uri): string {
  const address = (name: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(folder, name));
  const allowed = ["script", "style", "img"].map((kind) => `${kind}-src ${webview.cspSource}`).join("; ");
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="content-security-policy" content="default-src 'none'; ${allowed}">
    <link rel="stylesheet" href="${address("style.css")}">
    <script type="module" src="${address("main.js")}"></script>
  </head>
  <body><main></main></body>
</html>`;
}
