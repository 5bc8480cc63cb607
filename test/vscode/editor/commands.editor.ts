import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { serveHttp } from "../../support/http.ts";
import { diecast } from "../../support/run.ts";
import { useEditor, windowOf } from "./workbench.ts";

const editor = useEditor();

const book = "name: Book\nfields:\n  - { name: title, type: string }\n";
const cookiecutter = {
  "cookiecutter.json": JSON.stringify({ name: "shop", greeting: "Hello, {{ cookiecutter.name }}" }),
  "{{cookiecutter.name}}/README.md": "# {{ cookiecutter.name }}\n\n{{ cookiecutter.greeting }}\n",
  "hooks/post_gen_project.sh": "#!/bin/sh\necho ran > hook.txt\n",
};
const git = (cwd: string, ...args: string[]) =>
  execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], { cwd });
function commitAll(folder: string) {
  git(folder, "init", "-q");
  git(folder, "add", "-A");
  git(folder, "commit", "-qm", "Save");
}
const isRunning = (word: string) => execFileSync("ps", ["-eww", "-o", "args"]).toString().includes(word);

describe("a new project", () => {
  it("is made from a catalog's template, with a preview, and opens in the empty window", async () => {
    const parent = tempDir();
    const window = await editor.open();
    await window.command("Diecast: New Project from Template");
    await window.rows.filter({ hasText: "django" }).waitFor();
    await window.shot("picker");
    await window.input.fill("ready to edit");
    await window.rows.filter({ hasText: "starter" }).click();
    await window.chooseFolder("Where should the project's folder go?", parent);

    const form = window.form();
    await form.getByLabel("What does it make?").fill("An orchard");
    await form.getByText("diecast.template.json").click();
    await form.getByRole("region", { name: "File" }).getByText("orchard").first().waitFor();
    await window.shot("form");
    await form.getByLabel("Project folder").fill("my-template");
    expect(readdirSync(parent)).toEqual([]);
    await form.getByRole("button", { name: "Create project" }).click();

    await window.page.locator(".explorer-item", { hasText: "diecast.template" }).waitFor();
    expect(new URL(window.page.url()).searchParams.get("folder")).toBe(join(parent, "my-template"));
    expect(readFileSync(join(parent, "my-template/diecast.template.json"), "utf8")).toContain("orchard");
    await expect.poll(() => isRunning(parent)).toBe(false);
  });

  it.each([
    ["Run hooks and create", true],
    ["Create without hooks", false],
  ])("is made from an address, and shows the hooks first: %s", async (answer, hasRun) => {
    const [template, parent] = [tempDir(cookiecutter), tempDir({ "notes.txt": "" })];
    commitAll(template);
    const window = await editor.open(parent);
    await window.command("Diecast: New Project from Template");
    await window.page.getByPlaceholder("Search the catalogs").fill(`file://${template}`);
    await window.rows.filter({ hasText: "Use this template" }).click();
    await window.chooseFolder("Where should the project's folder go?", parent);

    const form = window.form();
    await form.getByRole("textbox").first().fill("bakery");
    const preview = form.getByRole("region", { name: "File" });
    await preview.getByText("Hello, bakery").waitFor();
    const [question, file] = [
      await form.getByRole("textbox").first().boundingBox(),
      await preview.boundingBox(),
    ];
    expect(file.x, "the preview is beside the questions").toBeGreaterThan(question.x + question.width);
    await form.getByRole("button", { name: "Create project" }).click();
    await form.getByRole("dialog").getByText("echo ran > hook.txt").waitFor();
    await window.shot("consent");
    expect(readdirSync(parent)).toEqual(["notes.txt"]);

    const opened = window.page.waitForEvent("popup");
    await form.getByRole("button", { name: answer }).click();
    await (await opened).locator(".explorer-item", { hasText: "README.md" }).waitFor();
    expect(readFileSync(join(parent, "bakery/README.md"), "utf8")).toBe("# bakery\n\nHello, bakery\n");
    expect(existsSync(join(parent, "bakery/hook.txt"))).toBe(hasRun);
  });

  it("is found by several words in a team's catalog, and fetched from its URL", async () => {
    const zip = zipSync({
      "shop/cookiecutter.json": strToU8('{"name": "shop"}'),
      "shop/{{cookiecutter.name}}/README.md": strToU8("From the web"),
    });
    const origin = await serveHttp(({ url }, response) =>
      url === "/shop.zip" ? response.end(zip) : response.writeHead(404).end(),
    );
    const templates = [{ name: "shop", description: "A till", tags: ["go"], source: `${origin}/shop.zip` }];
    const catalog = tempDir({ "diecast.catalog.json": JSON.stringify({ version: 1, templates }) });
    expect(await diecast(["catalog", "add", "team", catalog], { env: editor.env })).toMatchObject({
      code: 0,
    });
    const parent = tempDir();
    const window = await editor.open();

    await window.command("Diecast: New Project from Template");
    await window.page.getByPlaceholder("Search the catalogs").fill(`${origin}/gone.zip`);
    await window.rows.filter({ hasText: "Use this template" }).click();
    await window.chooseFolder("Where should the project's folder go?", parent);
    await expect.poll(window.notifications).toEqual([expect.stringMatching(/gone\.zip.*404|404.*gone\.zip/)]);
    await window.shot("no such URL");

    await window.command("Diecast: New Project from Template");
    await window.rows.filter({ hasText: "django" }).waitFor();
    await window.input.fill("go till");
    await expect
      .poll(() => window.texts(".quick-input-list .monaco-list-row"))
      .toEqual([expect.stringMatching(/^shop.*A till/), "A folder on disk…"]);
    await window.keyboard.press("Enter");
    await window.chooseFolder("Where should the project's folder go?", parent);
    await window.form().getByText("From the web").waitFor();
    await window.form().getByRole("button", { name: "Create project" }).click();
    await window.page.locator(".explorer-item", { hasText: "README.md" }).waitFor();
    expect(readFileSync(join(parent, "shop/README.md"), "utf8")).toBe("From the web");
  });

  it("says what is wrong with a folder or a hook, follows the theme, and stops the command with the form", async () => {
    const failing = { "hooks/post_gen_project.sh": "#!/bin/sh\necho No flour. >&2\nexit 1\n" };
    const [template, parent] = [tempDir({ ...cookiecutter, ...failing }), tempDir({ "notes.txt": "" })];
    const window = await editor.open(parent);
    for (const folder of [parent, template]) {
      await window.command("Diecast: New Project from Template");
      await window.rows.filter({ hasText: "django" }).waitFor();
      await window.input.fill("disk");
      await window.rows.filter({ hasText: "A folder on disk" }).click();
      await window.chooseFolder("The template's folder", folder);
      await window.chooseFolder("Where should the project's folder go?", parent);
      if (folder === template) break;
      await expect.poll(window.notifications).toContainEqual(expect.stringMatching(/is not a template/));
      await window.shot("no template");
      await window.page.getByRole("button", { name: "Close", exact: true }).click();
    }
    await window.form().getByText("Hello, shop").first().waitFor();
    const scheme = () =>
      window
        .form()
        .locator("main")
        .evaluate((it) => getComputedStyle(it).colorScheme);
    expect(await scheme()).toBe("light");
    await window.command("Preferences: Toggle between Light/Dark Themes");
    await expect.poll(scheme).toBe("dark");
    await window.shot("form dark");

    await window.form().getByRole("button", { name: "Create project" }).click();
    await window.form().getByRole("button", { name: "Run hooks and create" }).click();
    await expect.poll(() => window.texts(".output-view .view-line")).toContain("No flour.");
    expect((await window.texts(".output-view .view-line")).join()).not.toContain("is not a template");
    await window.shot("hook failed");

    expect(isRunning(template)).toBe(true);
    await window.command("View: Close All Editors");
    await expect.poll(() => isRunning(template)).toBe(false);
    expect(readdirSync(parent)).toEqual(["notes.txt"]);
  });
});

