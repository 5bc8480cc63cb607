// Which of the editor's documents, and of the workspace's files, are specs.
import { readFile, stat } from "node:fs/promises";
import * as vscode from "vscode";
import { decodeText } from "../../../src/input/read-text.ts";
import { notOurs, pickPlace } from "../editor/folders.ts";
import { looksLikeSpec, maxSpecLength, ruleFor, type Syntax } from "./recognise.ts";

export const candidates: vscode.DocumentFilter[] = ["file", "untitled"].flatMap((scheme) =>
  ["yaml", "json", "jsonc"].map((language) => ({ scheme, language })),
);

/** A spec stays one until it is closed, whatever an edit makes of it meanwhile. */
const recognised = new WeakSet<vscode.TextDocument>();

export function syntaxOf({ languageId }: vscode.TextDocument): Syntax {
  return languageId === "yaml" ? "yaml" : "json";
}

export function isSpec(document: vscode.TextDocument): boolean {
  if (document.isClosed || vscode.languages.match(candidates, document) === 0) return false;
  const rule = ruleOf(document.uri);
  if (rule !== undefined) return rule;
  if (recognised.has(document) || looksLikeSpec(document.getText(), syntaxOf(document)))
    recognised.add(document);
  return recognised.has(document);
}

/** The saved spec that a command is for: the one it was called on, the one being edited, or one of the workspace's. */
export async function pickSpec(
  target: vscode.Uri | undefined,
  title: string,
): Promise<vscode.Uri | undefined> {
  const active = vscode.window.activeTextEditor?.document;
  const uri = target ?? (active && isSpec(active) ? active.uri : await pickPlace(await findSpecs(), title));
  const open = vscode.workspace.textDocuments.find((it) => it.uri.toString() === uri?.toString());
  return open?.isDirty ? vscode.workspace.save(open.uri) : uri;
}

async function findSpecs(): Promise<vscode.Uri[]> {
  const specs: vscode.Uri[] = [];
  for (const uri of await vscode.workspace.findFiles("**/*.{json,jsonc,yaml,yml}", notOurs))
    if (ruleOf(uri) ?? (await holdsSpec(uri.fsPath))) specs.push(uri);
  if (specs.length > 0) return specs;
  throw new Error(
    "No spec was found. Write a JSON or YAML file with a model's name and fields, or name yours in the setting diecast.specs.",
  );
}

async function holdsSpec(path: string): Promise<boolean> {
  try {
    if ((await stat(path)).size > maxSpecLength) return false;
    return looksLikeSpec(decodeText(await readFile(path), path), /\.ya?ml$/.test(path) ? "yaml" : "json");
  } catch {
    // What cannot be read cannot be served.
    return false;
  }
}

function ruleOf(uri: vscode.Uri): boolean | undefined {
  const rules = vscode.workspace.getConfiguration("diecast", uri).get<Record<string, boolean>>("specs", {});
  return ruleFor(vscode.workspace.asRelativePath(uri, false), rules);
}
