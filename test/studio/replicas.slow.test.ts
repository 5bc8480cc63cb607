import { beforeAll, expect, it } from "vitest";
import { describeOnEachStore } from "../support/datastores.ts";
import { tempDir } from "../support/files.ts";
import { diecast } from "../support/run.ts";
import { eventually, field, startStudio } from "./support.ts";

describeOnEachStore("two studios on one datastore", (newDatastore) => {
  const specs = tempDir({ "memo.yaml": "name: Memo\nfields: [{name: text, type: string}]" });
  let datastore: string;
  let replicas: Awaited<ReturnType<typeof startStudio>>[];
  const serves = (replica, name) =>
    eventually(async () => (await replica.call("GET", `memos?filter=${name}:*`)).status).toBe(200);

  beforeAll(async () => {
    datastore = await newDatastore();
    replicas = await Promise.all([1, 2].map(() => startStudio([specs, "--datastore", datastore])));
  });

  it("add a spec file once when they start together", async () => {
    for (const replica of replicas) {
      expect(replica.output.stdout).not.toContain("Notice");
      await serves(replica, "text");
    }
    expect((await replicas[0].admin.ok("GET", "specs/memo.memo/history")).changes).toHaveLength(1);
  });

  it("both serve what either saves, and drop no request meanwhile", async () => {
    let isSaving = true;
    const writing = replicas.map(async (replica) => {
      let written = 0;
      for (; isSaving; written++) await replica.create("memos", { text: "kept" });
      return written;
    });
    const fields = [field("text")];
    for (const [index, name] of ["one", "two", "three", "four"].entries()) {
      fields.push(field(name, "string", { index: true }));
      await replicas[index % 2].admin.ok("PUT", "specs/memo.memo", { payload: [{ name: "Memo", fields }] });
      await serves(replicas[1 - (index % 2)], name);
    }
    isSaving = false;
    const [here, there] = await Promise.all(writing);
    expect((await replicas[1].ok("GET", "memos?count=true&filter=text=kept")).total_size).toBe(here + there);
  });

  it("let one of two saves at once win, and both serve that one", async () => {
    const stored = await replicas[0].admin.get("specs", "memo.memo");
    const rivals = [field("left", "int32"), field("right", "string")];
    const answers = await Promise.all(
      replicas.map(({ admin }, index) =>
        admin.call("PUT", "specs/memo.memo", {
          payload: [{ ...stored, fields: [...stored.fields, rivals[index]] }],
        }),
      ),
    );
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
    const { name, type } = rivals[answers.findIndex(({ status }) => status === 200)];
    const value = type === "int32" ? 7 : "seven";
    for (const [index, replica] of replicas.entries()) {
      await serves(replica, name);
      await replica.create("memos", { id: `after-${index}`, [name]: value });
    }
    for (const [index, replica] of replicas.entries())
      expect(await replica.get("memos", `after-${1 - index}`)).toMatchObject({ [name]: value });
  });

  it("have their specs carried along by diecast copy", async () => {
    const cwd = tempDir();
    expect((await diecast(["copy", "--from", datastore, "--to", "data/diecast.db"], { cwd })).code).toBe(0);
    const copy = await startStudio([], cwd);
    expect(await copy.admin.get("specs", "memo.memo")).toEqual(
      await replicas[0].admin.get("specs", "memo.memo"),
    );
    expect(await copy.ids("memos", { filter: "id=after-*" })).toHaveLength(2);
  });

  it("both stop serving what either deletes", async () => {
    await replicas[1].admin.ok("DELETE", "specs/memo.memo?delete_records=true");
    await eventually(async () => (await replicas[0].call("GET", "memos")).status).toBe(404);
  });
});
