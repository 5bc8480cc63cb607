import * as vscode from "vscode";
import { MissingProgramError } from "../program/find-program.ts";

/** In a notification, `[this](command:…)` is a link that runs a command. A template's words must stay words. */
export function plain(text: string): string {
  return text.replaceAll("](", "] (");
}

/** Its button makes the editor show the whole text. */
export function showWarning(text: string): void {
  void vscode.window.showWarningMessage(plain(text), "Close");
}

export async function showFailure(error: unknown): Promise<void> {
  const { name, message } = error instanceof Error ? error : new Error(String(error));
  if (name === "AbortError") return;
  // Without a button, a notification is cut short at its first line.
  const action = error instanceof MissingProgramError ? "Open Settings" : "Close";
  // Nothing waits for the answer, or a command would last as long as its notification.
  void vscode.window.showErrorMessage(plain(message), action).then((picked) => {
    if (picked === "Open Settings") openPathSetting();
  });
}

function openPathSetting(): void {
  // A path belongs to one machine, so a remote window leaves it out of the user's own settings.
  const command = vscode.env.remoteName ? "openRemoteSettings" : "openSettings";
  void vscode.commands.executeCommand(`workbench.action.${command}`, { query: "diecast.path" });
}

/** Shows `title` while `work` lasts, with a button that aborts it. */
export async function withProgress<Result>(
  title: string,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const options = { title: plain(title), location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, (_progress, token) => {
    const stopping = new AbortController();
    token.onCancellationRequested(() => stopping.abort());
    return work(stopping.signal);
  });
}