describe("a spec", () => {
  it("is begun in an empty file, and neither served nor generated while it has errors", async () => {
    const folder = join(tempDir({ "bookshop/book.yaml": "" }), "bookshop");
    const window = await editor.open(folder);
    await window.openFile("book.yaml");
    await expect
      .poll(async () => {
        await window.keyboard.press("Control+Space");
        await window.page.locator(".suggest-widget.visible .monaco-list-row").waitFor({ timeout: 3000 });
        return window.suggestions();
      })
      .toEqual(["Diecast spec"]);
    await window.keyboard.press("Tab");
    await window.page.getByRole("button", { name: "Serve Spec" }).waitFor();
    await window.keyboard.press("Escape");
    await window.keyboard.press("Control+End");
    await window.keyboard.insertText("  - { name: isbn, type: string, requird: true }");

    for (const command of ["Generate Repository from Spec", "Serve Spec"]) {
      await window.command("Notifications: Clear All Notifications");
      await expect.poll(window.notifications).toEqual([]);
      await window.command(`Diecast: ${command}`);
      await expect
        .poll(window.notifications)
        .toEqual(["book.yaml has 1 error, listed under Problems. Correct it first."]);
      await expect.poll(window.problems).toEqual([expect.stringContaining('Did you mean "required"?')]);
      await window.page.locator(".statusbar-item", { hasText: "Ln 4, Col 33" }).waitFor();
    }
    await window.shot("refused");
    expect(readdirSync(folder)).toEqual(["book.yaml"]);
    expect(readFileSync(join(folder, "book.yaml"), "utf8")).toContain(book);
  });

  it("has completion, hover and problems in YAML, before it is saved", async () => {
    const folder = tempDir({ "book.yaml": book });
    const window = await editor.open(folder);
    await window.command("View: Focus Problems");
    await window.openFile("book.yaml");
    await window.page.getByRole("button", { name: "Serve Spec" }).waitFor();
    await window.keyboard.press("Control+End");
    await window.keyboard.insertText("  - name: price");
    await window.keyboard.press("Enter");
    await window.keyboard.type("  ty");
    await expect.poll(window.suggestions).toEqual(["type"]);
    await window.keyboard.press("Tab");
    await expect.poll(window.suggestions).toContain("decimal");
    await window.shot("completion");
    await window.keyboard.type("decimel");
    await window.keyboard.press("Escape");

    await expect
      .poll(window.problems)
      .toEqual([expect.stringMatching(/Did you mean "decimal"\?.*Ln 5, Col 5/)]);
    await window.hover("string");
    await expect
      .poll(() => window.texts(".monaco-hover"))
      .toContainEqual(expect.stringContaining("Holds text."));
    await window.shot("problems");
    await window.keyboard.press("Backspace");
    await window.keyboard.press("Backspace");
    await window.keyboard.type("al");
    await expect.poll(window.problems).toEqual([]);
    expect(readFileSync(join(folder, "book.yaml"), "utf8")).toBe(book);
  });

  it("has them in JSON, and other files are left alone", async () => {
    const window = await editor.open(
      tempDir({
        "form.yaml": "name: contact\nlabel: Contact\nfields:\n  - { name: body, widget: markdown }\n",
        "note.json":
          '{"name": "Note", "fields": [\n{"name": "text", "type": "string", "requird": true, \n}]}',
      }),
    );
    await window.command("View: Focus Problems");
    await window.openFile("form.yaml");
    await window.openFile("note.json");
    await expect.poll(window.problems).toContainEqual(expect.stringContaining('Did you mean "required"?'));
    await window.keyboard.press("ArrowDown");
    await window.keyboard.press("End");
    await window.keyboard.type('"uni');
    await expect.poll(window.suggestions).toEqual(["unique"]);
    await window.keyboard.press("Tab");
    await expect.poll(window.suggestions).toEqual(["true", "false"]);
    await window.keyboard.press("Tab");
    await expect
      .poll(() => window.texts(".view-line"))
      .toContainEqual(expect.stringMatching(/, "unique": true$/));
    await window.shot("json");

    await window.openFile("form.yaml");
    await window.keyboard.press("Control+End");
    await window.keyboard.press("Control+Space");
    await window.page.locator(".suggest-widget", { hasText: "No suggestions" }).waitFor();
    expect(await window.texts(".markers-panel .label-name")).toEqual(["note.json"]);
    expect(await window.page.getByRole("button", { name: "Serve Spec" }).count()).toBe(0);
  });

  it("is served, and served anew with its edits", async () => {
    const name = "a & b; $(c) 'd'.yaml";
    const folder = tempDir({ [name]: book });
    const window = await editor.open(folder);
    const create = async (record: object) => {
      const [url] = /http:\S+\/api\/v1\/books/.exec(await window.terminal());
      return (
        await fetch(url, { method: "POST", body: JSON.stringify({ username: "me", payload: [record] }) })
      ).ok;
    };
    await window.command("Diecast: Serve Spec");
    await window.command("View: Toggle Maximized Panel");
    await expect.poll(() => create({ title: "Emma" })).toBe(true);
    expect(await create({ pages: 3 })).toBe(false);
    await window.shot("serve");

    await window.page.locator(".explorer-item", { hasText: name }).click();
    await window.page.locator(".view-line", { hasText: "title" }).click();
    await window.keyboard.press("Control+End");
    await window.keyboard.insertText("  - { name: pages, type: int32 }");
    await window.page.getByRole("button", { name: "Serve Spec" }).click();
    await expect.poll(() => create({ pages: 3 })).toBe(true);
    await window.command("Terminal: Kill All Terminals");
    await expect.poll(() => isRunning(join(folder, name))).toBe(false);
  });

  it("from outside any workspace is served too, but not by a command that lies beside it", async () => {
    const folder = tempDir({
      "book.yaml": book,
      "node_modules/diecast/package.json": '{"bin": {"diecast": "main.js"}}',
      "node_modules/diecast/main.js": 'console.log("The wrong command.")',
    });
    const window = await editor.open();
    await window.openFile(join(folder, "book.yaml"));
    await window.page.getByRole("button", { name: "Serve Spec" }).click();
    await expect.poll(window.terminal).toContain("/api/v1/books");
    expect(existsSync(join(folder, "data/diecast.db"))).toBe(true);
    await window.command("Terminal: Kill All Terminals");
  });

  it("becomes a repository, which an update keeps in step with it", async () => {
    const folder = tempDir({ "book.yaml": book, "shelf.yaml": book.replace("Book", "Shelf") });
    const first = await editor.open(folder);
    await first.command("Diecast: Generate Repository from Spec");
    await expect
      .poll(() => first.texts(".quick-input-list .label-name"))
      .toEqual(["book.yaml", "shelf.yaml"]);
    await first.rows.first().click();
    await first.chooseFolder("Where should the repository's folder go?", folder);
    await first.page.getByText("The repository's folder", { exact: true }).waitFor();
    await first.shot("generate");
    const opened = first.page.waitForEvent("popup");
    await first.keyboard.press("Enter");
    const window = windowOf(await opened);
    await window.page.locator(".explorer-item", { hasText: "Dockerfile" }).waitFor();

    const root = join(folder, "book");
    const { input } = JSON.parse(readFileSync(join(root, ".diecast/origin.json"), "utf8"));
    writeFileSync(
      join(root, input),
      `${readFileSync(join(root, input), "utf8")}  - { name: pages, type: int32 }\n`,
    );
    await window.command("Diecast: Update Project");
    await expect.poll(window.terminal).toContain("Updated.");
    expect(git(root, "diff", "--", "*.proto").toString()).toMatch(/^\+.*int32 pages/m);
  });
});

