import { beforeAll, expect, it } from "vitest";
import { recognise } from "../../src/factory/crud/recognise.ts";
import { compileProtos } from "../../src/proto/compile.ts";

const note = "message Note { string id = 1; string text = 2; }";
const create = "rpc CreateNote(Note) returns (Note);";
const byId = "message IdRequest { string id = 1; }";
const book = `message Book {
  option (google.api.resource) = {type: "x/Book" pattern: "shelves/{shelf}/books/{book}"};
  string name = 1;
}`;

// The verdict is on each service's last method.
const cases: [verdict: string, methods: string, messages: string][] = [
  ["create", create, note],
  ["create", "rpc Add(AddRequest) returns (Note);", `${note} message AddRequest { string text = 1; }`],
  [
    "get",
    `${create} rpc FetchNote(NoteRequest) returns (Note);`,
    `${note} message NoteRequest { string note_id = 1; }`,
  ],
  [
    "list",
    `${create} rpc ListNotes(Empty) returns (Notes);`,
    `${note} message Notes { repeated Note all = 1; }`,
  ],
  ["update", `${create} rpc Update(Note) returns (Empty);`, note],
  ["delete", `${create} rpc Remove(IdRequest) returns (Empty);`, note + byId],
  ["its name is no CRUD verb", `${create} rpc Getaway(IdRequest) returns (Note);`, note + byId],
  ["it streams", `${create} rpc ListNotes(Empty) returns (stream Note);`, note],
  ["no method plainly creates what it calls Note", "rpc GetNote(IdRequest) returns (Note);", note + byId],
  [
    "no method plainly creates what it calls NoteByTitle",
    `${create} rpc GetNoteByTitle(IdRequest) returns (Note);`,
    note + byId,
  ],
  ["Note has no id, and no resource name with a pattern", create, "message Note { string name = 1; }"],
  [
    "Note has no id, and no resource name with a pattern",
    create,
    "message Note { oneof key { string id = 1; } }",
  ],
  [
    "the meaning of AddRequest.password is not plain",
    "rpc AddNote(AddRequest) returns (Note);",
    `${note} message AddRequest { string text = 1; string password = 2; }`,
  ],
  [
    "the meaning of IdRequest.id is not plain",
    `${create} rpc GetNote(IdRequest) returns (Note);`,
    `${note} message IdRequest { int64 id = 1; }`,
  ],
  [
    "the meaning of Reply.warning is not plain",
    `${create} rpc GetNote(IdRequest) returns (Reply);`,
    `${note + byId} message Reply { Note note = 1; string warning = 2; }`,
  ],
  [
    "the meaning of SwapRequest.after is not plain",
    `${create} rpc UpdateNote(SwapRequest) returns (Note);`,
    `${note} message SwapRequest { Note before = 1; Note after = 2; }`,
  ],
  [
    "it has only some of page_size, page_token and next_page_token",
    `${create} rpc List(PageRequest) returns (Notes);`,
    `${note} message PageRequest { int32 page_size = 1; } message Notes { repeated Note all = 1; }`,
  ],
  ["it patches without an update_mask", `${create} rpc PatchNote(Note) returns (Note);`, note],
  ["it takes no id", `${create} rpc DeleteNote(Empty) returns (Empty);`, note],
  [
    "it may be a soft delete",
    `${create} rpc DeleteNote(IdRequest) returns (Note);`,
    `message Note { string id = 1; string delete_time = 2; } ${byId}`,
  ],
  [
    "its route lets the caller choose the id",
    'rpc CreateNote(Note) returns (Note) { option (google.api.http).put = "/notes/{id}"; }',
    note,
  ],
  [
    "its route gives the id a form that a new one would not have",
    `${create} rpc GetNote(IdRequest) returns (Note) { option (google.api.http).get = "/{id=notes/*}"; }`,
    note + byId,
  ],
  ["it takes no parent", "rpc CreateBook(Book) returns (Book);", book],
  [
    "its name does not say which message it means",
    `${create} rpc CreateTag(Tag) returns (Tag); rpc Delete(IdRequest) returns (Empty);`,
    `${note + byId} message Tag { string id = 1; }`,
  ],
];

let registry: Awaited<ReturnType<typeof compileProtos>>;
beforeAll(async () => {
  const file = ([, methods, messages]: string[], at: number) =>
    `syntax = "proto3"; package case${at}; import "google/api/resource.proto"; import "google/api/annotations.proto"; message Empty {} service S { ${methods} } ${messages}`;
  registry = await compileProtos(new Map(cases.map((it, at) => [`case${at}.proto`, file(it, at)])));
});

it.each(cases.map(([verdict, methods], at) => ({ verdict, methods, at })))(
  "$verdict: $methods",
  ({ verdict, at }) => {
    const { methods } = registry.getService(`case${at}.S`);
    const found = recognise(methods, registry).get(methods.at(-1));
    expect(found.action ?? found).toBe(verdict);
  },
);
