// For the commands that talk to a person. A task gives them a terminal with no shell in it, which outlasts them.
import * as vscode from "vscode";
import { programFor } from "./program-for.ts";

const source = "Diecast";

export interface TerminalRun {
  readonly name: string;
  readonly args: readonly string[];
  readonly cwd: vscode.Uri;
  /** The file or folder that the command works on. */
  readonly target: vscode.Uri;
  /** The command may ask something. */
  readonly takesFocus?: boolean;
}

/** Resolves with the exit code, or with nothing if the terminal was closed first. */
export async function runInTerminal(run: TerminalRun): Promise<number | undefined> {
  const { command, args } = programFor(run.target);
  const scope = vscode.workspace.getWorkspaceFolder(run.target) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "process" }, scope, run.name, source, undefined, []);
  // Set this way, the command line becomes the task's identity, so that two commands can run at once.
  task.execution = new vscode.ProcessExecution(command, [...args, ...run.args], { cwd: run.cwd.fsPath });
  task.presentationOptions = { echo: false, clear: true, showReuseMessage: false, focus: run.takesFocus };
  const ended = endOf(run.name);
  await vscode.tasks.executeTask(task);
  return ended;
}

/** Stops our running tasks whose names start with `prefix`. */
export async function stopInTerminal(prefix: string): Promise<void> {
  for (const execution of vscode.tasks.taskExecutions) {
    if (execution.task.source !== source || !execution.task.name.startsWith(prefix)) continue;
    const ended = endOf(execution.task.name);
    execution.terminate();
    await ended;
  }
}

function endOf(name: string): Promise<number | undefined> {
  const isOurs = ({ task }: vscode.TaskExecution): boolean => task.source === source && task.name === name;
  return new Promise((resolve) => {
    let code: number | undefined;
    const listeners = vscode.Disposable.from(
      vscode.tasks.onDidEndTaskProcess(({ execution, exitCode }) => {
        if (isOurs(execution)) code = exitCode;
      }),
      vscode.tasks.onDidEndTask(({ execution }) => {
        if (!isOurs(execution)) return;
        listeners.dispose();
        resolve(code);
      }),
    );
  });
}
