import { homedir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { showFailure } from "../editor/messages.ts";
import { programFor } from "../editor/program-for.ts";
import { CommandError, type Problem, runForJson } from "../program/run-program.ts";
import { spanOf } from "./problem-span.ts";
import { isSpec, syntaxOf } from "./spec-files.ts";

/** Each check is a process, so it waits for a pause in the typing. */
const pauseMs = 300;

/** Keeps what `diecast check` finds in the open specs marked, saved or not. */
export function markProblems(): vscode.Disposable {
  const marks = vscode.languages.createDiagnosticCollection("diecast");
  const checks = new Map<vscode.TextDocument, AbortController>();
  const specs = new Set<vscode.TextDocument>();
  let lastFailure: string | undefined;

  async function check(document: vscode.TextDocument, signal: AbortSignal): Promise<void> {
    await sleep(pauseMs, undefined, { signal });
    const wasSpec = specs.has(document);
    if (isSpec(document)) specs.add(document);
    else specs.delete(document);
    if (specs.has(document) !== wasSpec) {
      const paths = [...specs].map(({ uri }) => uri.fsPath);
      void vscode.commands.executeCommand("setContext", "diecast.openSpecs", paths);
    }
    if (!specs.has(document)) return wasSpec ? marks.delete(document.uri) : undefined;

    const problems = await problemsOf(document, signal);
    signal.throwIfAborted();
    marks.set(
      document.uri,
      problems.map((problem) => toDiagnostic(problem, document)),
    );
    lastFailure = undefined;
  }

  function refresh(document: vscode.TextDocument): void {
    checks.get(document)?.abort();
    const stopping = new AbortController();
    checks.set(document, stopping);
    check(document, stopping.signal)
      .catch((error: Error) => {
        if (stopping.signal.aborted) return;
        marks.delete(document.uri);
        // A missing command is worth one message, and not one for each key that is pressed.
        if (error.message !== lastFailure) void showFailure(error);
        lastFailure = error.message;
      })
      .finally(() => checks.get(document) === stopping && checks.delete(document));
  }

  const refreshAll = (): void => vscode.workspace.textDocuments.forEach(refresh);
  refreshAll();
  return vscode.Disposable.from(
    marks,
    vscode.workspace.onDidOpenTextDocument(refresh),
    vscode.workspace.onDidCloseTextDocument(refresh),
    vscode.workspace.onDidChangeTextDocument(
      (change) => change.contentChanges[0] && refresh(change.document),
    ),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration("diecast") && refreshAll(),
    ),
    new vscode.Disposable(() => {
      for (const stopping of checks.values()) stopping.abort();
    }),
  );
}

async function problemsOf(document: vscode.TextDocument, signal: AbortSignal): Promise<readonly Problem[]> {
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

function toDiagnostic(problem: Problem, document: vscode.TextDocument): vscode.Diagnostic {
  const start = document.validatePosition(new vscode.Position(problem.line - 1, problem.column - 1));
  const end = start.translate(0, spanOf(document.lineAt(start).text.slice(start.character)));
  const severity = vscode.DiagnosticSeverity[problem.severity === "error" ? "Error" : "Warning"];
  const message = [problem.message, problem.fix].filter(Boolean).join(" ");
  return Object.assign(new vscode.Diagnostic(new vscode.Range(start, end), message, severity), {
    source: "diecast",
  });
}
