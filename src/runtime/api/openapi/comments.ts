import type { DescField, DescFile, DescMessage, DescMethod, DescService } from "@bufbuild/protobuf";

type Commented = DescMessage | DescField | DescService | DescMethod;

const commentsByFile = new WeakMap<DescFile, Map<string, string>>();

/** The comment above a declaration, or else the one beside it. */
export function commentOf(desc: Commented): string | undefined {
  const { file } = desc.kind === "field" || desc.kind === "rpc" ? desc.parent : desc;
  const comments = commentsByFile.get(file) ?? readComments(file);
  commentsByFile.set(file, comments);
  return comments.get(sourcePath(desc).join());
}

function readComments({ proto }: DescFile): Map<string, string> {
  const comments = new Map<string, string>();
  for (const { path, leadingComments, trailingComments } of proto.sourceCodeInfo?.location ?? []) {
    const text = (leadingComments || trailingComments).replace(/^ /gm, "").trim();
    if (text !== "") comments.set(path.join(), text);
  }
  return comments;
}

/** Where a declaration is in its FileDescriptorProto: pairs of a field number there and an index. */
function sourcePath(desc: Commented): number[] {
  switch (desc.kind) {
    case "service":
      return [6, desc.file.proto.service.indexOf(desc.proto)];
    case "rpc":
      return [...sourcePath(desc.parent), 2, desc.parent.proto.method.indexOf(desc.proto)];
    case "field":
      return [...sourcePath(desc.parent), 2, desc.parent.proto.field.indexOf(desc.proto)];
    case "message":
      return desc.parent
        ? [...sourcePath(desc.parent), 3, desc.parent.proto.nestedType.indexOf(desc.proto)]
        : [4, desc.file.proto.messageType.indexOf(desc.proto)];
  }
}