it("updates a project: it asks about hooks and new questions, and lists conflicts until they are resolved", async () => {
  const template = tempDir({ ...cookiecutter, "{{cookiecutter.name}}/logo.bin": "\0a" });
  const root = join(tempDir(), "shop");
  expect(await diecast(["new", template, root, "--trust"], { env: editor.env })).toMatchObject({ code: 0 });
  writeFileSync(join(root, "README.md"), "# shop\n\nMine\n");
  writeFileSync(join(root, "logo.bin"), "\0mine");
  commitAll(root);
  writeFileSync(
    join(template, "cookiecutter.json"),
    JSON.stringify({ name: "shop", greeting: "", town: "Bath" }),
  );
  writeFileSync(join(template, "{{cookiecutter.name}}/README.md"), "# shop\n\nIn {{ cookiecutter.town }}\n");
  writeFileSync(join(template, "{{cookiecutter.name}}/logo.bin"), "\0b");
  writeFileSync(join(template, "hooks/post_gen_project.sh"), "#!/bin/sh\necho again > hook.txt\n");

  const window = await editor.open(root);
  await window.command("Diecast: Update Project");
  await expect.poll(window.terminal).toContain("The template wants to run the code above");
  await window.shot("update consent");
  await window.keyboard.press("ArrowDown");
  await window.keyboard.press("Enter");
  await expect.poll(window.terminal).toContain("town");
  await window.keyboard.type("York\n");
  await expect.poll(window.terminal).toContain("Go ahead");
  await window.keyboard.press("Enter");

  const binary = expect.stringContaining("the template's version of logo.bin");
  await expect
    .poll(async () => (await window.problems()).sort())
    .toEqual([binary, expect.stringMatching(/both changed these lines.*Ln 3/)]);
  expect(readFileSync(join(root, "hook.txt"), "utf8")).toBe("again\n");
  await window.page.getByText("Accept Incoming Change").waitFor();
  await window.page
    .locator(".notification-list-item.expanded", { hasText: "conflicts in 2 files" })
    .waitFor();
  await window.shot("conflicts");
  await window.page.getByText("Accept Incoming Change").click();
  await expect.poll(window.problems).toEqual([binary]);
  expect(await window.texts(".view-line")).toContain("In York");
  git(root, "clean", "-fq");
  await expect.poll(window.problems).toEqual([]);
});
