import { homedir } from "node:os";
import * as vscode from "vscode";
import { plain } from "./messages.ts";

/** What no search of the workspace looks into. */
export const notOurs = "**/{node_modules,.git,.venv}/**";

/** Where relative paths start. */
export function currentFolder(): vscode.Uri {
  return vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(homedir());
}

export async function pickFolder(title: string, openLabel: string): Promise<vscode.Uri | undefined> {
  const kinds = { canSelectFolders: true, canSelectFiles: false };
  const picked = await vscode.window.showOpenDialog({
    title,
    openLabel,
    defaultUri: currentFolder(),
    ...kinds,
  });
  return picked?.[0];
}

/** The only one, or else the one that the user picks. */
export async function pickPlace(
  places: readonly vscode.Uri[],
  title: string,
): Promise<vscode.Uri | undefined> {
  if (places.length === 1) return places[0];
  const items = places
    .map((uri) => ({ uri, label: vscode.workspace.asRelativePath(uri) }))
    .sort((a, b) => a.label.localeCompare(b.label));
  return (await vscode.window.showQuickPick(items, { title }))?.uri;
}

/** Opens a new project: here if the window has no folder, and otherwise in a window of its own. */
export async function openProject(root: string, warnings: string): Promise<void> {
  // Opening a folder would take the message away unread.
  if (
    warnings !== "" &&
    !(await vscode.window.showWarningMessage(plain(`Created ${root}. ${warnings}`), "Open"))
  )
    return;
  const forceNewWindow = Boolean(vscode.workspace.workspaceFolders?.length);
  await vscode.commands.executeCommand("vscode.openFolder", vscode.Uri.file(root), { forceNewWindow });
}
