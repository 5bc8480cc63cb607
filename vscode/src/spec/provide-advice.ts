import * as vscode from "vscode";
import { helpAt, starters, suggestionsAt } from "./advice.ts";
import { type Cursor, cursorAt } from "./cursor.ts";
import { candidates, isSpec, syntaxOf } from "./spec-files.ts";

/** Completion and hover for specs. */
export function provideAdvice(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.languages.registerCompletionItemProvider(candidates, { provideCompletionItems }, '"'),
    vscode.languages.registerHoverProvider(candidates, { provideHover }),
  );
}

function provideCompletionItems(
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.CompletionItem[] | undefined {
  if (!/\S/.test(document.getText())) return [starterFor(document)];
  const cursor = cursorIn(document, position);
  if (cursor === undefined) return undefined;
  const { Property, EnumMember } = vscode.CompletionItemKind;
  return suggestionsAt(cursor, syntaxOf(document)).map((suggestion, index) => ({
    label: { label: suggestion.label, description: suggestion.detail },
    kind: cursor.isKey ? Property : EnumMember,
    documentation: suggestion.description,
    range: rangeOf(cursor, document),
    insertText: suggestion.text,
    filterText: suggestion.text,
    sortText: String(index).padStart(3, "0"),
    command: suggestion.hasChoices ? { command: "editor.action.triggerSuggest", title: "" } : undefined,
  }));
}

function starterFor(document: vscode.TextDocument): vscode.CompletionItem {
  return {
    label: { label: "Diecast spec", description: "a model and its first field" },
    kind: vscode.CompletionItemKind.Snippet,
    insertText: new vscode.SnippetString(starters[syntaxOf(document)]),
  };
}

function provideHover(document: vscode.TextDocument, position: vscode.Position): vscode.Hover | undefined {
  const cursor = cursorIn(document, position);
  const help = cursor && helpAt(cursor);
  return help ? new vscode.Hover(new vscode.MarkdownString(help), rangeOf(cursor, document)) : undefined;
}

function cursorIn(document: vscode.TextDocument, position: vscode.Position): Cursor | undefined {
  if (!isSpec(document)) return undefined;
  const [text, syntax] = [document.getText(), syntaxOf(document)];
  // VS Code itself follows a JSON file's `$schema`, and everything would be said twice.
  if (syntax === "json" && /"\$schema"\s*:\s*"[^"]/.test(text)) return undefined;
  return cursorAt(text, document.offsetAt(position), syntax);
}

function rangeOf({ start, end }: Cursor, document: vscode.TextDocument): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}
