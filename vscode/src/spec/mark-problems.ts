import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { showFailure } from "../editor/messages.ts";
import type { Problem } from "../program/run-program.ts";
import { problemsOf, startOf } from "./check-spec.ts";
import { spanOf } from "./problem-span.ts";
import { isSpec } from "./spec-files.ts";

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

function toDiagnostic(problem: Problem, document: vscode.TextDocument): vscode.Diagnostic {
  const start = startOf(problem, document);
  const end = start.translate(0, spanOf(document.lineAt(start).text.slice(start.character)));
  const severity = vscode.DiagnosticSeverity[problem.severity === "error" ? "Error" : "Warning"];
  const message = [problem.message, problem.fix].filter(Boolean).join(" ");
  return Object.assign(new vscode.Diagnostic(new vscode.Range(start, end), message, severity), {
    source: "diecast",
  });
}
