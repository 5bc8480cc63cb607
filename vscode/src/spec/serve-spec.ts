import { basename } from "node:path";
import * as vscode from "vscode";
import { runInTerminal, stopInTerminal } from "../editor/terminal.ts";
import { refuseFaulty } from "./check-spec.ts";
import { pickSpec } from "./spec-files.ts";

/** Runs `diecast serve` where a terminal would start, so that it has the same settings and the same records. */
export async function serveSpec(target?: vscode.Uri): Promise<void> {
  const spec = await pickSpec(target, "Serve which spec?");
  if (spec === undefined) return;
  await refuseFaulty(spec);
  const cwd = vscode.workspace.getWorkspaceFolder(spec)?.uri ?? vscode.Uri.joinPath(spec, "..");
  // The last server has the ports.
  await stopInTerminal("Serve ");
  await runInTerminal({
    name: `Serve ${basename(spec.fsPath)}`,
    args: ["serve", spec.fsPath],
    cwd,
    target: spec,
  });
}
