import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { notOurs, pickPlace } from "../editor/folders.ts";
import { showWarning } from "../editor/messages.ts";
import { runInTerminal } from "../editor/terminal.ts";
import type { ConflictMarks } from "./conflict-marks.ts";
import { conflictedFiles } from "./find-conflicts.ts";

/** The exit code of an update that was written, with conflicts. */
const leftConflicts = 3;

/** The command runs in a terminal, so that it asks its own questions: new answers, secrets, and consent to hooks. */
export async function updateProject(marks: ConflictMarks): Promise<void> {
  const root = await pickPlace(await findProjects(), "Update which project?");
  // An edit that is not saved would be left out of the merge, and would then overwrite it.
  if (root === undefined || !(await vscode.workspace.saveAll())) return;
  const name = `Update ${basename(root.fsPath)}`;
  const args = ["update", root.fsPath];
  if ((await runInTerminal({ name, args, cwd: root, target: root, takesFocus: true })) !== leftConflicts)
    return;

  const files = (await conflictedFiles(root.fsPath)).map((path) => vscode.Uri.file(path));
  const [first] = files;
  if (first === undefined) return;
  await marks.follow(files);
  await vscode.commands.executeCommand("workbench.actions.view.problems");
  await vscode.commands.executeCommand("vscode.open", first, { selection: marks.firstIn(first) });
  const number = files.length === 1 ? "1 file" : `${files.length} files`;
  showWarning(`The update left conflicts in ${number}, listed under Problems. Resolve them, then commit.`);
}

async function findProjects(): Promise<vscode.Uri[]> {
  const records = await vscode.workspace.findFiles("**/{.diecast/origin.json,.cruft.json}", notOurs);
  const roots = records.map(({ fsPath }) =>
    basename(fsPath) === ".cruft.json" ? dirname(fsPath) : dirname(dirname(fsPath)),
  );
  if (roots.length > 0) return [...new Set(roots)].map((path) => vscode.Uri.file(path));
  throw new Error("No project was found. Open a folder that Diecast made, which has .diecast/origin.json.");
}
