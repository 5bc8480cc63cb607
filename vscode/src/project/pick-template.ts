import * as vscode from "vscode";
import { currentFolder, pickFolder } from "../editor/folders.ts";
import { showFailure, showWarning } from "../editor/messages.ts";
import { expandHome, type Program } from "../program/find-program.ts";
import { runForJson } from "../program/run-program.ts";
import { hasEveryWord } from "./search-words.ts";

interface Catalog {
  readonly name: string;
  readonly templates: readonly { name: string; description: string; tags: readonly string[] }[];
}

interface Item extends vscode.QuickPickItem {
  readonly source?: string;
}

const browse: Item = { label: "$(folder-opened) A folder on disk…", alwaysShow: true };

/** A source for `diecast new`: a catalog's template, an address that is typed, or a folder. */
export async function pickTemplate(program: Program): Promise<string | undefined> {
  const picker = vscode.window.createQuickPick<Item>();
  Object.assign(picker, {
    title: "New project from template",
    placeholder: "Search the catalogs, or type a git address, a zip's URL or a path",
    matchOnDescription: true,
    matchOnDetail: true,
    ignoreFocusOut: true,
    busy: true,
  });
  let listed: Item[] = [];
  const list = (): void => {
    const found = listed.map((item) => ({
      ...item,
      alwaysShow: hasEveryWord(picker.value, [item.label, item.description, item.detail]),
    }));
    picker.items = [...typedItem(picker.value), ...found, browse];
  };

  // A catalog may be slow to fetch, and someone with an address need not wait for it.
  const stopping = new AbortController();
  listCatalogs(program, stopping.signal)
    .then((items) => {
      listed = items;
      list();
    }, showFailure)
    .finally(() => Object.assign(picker, { busy: false }));

  const picked = await new Promise<Item | undefined>((resolve) => {
    picker.onDidChangeValue(list);
    picker.onDidAccept(() => resolve(picker.selectedItems[0]));
    picker.onDidHide(() => resolve(undefined));
    list();
    picker.show();
  });
  stopping.abort();
  picker.dispose();
  return picked === browse
    ? (await pickFolder("The template's folder", "Use Template"))?.fsPath
    : picked?.source;
}

function typedItem(typed: string): Item[] {
  const text = typed.trim();
  // A plain word is a search, and what starts with a dash would be taken for a flag.
  if (!/[/\\:@]|\.zip$|^\.+$/i.test(text) || text.startsWith("-")) return [];
  return [{ label: text, description: "Use this template", alwaysShow: true, source: expandHome(text) }];
}

async function listCatalogs(program: Program, signal: AbortSignal): Promise<Item[]> {
  const running = { cwd: currentFolder().fsPath, signal };
  const { result, warnings } = await runForJson<{ catalogs: Catalog[] }>(
    program,
    ["catalog", "list"],
    running,
  );
  if (warnings !== "") showWarning(warnings);
  const separator = (label: string): Item => ({ label, kind: vscode.QuickPickItemKind.Separator });
  const items = result.catalogs.flatMap((catalog) => [
    separator(catalog.name),
    ...catalog.templates.map(({ name, description, tags }) => ({
      label: name,
      description: tags.join(", "),
      detail: description,
      source: `${catalog.name}/${name}`,
    })),
  ]);
  return [...items, separator("")];
}
