import { dirname, relative } from "node:path";
import * as vscode from "vscode";
import { findProgram, type Program } from "../program/find-program.ts";

/** The `diecast` that serves a file or folder, or without one the window. It is looked for anew every time. */
export function programFor(uri = vscode.workspace.workspaceFolders?.[0]?.uri): Program {
  return findProgram({
    setting: vscode.workspace.getConfiguration("diecast", uri).get("path", "").trim(),
    folders: uri ? trustedFolders(uri) : [],
    path: process.env.PATH ?? "",
    isWindows: process.platform === "win32",
  });
}

/** Trust was given to the workspace: not to what is above it, or beside a file that was opened from elsewhere. */
function trustedFolders(uri: vscode.Uri): string[] {
  const top = vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath;
  if (top === undefined)
    return vscode.workspace.workspaceFolders?.slice(0, 1).map((it) => it.uri.fsPath) ?? [];
  const folders: string[] = [];
  for (let path = uri.fsPath; relative(top, path) !== "" && path !== dirname(path); path = dirname(path))
    folders.push(path);
  return [...folders, top];
}
