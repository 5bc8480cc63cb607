import { homedir } from "node:os";
import { basename } from "node:path";
import * as vscode from "vscode";
import { programFor } from "../editor/program-for.ts";
import { CommandError, type Problem, runForJson } from "../program/run-program.ts";
import { syntaxOf } from "./spec-files.ts";

/** What `diecast check` finds in a document, saved or not. */
export async function problemsOf(
  document: vscode.TextDocument,
  signal?: AbortSignal,
): Promise<readonly Problem[]> {
  const name = document.isUntitled ? `untitled.${syntaxOf(document)}` : document.uri.fsPath;
  // The file's own folder may be gone, and on Windows could not be renamed while a check runs in it.
  const running = { cwd: homedir(), input: document.getText(), signal };
  try {
    const args = ["check", "-", "--stdin-name", name];
    return (await runForJson<{ problems: Problem[] }>(programFor(document.uri), args, running)).result
      .problems;
  } catch (error) {
    if (error instanceof CommandError && error.problems.length > 0) return error.problems;
    throw error;
  }
}

export function startOf({ line, column }: Problem, document: vscode.TextDocument): vscode.Position {
  return document.validatePosition(new vscode.Position(line - 1, column - 1));
}

/** Goes to the spec's first error and throws, before a command asks questions or stops a server in vain. */
export async function refuseFaulty(spec: vscode.Uri): Promise<void> {
  const document = await vscode.workspace.openTextDocument(spec);
  const errors = (await problemsOf(document)).filter(({ severity }) => severity === "error");
  const [first] = errors;
  if (first === undefined) return;
  const start = startOf(first, document);
  await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(start, start) });
  const [number, them] = errors.length === 1 ? ["1 error", "it"] : [`${errors.length} errors`, "them"];
  throw new Error(`${basename(spec.fsPath)} has ${number}, listed under Problems. Correct ${them} first.`);
}
