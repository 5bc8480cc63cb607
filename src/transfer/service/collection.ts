import { InputError } from "../../input/input-error.ts";
import { suggest } from "../../input/suggest.ts";
import { type Connection, Refusal, send } from "./client.ts";
import { type ApiSchema, type RemoteField, readFields, schemaAt, type Values } from "./remote-model.ts";

export interface Page {
  readonly payload: Values[];
  readonly next_page_token?: string;
  readonly total_size?: number;
}

/** The records of one model in a running service. */
export interface Collection {
  readonly plural: string;
  readonly fields: readonly RemoteField[];
  readonly offers: Readonly<Record<"retrieve" | "create" | "update", boolean>>;
  list(query: Readonly<Record<string, string>>): Promise<Page>;
  /** Creates or replaces records, given as JSON, all or none. */
  write(method: "POST" | "PUT", username: string, records: readonly string[]): Promise<void>;
}

interface Content {
  readonly content?: { readonly "application/json"?: { readonly schema?: ApiSchema } };
}

interface ApiDocument {
  readonly paths?: Record<string, Record<string, { requestBody?: Content; responses?: { 200?: Content } }>>;
  readonly components?: { readonly schemas?: Record<string, ApiSchema> };
}

const example = "Give a collection's URL, such as http://localhost:8080/api/v1/books.";

export async function openCollection(connection: Connection): Promise<Collection> {
  const url = URL.canParse(connection.url) ? new URL(connection.url) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol))
    throw new InputError(`${connection.url} is no web address. ${example}`);
  if (url.search !== "")
    throw new InputError(`Leave ${url.search} out of the URL. An export takes --filter.`);
  url.pathname = url.pathname.replace(/\/+$/, "");
  // A proxy may serve the whole service under a prefix.
  const [, prefix = "", path = url.pathname] = /^(.*)(\/api\/v1\/.*)$/.exec(url.pathname) ?? [];
  const { paths = {}, components: { schemas = {} } = {} } = await readDocument(
    connection,
    new URL(`${url.origin}${prefix}/openapi.json`),
  );

  const { get, post, put } = paths[path] ?? {};
  const envelope = (get?.responses?.[200] ?? (post ?? put)?.requestBody)?.content?.["application/json"]
    ?.schema;
  const record = schemaAt(schemaAt(envelope, schemas)?.properties?.payload?.items, schemas);
  if (record?.properties?.id?.["x-diecast"] === undefined) {
    const others = Object.keys(paths).filter((it) => it !== path && !/[{:]/.test(it));
    throw new InputError(
      `${url.origin} has no collection of records at ${path}. ${others.length > 0 ? suggest(path, others) : example}`,
    );
  }

  return {
    plural: path.slice(path.lastIndexOf("/") + 1),
    fields: readFields(record, schemas),
    offers: { retrieve: get !== undefined, create: post !== undefined, update: put !== undefined },
    async list(query): Promise<Page> {
      const answer = await send(connection, "GET", new URL(`?${new URLSearchParams(query)}`, url));
      return JSON.parse(answer.toString());
    },
    async write(method, username, records): Promise<void> {
      await send(
        connection,
        method,
        url,
        `{"username":${JSON.stringify(username)},"payload":[${records.join(",")}]}`,
      );
    },
  };
}

async function readDocument(connection: Connection, url: URL): Promise<ApiDocument> {
  try {
    return JSON.parse((await send(connection, "GET", url)).toString()) ?? {};
  } catch (cause) {
    if (!(cause instanceof SyntaxError || (cause instanceof Refusal && cause.status === 404))) throw cause;
    throw new InputError(`${url.origin} is not a Diecast service: it has no ${url.pathname}. ${example}`, {
      cause,
    });
  }
}
