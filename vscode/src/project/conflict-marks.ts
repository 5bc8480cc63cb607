import { existsSync } from "node:fs";
import { basename } from "node:path";
import * as vscode from "vscode";
import { besideEnding, conflictLines, textOf } from "./find-conflicts.ts";

/** Lists an update's conflicts among the problems, each until it is resolved. */
export class ConflictMarks implements vscode.Disposable {
  readonly #marks = vscode.languages.createDiagnosticCollection("diecast update");
  /** Resolving can be undone, so a file is followed even when it has no mark left. */
  readonly #followed = new Set<string>();
  #listeners: vscode.Disposable | undefined;

  async follow(files: readonly vscode.Uri[]): Promise<void> {
    this.#listeners ??= this.#listen();
    for (const uri of files) {
      this.#followed.add(uri.fsPath);
      await this.#refresh(uri);
    }
  }

  /** Where the file's first conflict is. */
  firstIn(uri: vscode.Uri): vscode.Range | undefined {
    return this.#marks.get(uri)?.[0]?.range;
  }

  dispose(): void {
    this.#marks.dispose();
    this.#listeners?.dispose();
  }

  #listen(): vscode.Disposable {
    const watcher = vscode.workspace.createFileSystemWatcher("**");
    watcher.onDidCreate((uri) => this.#refresh(uri));
    watcher.onDidChange((uri) => this.#refresh(uri));
    watcher.onDidDelete((uri) => this.#refresh(uri));
    return vscode.Disposable.from(
      watcher,
      vscode.workspace.onDidChangeTextDocument(({ document }) =>
        this.#refresh(document.uri, document.getText()),
      ),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.#refresh(uri)),
    );
  }

  async #refresh(uri: vscode.Uri, edited?: string): Promise<void> {
    const path = uri.fsPath;
    if (uri.scheme !== "file" || !this.#followed.has(path)) return;
    if (path.endsWith(besideEnding)) {
      const advice = `This is the template's version of ${basename(path, besideEnding)}. Keep one of the two.`;
      this.#marks.set(uri, existsSync(path) ? [markAt(0, advice)] : []);
    } else {
      const lines = conflictLines(edited ?? (await textOf(path)));
      const advice =
        "You and the template both changed these lines. Keep what you need, and remove the markers.";
      this.#marks.set(
        uri,
        lines.map((line) => markAt(line, advice)),
      );
    }
  }
}

function markAt(line: number, message: string): vscode.Diagnostic {
  const range = new vscode.Range(line, 0, line, "<<<<<<< project".length);
  return Object.assign(new vscode.Diagnostic(range, message), { source: "diecast update" });
}
