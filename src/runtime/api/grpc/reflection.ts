import {
  type DescFile,
  type DescService,
  type MessageInitShape,
  type Registry,
  toBinary,
} from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import {
  ServerReflection,
  type ServerReflectionRequest,
  type ServerReflectionResponseSchema,
} from "../../gen/grpc/reflection/v1/reflection_pb.ts";
import { ServerReflection as AlphaReflection } from "../../gen/grpc/reflection/v1alpha/reflection_pb.ts";
import { statuses } from "../../schema/service-error.ts";
import { registryOf, type Service, withImports } from "../service.ts";

type Question = ServerReflectionRequest["messageRequest"];
type Answer = MessageInitShape<typeof ServerReflectionResponseSchema>["messageResponse"];

/**
 * gRPC's server reflection, in both of its versions. It sends descriptors as they were compiled;
 * `@grpc/reflection` encodes them anew, which loses their routes and field rules.
 */
export function reflectionServices(served: () => readonly DescService[]): Service[] {
  let known: { of: readonly DescService[]; registry: Registry } | undefined;

  function answer({ case: kind, value }: Question): Answer {
    const services = [...served(), ServerReflection, AlphaReflection];
    if (known?.of !== served()) known = { of: served(), registry: registryOf(services) };
    const { registry } = known;
    switch (kind) {
      case "listServices":
        return {
          case: "listServicesResponse",
          value: { service: services.map(({ typeName }) => ({ name: typeName })) },
        };
      case "fileByFilename":
        return describe(
          withImports(services.map(({ file }) => file)).find(({ proto }) => proto.name === value),
        );
      case "fileContainingSymbol":
        return describe(fileOfSymbol(value, registry));
      case "fileContainingExtension": {
        const extendee = registry.getMessage(value.containingType);
        return describe(extendee && registry.getExtensionFor(extendee, value.extensionNumber)?.file);
      }
      case "allExtensionNumbersOfType":
        return registry.getMessage(value) ? extensionNumbers(value, registry) : notFound;
      default:
        return notFound;
    }
  }

  async function* serverReflectionInfo(
    requests: AsyncIterable<ServerReflectionRequest>,
  ): AsyncIterable<object> {
    for await (const request of requests) {
      yield {
        validHost: request.host,
        originalRequest: request,
        messageResponse: answer(request.messageRequest),
      };
    }
  }
  // The two versions differ only in their names.
  return [ServerReflection, AlphaReflection].map((desc) => ({
    desc,
    handlers: { serverReflectionInfo },
    access: { needs: "authenticated" },
  }));
}

const notFound: Answer = {
  case: "errorResponse",
  value: { errorCode: statuses.NOT_FOUND.code, errorMessage: "This server has no such file or symbol." },
};

/** A file, and after it all that it imports. */
function describe(file: DescFile | undefined): Answer {
  if (file === undefined) return notFound;
  const encoded = withImports([file]).map(({ proto }) => toBinary(FileDescriptorProtoSchema, proto));
  return { case: "fileDescriptorResponse", value: { fileDescriptorProto: encoded.reverse() } };
}

/** A symbol is a type, a service or an extension, or one of their members. */
function fileOfSymbol(symbol: string, registry: Registry): DescFile | undefined {
  const dot = symbol.lastIndexOf(".");
  const owner = registry.get(symbol.slice(0, dot));
  const members = owner?.kind === "service" ? owner.methods : owner?.kind === "message" ? owner.fields : [];
  return (
    registry.get(symbol)?.file ??
    (members.some(({ name }) => name === symbol.slice(dot + 1)) ? owner?.file : undefined)
  );
}

function extensionNumbers(baseTypeName: string, registry: Registry): Answer {
  const extensionNumber = [...registry].flatMap((desc) =>
    desc.kind === "extension" && desc.extendee.typeName === baseTypeName ? [desc.number] : [],
  );
  return { case: "allExtensionNumbersResponse", value: { baseTypeName, extensionNumber } };
}
