/** Python code in templates, on machines that have less than Cookiecutter. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { filesIn, tempDir } from "../../support/files.ts";
import { diecast } from "../../support/run.ts";
import { describeWith } from "../../support/tools.ts";
import { type Case, make, writeTemplate } from "./compare.ts";

const extended = {
  variables: { _extensions: ["local_extensions.shout"] },
  files: { a: "{{ cookiecutter.slug | shout | slugify(lowercase=false) }}" },
  beside: {
    "local_extensions.py":
      "from cookiecutter.utils import simple_filter\n@simple_filter\ndef shout(text):\n    return text.upper()\n",
  },
};

async function runNew(given: Case, env: object, flags = ["--trust"]) {
  const [template, root] = [writeTemplate(given), tempDir()];
  const result = await diecast(["new", template, root, ...flags], { env });
  return { ...result, template, files: filesIn(root) };
}

it("renders with no Python at all, unless an extension needs it", async () => {
  const env = { PATH: tempDir() };
  const plain = {
    variables: { _extensions: ["jinja2_time.TimeExtension"] },
    files: { a: "{% now 'utc', 'x' %}" },
  };
  expect((await runNew(plain, env)).files).toEqual({ a: "x" });
  expect((await runNew(extended, env)).stderr).toMatch(/local_extensions.shout.*Install python3/);
});

it("runs an extension only with consent, which --no-hooks does not give", async () => {
  const mark = join(tempDir(), "ran");
  const given = { ...extended, beside: { "local_extensions.py": `open(${JSON.stringify(mark)}, "w")` } };
  const { code, stderr } = await runNew(given, {}, ["--no-hooks"]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/local_extensions.py.*--trust/s)]);
  expect(existsSync(mark)).toBe(false);
});

describeWith(["cookiecutter"], "a Python without Cookiecutter", () => {
  let bare: object;
  let withJinja: object;
  beforeAll(() => {
    const [environment, packages] = [tempDir(), tempDir()];
    execFileSync("python3", ["-m", "venv", "--without-pip", environment]);
    const find = "import jinja2, markupsafe; print(*jinja2.__path__, *markupsafe.__path__, sep='\\n')";
    for (const folder of execFileSync("python3", ["-c", find], { encoding: "utf8" }).trim().split("\n"))
      cpSync(folder, join(packages, basename(folder)), { recursive: true });
    bare = { PATH: join(environment, "bin") + delimiter + process.env.PATH };
    withJinja = { ...bare, PYTHONPATH: packages };
  });

  it("runs hooks that import its helpers", async () => {
    const hook = `import cookiecutter
from cookiecutter.utils import make_sure_path_exists, rmtree, work_in
rmtree("old")
make_sure_path_exists("new/deep")
with work_in("new/deep"):
    open("a", "w").write(cookiecutter.__version__)
open("b", "w")
`;
    const given = { files: { "old/a": "" }, beside: { "hooks/post_gen_project.py": hook } };
    expect((await runNew(given, bare)).files).toEqual({ "new/deep/a": "2.7.1", b: "" });
  });

  it("runs extensions with Jinja2 alone, and leaves the template as it was", async () => {
    const { files, template } = await runNew(extended, withJinja);
    expect(files).toEqual({ a: "APP" });
    expect(readdirSync(template)).not.toContain("__pycache__");
  });

  it("says what to install", async () => {
    expect((await runNew(extended, bare)).stderr).toContain("pip install jinja2\n");
    const given = { ...extended, variables: { _extensions: ["jinja2_absent.Extension"] } };
    expect((await runNew(given, withJinja)).stderr).toContain("pip install jinja2-absent\n");
  });
});

describeWith(["cookiecutter"], "a Python with Cookiecutter", () => {
  it("gives hooks the real package", async () => {
    const hook = "from cookiecutter import main\nopen('b', 'w').write(main.__name__)";
    const root = await make({ files: { a: "" }, beside: { "hooks/post_gen_project.py": hook } });
    expect(filesIn(root).b).toBe("cookiecutter.main");
  });

  it("gives the file and line of an extension's error", async () => {
    const given = { ...extended, files: { a: "one\n{{ 1 | shout }}" } };
    await expect(make(given)).rejects.toThrow(/^{{cookiecutter.slug}}\/a:2:.*AttributeError/);
  });
});
