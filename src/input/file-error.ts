import { InputError } from "./input-error.ts";
import { ProblemsError } from "./problems.ts";

const fileErrors: Record<string, string> = {
  ENOENT: "it does not exist",
  EISDIR: "it is a folder",
  ENOTDIR: "part of its path is not a folder",
  EEXIST: "a file is in the way",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

/** Why a file operation failed, in plain words. */
export function describeFileError(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return fileErrors[code] ?? message;
}

/** `action` reads on from "cannot": "write the file". */
export function fileError(path: string, action: string, cause: unknown): InputError {
  return new InputError(`${path}: cannot ${action}: ${describeFileError(cause)}.`, { cause });
}

export function unreadable(file: string, cause: unknown): ProblemsError {
  return new ProblemsError([{ file, text: `cannot read the file: ${describeFileError(cause)}.` }], { cause });
}
