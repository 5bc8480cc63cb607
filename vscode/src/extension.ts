// The manifest keeps the whole extension out of untrusted workspaces, so nothing below asks about trust.
import * as vscode from "vscode";
import { showFailure } from "./editor/messages.ts";
import { ConflictMarks } from "./project/conflict-marks.ts";
import { generateRepository } from "./project/generate-repository.ts";
import { newProject } from "./project/new-project.ts";
import { updateProject } from "./project/update-project.ts";
import { markProblems } from "./spec/mark-problems.ts";
import { provideAdvice } from "./spec/provide-advice.ts";
import { serveSpec } from "./spec/serve-spec.ts";

export function activate({ subscriptions, extensionUri }: vscode.ExtensionContext): void {
  const conflicts = new ConflictMarks();
  const log = vscode.window.createOutputChannel("Diecast");
  const commands: Record<string, (target?: vscode.Uri) => Promise<void>> = {
    new: () => newProject({ extensionUri, subscriptions, log }),
    serve: serveSpec,
    generate: generateRepository,
    update: () => updateProject(conflicts),
  };
  subscriptions.push(
    conflicts,
    log,
    provideAdvice(),
    markProblems(),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`diecast.${name}`, (target: unknown) =>
        run(target instanceof vscode.Uri ? target : undefined).catch(showFailure),
      ),
    ),
  );
}
