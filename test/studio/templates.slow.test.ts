import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { filesIn, tempDir } from "../support/files.ts";
import { cliPath, diecast } from "../support/run.ts";
import { describeWith } from "../support/tools.ts";
import { eventually, openForTest, openStudio, startStudio, token } from "./support.ts";

const cookiecutter = {
  "cookiecutter.json": JSON.stringify({
    name: "My Tool",
    slug: "{{ cookiecutter.name.lower().replace(' ', '-') }}",
    license: ["MIT", "BSD"],
    use_docker: false,
    db: { host: "localhost", name: "{{ cookiecutter.slug }}" },
  }),
  "{{cookiecutter.slug}}/README.md":
    "# {{ cookiecutter.name }}\n{{ cookiecutter.license }} {{ cookiecutter.use_docker }} {{ cookiecutter.db }}\n",
  "{{cookiecutter.slug}}/src/{{cookiecutter.slug}}.py": "print('{{ cookiecutter.slug }}')\n",
  "hooks/post_gen_project.sh": "#!/bin/sh\necho {{ cookiecutter.slug }} > hooked.txt\n",
};

/** A project's files with their modes, without its record, which has the time in it. */
function filesWithModes(root: string) {
  return Object.entries(filesIn(root)).map(([path, text]) => [path, text, statSync(join(root, path)).mode]);
}

describeWith(["chromium"], "templates in a browser", () => {
  let studio: Awaited<ReturnType<typeof startStudio>>;
  beforeAll(async () => {
    studio = await startStudio();
  });

  const open = (path: string) => openForTest(studio, path);

  it("fills in a Cookiecutter template, and writes the files that the command line does", async () => {
    const source = tempDir(cookiecutter);
    const { page, see, button, input } = await open("/templates");
    await input("A template's folder or git address").fill(source);
    await button("Open").click();
    await input("Name").first().fill("Harbour Light");
    await eventually(() => input("Slug").inputValue()).toBe("harbour-light");
    await input("License").selectOption("BSD");
    await input("Use docker").check();
    await page.getByRole("group", { name: "Db" }).getByLabel("Host").fill("db.internal");
    await see("BSD True {'host': 'db.internal', 'name': 'harbour-light'}");
    await see("harbour-light.py");
    expect(existsSync(join(studio.cwd, "harbour-light"))).toBe(false);
    await button("Create project").click();
    await see("> hooked.txt");
    await button("Run hooks and create").click();
    await see("Your project is ready");

    const cwd = tempDir();
    const answers = ["name=Harbour Light", "license=BSD", "use_docker=true", "db.host=db.internal"].flatMap(
      (it) => ["--set", it],
    );
    expect((await diecast(["new", source, "--no-input", "--trust", ...answers], { cwd })).code).toBe(0);
    expect(filesWithModes(join(cwd, "harbour-light"))).toHaveLength(3);
    expect(filesWithModes(join(studio.cwd, "harbour-light"))).toEqual(
      filesWithModes(join(cwd, "harbour-light")),
    );
  });

  it("gives a Packman template its flags once its script is trusted, and groups Stencil's questions", async () => {
    const script = 'const fs = require("fs"); fs.copyFileSync(process.argv[2], process.argv[3]);';
    const packman = tempDir({ "packman/main.js": script, "port.txt": "on port {{{ .port }}}" });
    const { page, see, button, input } = await open(`/templates/use?source=${packman}`);
    await input("Name of flag 1").fill("-port");
    await input("Value of flag 1").fill("4000");
    await input("Project folder").fill("packed");
    await button("Read the script").click();
    await see("copyFileSync");
    await button("Run the script").click();
    await see("on port 4000");
    await button("Create project").click();
    await see("Your project is ready");
    expect(readFileSync(join(studio.cwd, "packed/port.txt"), "utf8")).toBe("on port 4000");

    const stencil = tempDir({
      ".stencil/.stencil.json": '{"project": {"user": {"name": "Ann"}}}',
      "a.txt": "by {{ .project.user.name }}",
    });
    await page.goto(`${studio.httpUrl}/templates/use?source=${stencil}`);
    await page
      .getByRole("group", { name: "Project" })
      .getByRole("group", { name: "User" })
      .getByLabel("Name")
      .fill("Bo");
    await see("by Bo");
  });

  it("opens the form alone for diecast new --web, which ends once the project is written", async () => {
    const cwd = tempDir();
    const args = [
      cliPath,
      "new",
      tempDir(cookiecutter),
      "made",
      "--web",
      "--set",
      "name=From A Flag",
      "--set",
      "license=BSD",
    ];
    const child = spawn(process.execPath, args, { cwd, env: { ...process.env, DIECAST_ADMIN_TOKEN: token } });
    onTestFinished(() => void child.kill());
    const exited = once(child, "close");
    let output = "";
    child.stdout.on("data", (text) => {
      output += text;
    });
    await eventually(() => output).toContain("#token=");

    const { see, button, input, problems } = await openStudio({
      httpUrl: /http:\/\/[\d.:]+/.exec(output)[0],
    });
    await see("from-a-flag.py");
    await input("License").selectOption("MIT");
    await button("Create project").click();
    await button("Create without hooks").click();
    await see("You can close this tab.");
    expect([(await exited)[0], problems]).toEqual([0, []]);
    expect(output).toContain("Skipped hooks");
    expect(readFileSync(join(cwd, "made/README.md"), "utf8")).toMatch(/^# From A Flag\nMIT/);
  });
});
