import { printJson } from "../../input/outcome.ts";
import type { CatalogListing, ListedTemplate } from "../../scaffold/catalog/catalogs.ts";
import type { PublishOptions } from "../../scaffold/catalog/publish.ts";
import type { Workspace } from "../../scaffold/workspace.ts";
import { CliCommand } from "../command.ts";
import { collect, jsonOption } from "../shared-options.ts";
import { count, printable, warn } from "../show.ts";

interface JsonFlag {
  readonly json?: boolean;
}

interface ReadFlags extends JsonFlag {
  readonly offline?: boolean;
}

interface PublishFlags extends JsonFlag, Pick<PublishOptions, "name" | "description" | "directory"> {
  readonly checkout?: string;
  readonly tag?: readonly string[];
}

export function createCommand(): CliCommand {
  const catalog = new CliCommand("catalog")
    .usage("<command> [options]")
    .examples("diecast catalog search python", "diecast catalog add team git@example.com:acme/templates.git");
  catalog
    .command("add")
    .description("use a catalog")
    .usage("[name] <source>")
    .argument("<name>", "what to call it; by default the last part of its source")
    .argument("[source]", "a folder or a git address")
    .examples(
      "diecast catalog add team git@example.com:acme/templates.git",
      "diecast catalog add ../templates",
    )
    .action(add);
  catalog
    .command("remove")
    .description("stop using a catalog")
    .argument("<name>")
    .examples("diecast catalog remove team")
    .action(remove);
  addOfflineFlag(catalog.command("list").description("list the catalogs and their templates"))
    .examples("diecast catalog list --offline")
    .action(list);
  addOfflineFlag(catalog.command("search").description("find templates by name, description or tag"))
    .argument("[words...]", "all must match")
    .examples("diecast catalog search python cli")
    .action(search);
  catalog
    .command("publish")
    .description("list a template in a catalog")
    .argument("<template>", "a folder, which is copied in, or a git or zip address, which is pointed to")
    .argument("[catalog]", "a catalog's name, folder or git address; by default the only one added")
    .option("--name <name>", "the name to list it under; by default that of its folder")
    .option("--description <text>", "one line about it; by default the manifest's")
    .option("--tag <tag>", "a word to find it by; repeat for more", collect)
    .option("--checkout <ref>", "the template's branch, tag or commit")
    .option("--directory <path>", "the template's folder within its source")
    .examples("diecast catalog publish ./api-template team --name api --tag go")
    .action(publish);
  for (const command of catalog.commands) command.addOption(jsonOption());
  return catalog;
}

function addOfflineFlag(command: CliCommand): CliCommand {
  return command.option("--offline", "use the cached catalogs, and not the network");
}

async function inWorkspace<Result>(work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
  const { withWorkspace } = await import("../../scaffold/workspace.ts");
  return withWorkspace(warn, work);
}

async function add(first: string, second: string | undefined, { json }: JsonFlag): Promise<void> {
  const { addCatalog } = await import("../../scaffold/catalog/catalogs.ts");
  const [source, name] = second === undefined ? [first] : [second, first];
  const added = await inWorkspace((workspace) => addCatalog(source, name, workspace));
  if (json) printJson({ catalog: catalogJson(added) });
  else console.log(`Added the catalog "${added.name}", with ${count(added.templates.length, "template")}.`);
}

async function remove(name: string, { json }: JsonFlag): Promise<void> {
  const { removeCatalog } = await import("../../scaffold/catalog/catalogs.ts");
  removeCatalog(name);
  if (json) printJson({ name });
  else console.log(`Removed the catalog "${name}".`);
}

async function list({ offline = false, json }: ReadFlags): Promise<void> {
  const { listCatalogs } = await import("../../scaffold/catalog/catalogs.ts");
  const catalogs = await inWorkspace((workspace) => listCatalogs(offline, workspace));
  if (json) return printJson({ catalogs: catalogs.map(catalogJson) });
  const sections = catalogs.map(({ name, source, ref, templates }) => {
    const place = source === "builtin:" ? "" : ` (${source}${ref ? `@${ref}` : ""})`;
    return [printable(name + place), ...rows(templates, ({ name }) => `  ${name}`)].join("\n");
  });
  console.log(sections.join("\n\n"));
}

async function search(words: string[], { offline = false, json }: ReadFlags): Promise<void> {
  const { fullName, searchTemplates } = await import("../../scaffold/catalog/find-template.ts");
  const found = await inWorkspace((workspace) => searchTemplates(words, offline, workspace));
  if (json) printJson({ templates: found.map(templateJson) });
  else if (found.length === 0) console.error("No template matches. See them all with: diecast catalog list");
  else console.log(rows(found, fullName).join("\n"));
}

async function publish(source: string, catalog: string | undefined, flags: PublishFlags): Promise<void> {
  const { publishTemplate } = await import("../../scaffold/catalog/publish.ts");
  const options = { ...flags, source, catalog, ref: flags.checkout, tags: flags.tag };
  const { name, address } = await inWorkspace((workspace) => publishTemplate(options, workspace));
  if (flags.json) printJson({ name, address });
  else console.log(`Published "${name}" to ${address}.`);
}

function catalogJson({ name, source, ref, templates }: CatalogListing): object {
  return { name, source, ref, templates: templates.map(templateJson) };
}

function templateJson({ catalog, name, description, tags, source, ref, directory }: ListedTemplate): object {
  return { catalog, name, description, tags, source, ref, directory };
}

function rows(templates: readonly ListedTemplate[], nameOf: (template: ListedTemplate) => string): string[] {
  const width = Math.max(...templates.map((template) => nameOf(template).length));
  return templates.map((template) => {
    const tags = template.tags.length > 0 ? ` [${template.tags.join(", ")}]` : "";
    const about = `${template.description}${tags}`.replace(/\s+/g, " ").trim();
    return printable(`${nameOf(template).padEnd(width)}  ${about}`.trimEnd());
  });
}
