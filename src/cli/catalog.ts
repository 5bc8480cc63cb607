import type { Command } from "commander";
import { printJson } from "../input/outcome.ts";
import type { CatalogListing, ListedTemplate } from "../scaffold/catalog/catalogs.ts";
import type { PublishOptions } from "../scaffold/catalog/publish.ts";
import type { Workspace } from "../scaffold/workspace.ts";
import { jsonOption } from "./shared-options.ts";
import { count, printable, warn } from "./show.ts";
import { collect } from "./template-options.ts";

interface ReadFlags {
  readonly offline?: boolean;
  readonly json?: boolean;
}

interface PublishFlags extends Pick<PublishOptions, "name" | "description" | "directory"> {
  readonly checkout?: string;
  readonly tag?: readonly string[];
}

export function addCatalogCommand(program: Command): void {
  const catalog = program.command("catalog").description("find templates by name, and share your own");
  catalog
    .command("add")
    .description("use a catalog")
    .usage("[name] <source>")
    .argument("<name>", "what to call it; by default the last part of its source")
    .argument("[source]", "a folder or a git address")
    .action(add);
  catalog.command("remove").description("stop using a catalog").argument("<name>").action(remove);
  addReadFlags(catalog.command("list").description("list the catalogs and their templates")).action(list);
  addReadFlags(catalog.command("search").description("find templates by name, description or tag"))
    .argument("[words...]", "all must match")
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
    .action(publish);
}

function addReadFlags(command: Command): Command {
  return command.option("--offline", "use the cached catalogs, and not the network").addOption(jsonOption());
}

async function inWorkspace<Result>(work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
  const { withWorkspace } = await import("../scaffold/workspace.ts");
  return withWorkspace(warn, work);
}

async function add(first: string, second: string | undefined): Promise<void> {
  const { addCatalog } = await import("../scaffold/catalog/catalogs.ts");
  const [source, name] = second === undefined ? [first] : [second, first];
  const added = await inWorkspace((workspace) => addCatalog(source, name, workspace));
  console.log(`Added the catalog "${added.name}", with ${count(added.templates.length, "template")}.`);
}

async function remove(name: string): Promise<void> {
  const { removeCatalog } = await import("../scaffold/catalog/catalogs.ts");
  removeCatalog(name);
  console.log(`Removed the catalog "${name}".`);
}

async function list({ offline = false, json }: ReadFlags): Promise<void> {
  const { listCatalogs } = await import("../scaffold/catalog/catalogs.ts");
  const catalogs = await inWorkspace((workspace) => listCatalogs(offline, workspace));
  if (json) return printJson({ catalogs: catalogs.map(catalogJson) });
  const sections = catalogs.map(({ name, source, ref, templates }) => {
    const place = source === "builtin:" ? "" : ` (${source}${ref ? `@${ref}` : ""})`;
    return [printable(name + place), ...rows(templates, ({ name }) => `  ${name}`)].join("\n");
  });
  console.log(sections.join("\n\n"));
}

async function search(words: string[], { offline = false, json }: ReadFlags): Promise<void> {
  const { fullName, searchTemplates } = await import("../scaffold/catalog/find-template.ts");
  const found = await inWorkspace((workspace) => searchTemplates(words, offline, workspace));
  if (json) printJson({ templates: found.map(templateJson) });
  else if (found.length === 0) console.error("No template matches. See them all with: diecast catalog list");
  else console.log(rows(found, fullName).join("\n"));
}

async function publish(source: string, catalog: string | undefined, flags: PublishFlags): Promise<void> {
  const { publishTemplate } = await import("../scaffold/catalog/publish.ts");
  const options = { ...flags, source, catalog, ref: flags.checkout, tags: flags.tag };
  const { name, address } = await inWorkspace((workspace) => publishTemplate(options, workspace));
  console.log(`Published "${name}" to ${address}.`);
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
