import type { DescEnum, DescMessage, DescMethod, DescService, Message } from "@bufbuild/protobuf";
import type { FieldMask } from "@bufbuild/protobuf/wkt";
import { InputError } from "../../input/input-error.ts";
import type { Json } from "../../input/parse-json.ts";
import { getRecord, type ListRequest, listChanges, listRecords, type PageRequest } from "../records/read.ts";
import type { Records } from "../records/records.ts";
import { validatePayload } from "../records/validate.ts";
import {
  completePayload,
  createRecords,
  deleteRecords,
  patchRecords,
  updateRecords,
  type WriteRequest,
} from "../records/write.ts";
import { type Fields, type Model, readModel } from "../schema/model.ts";
import { fieldError, type Violations } from "../schema/service-error.ts";
import { describeRecordRoute } from "./record-routes.ts";
import { routesOf } from "./rest/routes.ts";
import type { CallContext, Service } from "./service.ts";

/** The model behind a service that a spec made: the type of its payloads, and the name in its URLs. */
export function modelOf(service: DescService): Model {
  const payload = service.methods
    .flatMap(({ input, output }) => [input.field.payload, output.field.payload])
    .find((field) => field?.message !== undefined);
  const [route] = routesOf(service);
  const plural = route?.template.segments[2];
  if (payload?.message === undefined || plural === undefined) {
    throw new InputError(
      `${service.typeName} is not a service for records: it has no payload, or no routes.`,
    );
  }
  return readModel(payload.message, plural);
}

/** Connects the methods of a spec's service to its records. */
export function recordService(desc: DescService, records: Records): Service {
  return {
    desc,
    handlers: {
      async create(request: WriteRequest, { requestId }: CallContext): Promise<object> {
        return { requestId, payload: await createRecords(records, request) };
      },

      async retrieve(request: ListRequest & { id: string }, { requestId }: CallContext): Promise<object> {
        if (request.id === "") {
          const { items, ...rest } = await listRecords(records, request);
          return { requestId, payload: items, ...rest };
        }
        if (request.filter !== "")
          throw fieldError("filter", "Cannot be combined with an id. Send one of them.");
        return { requestId, payload: [await getRecord(records, request.id)] };
      },

      async update(request: WriteRequest, { requestId }: CallContext): Promise<object> {
        return { requestId, payload: await updateRecords(records, request) };
      },

      async patch(request: WriteRequest & { updateMask?: FieldMask }, context: CallContext): Promise<object> {
        const mask = request.updateMask?.paths ?? [];
        const json = context.json instanceof Map ? (context.json.get("payload") as Json[]) : undefined;
        return {
          requestId: context.requestId,
          payload: await patchRecords(records, { ...request, mask, json }),
        };
      },

      async delete(request: WriteRequest, { requestId }: CallContext): Promise<object> {
        return { requestId, deleted: await deleteRecords(records, request) };
      },

      async history(request: PageRequest & { id: string }, { requestId }: CallContext): Promise<object> {
        const { items, nextPageToken } = await listChanges(records, request.id, request);
        const entry = desc.method.history?.output.field.changes?.message as DescMessage;
        const actions = entry.field.action?.enum as DescEnum;
        const changes = items.map((change) => ({
          ...change,
          action: actions.values.find(({ name }) => name === change.action)?.number,
        }));
        return { requestId, changes, nextPageToken };
      },
    },
    checkRemainder: (method, request, violations) =>
      checkRemainder(method, request, records.model, violations),
    describeRoute: (method, pathFields) =>
      describeRecordRoute(method, pathFields.includes("id"), records.model),
  };
}

function checkRemainder({ name }: DescMethod, request: Message, model: Model, violations: Violations): void {
  if (name !== "Create" && name !== "Update" && name !== "Patch") return;
  const { payload } = request as Message & { payload: Fields[] };
  if (payload.length === 0) {
    violations.throwIfAny(
      'Records go in an envelope: {"username": "you", "payload": [{…}]}. See the details.',
    );
  }
  if (name === "Patch") validatePayload(payload, model, { violations, isPartial: true });
  else completePayload(payload, model, violations);
}
